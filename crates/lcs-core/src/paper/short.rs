//! The short case: a suffix array of the *distinct* blocks of each string.
//!
//! Cut the strings into blocks of `2m` letters that start every `m`. Each substring of up to `m + 1`
//! letters lies within one, and a block that a string repeats adds nothing. If `m` is small or the
//! strings are repetitive, few blocks remain.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};
use std::ops::Range;

use crate::error::Interruption;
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
    let budget = if ceiling == 1 {
        usize::MAX
    } else {
        ((problem.tuning.short_share * problem.len() as f64) as usize)
            .min(problem.memory.alone() / BYTES_PER_LETTER)
    };
    let finished = problem.round(1, format_args!("short case: blocks of {}", 2 * step), || {
        let blocks = distinct_blocks(problem, step, budget)?;
        suffix_array::search_pieces(problem, &blocks)
    })?;
    Ok(finished && problem.longest.len() <= step)
}

/// In order of position. Gives up when they have more than `budget` letters.
fn distinct_blocks(
    problem: &Problem<'_>,
    step: usize,
    mut budget: usize,
) -> Result<Vec<Range<usize>>, Interruption> {
    let letters = problem.letters;
    let mut blocks: Vec<Range<usize>> = Vec::new();
    problem.meter.start(problem.strings())?;
    for string in 0..problem.strings() {
        problem.meter.advance(1)?;
        // A block that loses its place to another with the same hash is merely kept twice.
        let mut seen: HashMap<u64, Range<usize>, BuildHasherDefault<Prehashed>> =
            HashMap::default();
        for segment in problem.segments_of(string) {
            for start in segment.clone().step_by(step) {
                let block = start..segment.end.min(start + 2 * step);
                let hash = letters.hash(start, block.len()) ^ block.len() as u64;
                let is_equal = |other: &Range<usize>| {
                    other.len() == block.len()
                        && letters.common_prefix(other.start, start, block.len()) == block.len()
                };
                if !seen.get(&hash).is_some_and(is_equal) {
                    budget = budget.checked_sub(block.len()).ok_or(Interruption::OverBudget)?;
                    seen.insert(hash, block.clone());
                    blocks.push(block);
                }
            }
        }
    }
    Ok(blocks)
}

/// For keys that are hashes already, with their best bits on top.
#[derive(Default)]
struct Prehashed(u64);

impl Hasher for Prehashed {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.0 = self.0.rotate_left(8) ^ u64::from(byte));
    }

    fn write_u64(&mut self, hash: u64) {
        self.0 = hash ^ hash >> 32;
    }

    fn finish(&self) -> u64 {
        self.0
    }
}
