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
/// [`Stop::OverBudget`] if the blocks have more than `budget` letters, which they are taken from.
pub fn distinct_blocks(
    text: &PackedText,
    pieces: &[Range<usize>],
    step: usize,
    budget: &mut usize,
    blocks: &mut Vec<Range<usize>>,
) -> Result<(), Stop> {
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
