//! Shrinking repetitive strings to their distinct blocks.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};
use std::ops::Range;

use packed_text::{PackedText, hash};

use super::Stop;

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

/// A set of fragments of a text, each with a mark. One that loses its place to another with the
/// same hash is forgotten, and so merely counts as new once more.
#[derive(Debug, Default)]
pub struct Distinct(HashMap<u64, (Range<usize>, usize), BuildHasherDefault<Prehashed>>);

impl Distinct {
    /// False if a fragment that is alike has been inserted with the same mark.
    pub fn insert(&mut self, text: &PackedText, fragment: &Range<usize>, mark: usize) -> bool {
        let hash = fingerprint(text, fragment) ^ mark as u64;
        let is_new = !self
            .0
            .get(&hash)
            .is_some_and(|(other, its_mark)| *its_mark == mark && are_alike(text, other, fragment));
        if is_new {
            self.0.insert(hash, (fragment.clone(), mark));
        }
        is_new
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
