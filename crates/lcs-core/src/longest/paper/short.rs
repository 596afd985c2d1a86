//! The short case: a suffix array of the *distinct* blocks of each string.
//!
//! Cut the strings into blocks of `2m` letters that start every `m`. Each substring of up to `m + 1`
//! letters lies within one, and a block that a string repeats adds nothing. If `m` is small or the
//! strings are repetitive, few blocks remain.

use std::ops::Range;

use lcs_engine::{Pairing, Sink, Stop, distinct_blocks};

use crate::longest::ties::Ties;
use crate::suffix_array::{self, SUFFIX_ARRAY};

/// A letter of a block in the suffix array, and its share of the table of blocks.
const BYTES_PER_LETTER: usize = 32;

/// The `m` of the blocks.
fn step(ties: &Ties<'_>) -> usize {
    ties.ceiling().min(ties.context.tuning.short_match)
}

/// Blocks would hide some repeats and feign others, so they serve only matches between strings.
pub(crate) fn suits_short_case(ties: &Ties<'_>) -> bool {
    ties.context.scope.pairing != Pairing::Within && ties.len() <= step(ties)
}

/// Tries the short case for about `cost`, and lowers the ceiling to 0 if it finds the longest matches. With no
/// `cost`, nothing else can find them, and it has no budget.
pub(crate) fn short_case(ties: &Ties<'_>, cost: Option<f64>) -> Result<(), Stop> {
    let (context, step) = (ties.context, step(ties));
    let affordable = cost.map_or(usize::MAX, |cost| (cost / context.tuning.block_cost) as usize);
    let budget = affordable.min(context.memory.alone() / BYTES_PER_LETTER);
    let segments = |string| context.scope.ranges_in(context.layout.string(string));
    let pieces = match context.scope.pairing {
        Pairing::Within => Ok(context.scope.ranges.to_vec()),
        _ => distinct_blocks(context, segments, step, budget),
    };
    if pieces.is_err() && cost.is_none() {
        context.memory.check(2 * BYTES_PER_LETTER * context.letters.len())?;
    }
    by_suffix_array(ties, &pieces?)?;
    if ties.len() <= step {
        ties.lower_ceiling(0);
    }
    Ok(())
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
