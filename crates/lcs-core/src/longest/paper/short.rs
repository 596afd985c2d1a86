//! The short case: a suffix array of the *distinct* blocks of each string.
//!
//! Cut the strings into blocks of `2m` letters that start every `m`. Each substring of up to `m + 1`
//! letters lies within one, and a block that a string repeats adds nothing. If `m` is small or the
//! strings are repetitive, few blocks remain.

use std::ops::Range;

use lcs_engine::{Pairing, Stop, distinct_blocks};

use crate::longest::ties::Ties;
use crate::suffix_array::{self, SUFFIX_ARRAY};

/// A letter of a block in the suffix array, and its share of the table of blocks.
const BYTES_PER_LETTER: usize = 32;

/// Tries the short case for about `cost`, given that no match above `ceiling` is left to find.
/// True if it has found the longest matches. With no `cost`, nothing else can find them, and it has no budget.
pub(crate) fn short_case(ties: &Ties<'_>, ceiling: usize, cost: Option<f64>) -> Result<bool, Stop> {
    let context = ties.context;
    if context.scope.pairing == Pairing::Within {
        // Blocks would hide some repeats and feign others. So it is the whole text or nothing.
        let sort = || by_suffix_array(ties, context.scope.ranges);
        return Ok(
            cost.is_none() && context.attempt(1, "short case: suffix array", sort)?.is_some()
        );
    }
    let step = ceiling.min(context.tuning.short_match);
    let affordable = cost.map_or(usize::MAX, |cost| (cost / context.tuning.block_cost) as usize);
    let budget = affordable.min(context.memory.alone() / BYTES_PER_LETTER);
    let segments = |string| context.scope.ranges_in(context.layout.string(string));
    let work = || by_suffix_array(ties, &distinct_blocks(context, segments, step, budget)?);
    let is_found = ties.len() <= step
        && context.attempt(1, format_args!("short case: blocks of {}", 2 * step), work)?.is_some()
        && ties.len() <= step;
    if !is_found && cost.is_none() {
        context.memory.check(2 * BYTES_PER_LETTER * context.letters.len())?;
    }
    Ok(is_found)
}

/// Offers the longest substrings that the `pieces` of a quorum of strings have in common.
pub(crate) fn by_suffix_array(ties: &Ties<'_>, pieces: &[Range<usize>]) -> Result<(), Stop> {
    suffix_array::with_sorted(ties.context, pieces, |sorted| {
        sorted.for_each_common(ties.floor(), &mut |start, len| {
            ties.offer(start, len, SUFFIX_ARRAY);
            ties.floor()
        });
        Ok(())
    })
}
