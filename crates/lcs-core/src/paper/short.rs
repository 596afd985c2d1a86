//! The short case: a suffix array of the *distinct* blocks of each string.
//!
//! Cut the strings into blocks of `2m` letters that start every `m`. Each substring of up to `m + 1`
//! letters lies within one, and a block that a string repeats adds nothing. If `m` is small or the
//! strings are repetitive, few blocks remain.

use anchor_join::text::distinct_blocks;

use crate::problem::Problem;
use crate::{Error, suffix_array};

/// A letter of a block in the suffix array, and its share of the table of blocks.
const BYTES_PER_LETTER: usize = 32;

/// Tries the short case, given that no match above `ceiling` is left to find.
/// True if it has found the longest matches.
pub(crate) fn settles(problem: &Problem<'_>, ceiling: usize) -> Result<bool, Error> {
    let step = ceiling.min(problem.tuning.short_limit);
    if problem.longest.len() > step {
        return Ok(false);
    }
    // Nothing else can find single letters, so that step has no budget.
    let mut budget = if ceiling == 1 {
        usize::MAX
    } else {
        ((problem.tuning.short_share * problem.len() as f64) as usize)
            .min(problem.memory.alone() / BYTES_PER_LETTER)
    };
    let finished = problem.round(1, format_args!("short case: blocks of {}", 2 * step), || {
        let mut blocks = Vec::new();
        problem.meter.start(problem.strings())?;
        for string in 0..problem.strings() {
            distinct_blocks(
                problem.text,
                problem.segments_of(string),
                step,
                &mut budget,
                &mut blocks,
            )?;
            problem.meter.advance(1)?;
        }
        suffix_array::search_pieces(problem, &blocks)
    })?;
    Ok(finished && problem.longest.len() <= step)
}
