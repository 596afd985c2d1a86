//! Shrinking repetitive strings to their distinct blocks.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};
use std::ops::Range;

use packed_text::PackedText;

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
    let letters = text.letters();
    // A block that loses its place to another with the same hash is merely kept twice.
    let mut seen: HashMap<u64, Range<usize>, BuildHasherDefault<Prehashed>> = HashMap::default();
    for piece in pieces {
        for start in piece.clone().step_by(step) {
            let block = start..piece.end.min(start + 2 * step);
            let hash = letters.hash(start, block.len()) ^ block.len() as u64;
            let is_equal = |other: &Range<usize>| {
                other.len() == block.len()
                    && letters.common_prefix(other.start, start, block.len()) == block.len()
            };
            // A block with holes matches less than its letters suggest, so it stands for no other.
            if !seen.get(&hash).is_some_and(is_equal) {
                *budget = budget.checked_sub(block.len()).ok_or(Stop::OverBudget)?;
                if text.layout().holes_in(block.clone()).is_empty() {
                    seen.insert(hash, block.clone());
                }
                blocks.push(block);
            }
        }
    }
    Ok(())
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
