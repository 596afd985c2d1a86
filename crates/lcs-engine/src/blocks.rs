//! Shrinking repetitive strings to their distinct blocks.

use std::ops::Range;

use hashbrown::HashTable;
use packed_text::{PackedText, hash};

use crate::stop::Stop;

/// Cuts the `pieces` of one string into blocks of `2 * step` letters that start every `step`, and
/// appends those that do not repeat an earlier one. Every fragment of up to `step + 1` letters of a
/// piece is then in a block.
///
/// # Errors
/// [`Stop::OverBudget`] if the blocks have more than `budget` letters, which they are taken from;
/// or if a sample leaves no doubt of that.
pub fn distinct_blocks(
    text: &PackedText,
    pieces: &[Range<usize>],
    step: usize,
    budget: &mut usize,
    blocks: &mut Vec<Range<usize>>,
) -> Result<(), Stop> {
    let longest = pieces.iter().max_by_key(|piece| piece.len());
    if longest.is_some_and(|piece| seems_too_varied(text, piece, step, *budget / (2 * step))) {
        return Err(Stop::OverBudget);
    }
    let mut seen = Distinct::default();
    for piece in pieces {
        for block in piece.clone().step_by(step).map(|start| start..piece.end.min(start + 2 * step))
        {
            if seen.insert(text, &block, 0) {
                *budget = budget.checked_sub(block.len()).ok_or(Stop::OverBudget)?;
                blocks.push(block);
            }
        }
    }
    Ok(())
}

/// Whether a sample shows that `piece` has more than `allowed` distinct blocks. If it had no more,
/// then `s` random ones would hold `s² / 2 * (1 / allowed - 1 / blocks)` equal pairs or more, as birthdays do.
/// The sample is so large that this is 24.
fn seems_too_varied(text: &PackedText, piece: &Range<usize>, step: usize, allowed: usize) -> bool {
    let blocks = (piece.len() / step).saturating_sub(1);
    if blocks <= allowed {
        return false;
    }
    let samples = 7 * (allowed.saturating_mul(blocks) / (blocks - allowed)).isqrt();
    if samples >= allowed {
        return false;
    }
    let random = |index: usize| (0..3).fold(index as u64, hash::combine);
    let mut starts = Vec::from_iter(
        (0..samples).map(|index| piece.start + (random(index) >> 16) as usize % blocks * step),
    );
    starts.sort_unstable();
    starts.dedup();
    let mut seen = Distinct::default();
    starts.into_iter().all(|start| seen.insert(text, &(start..start + 2 * step), 0))
}

/// A set of fragments of a text, each with a mark.
#[derive(Debug, Default)]
pub struct Distinct(HashTable<(u64, Range<usize>, usize)>);

impl Distinct {
    /// False if a fragment that is alike has been inserted with the same mark.
    pub fn insert(&mut self, text: &PackedText, fragment: &Range<usize>, mark: usize) -> bool {
        // The table takes its index from the low bits, and our hashes have their best on top.
        let hash = hash::combine(fingerprint(text, fragment), mark as u64).rotate_left(32);
        let is_same = |other: &(u64, _, _)| {
            (other.0, other.2) == (hash, mark) && are_alike(text, &other.1, fragment)
        };
        let count = self.0.len();
        self.0.entry(hash, is_same, |other| other.0).or_insert((hash, fragment.clone(), mark));
        self.0.len() > count
    }
}

/// Whether two ranges have the same letters, and their holes at the same offsets.
fn are_alike(text: &PackedText, a: &Range<usize>, b: &Range<usize>) -> bool {
    a.len() == b.len()
        && text.letters().common_prefix(a.start, b.start, a.len()) == a.len()
        && text.hole_offsets(a).eq(text.hole_offsets(b))
}

/// A hash that is equal for ranges that are alike.
fn fingerprint(text: &PackedText, range: &Range<usize>) -> u64 {
    let offsets =
        text.hole_offsets(range).flat_map(|hole| [hole.start, hole.end]).chain([range.len()]);
    offsets
        .map(|offset| offset as u64)
        .fold(text.letters().hash(range.start, range.len()), hash::combine)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sample_refuses_only_text_with_too_many_distinct_blocks() {
        let random = testkit::random_string(1, b"ACGT", 400_000);
        let is_refused = |string: &[u8]| {
            seems_too_varied(&PackedText::from_bytes(&[string]), &(0..string.len()), 16, 2000)
        };
        // Each has just under 2,000: the copies of a block lie far apart, or next to each other.
        let far = random[..16 * 1999].repeat(12);
        let near = Vec::from_iter(random.chunks(16).take(999).flat_map(|unit| unit.repeat(25)));
        assert_eq!([&random, &far, &near].map(|string| is_refused(string)), [true, false, false]);
        // The same where there are not many more blocks than are allowed.
        assert_eq!([&random, &far].map(|string| is_refused(&string[..16 * 3000])), [true, false]);
    }
}
