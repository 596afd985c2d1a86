//! Dismissing a pair of anchors with two word operations, whatever the length of the match sought.
//!
//! An anchor's *sketch* has two bits for each of the 32 blocks on either side of its key. Blocks
//! whose bits differ hold a mismatch, so a long match needs a long stretch of blocks with few
//! differences. Where blocks are single bases, the sketch is just the packed text.

use packed_text::Direction::{self, Backward, Forward};
use packed_text::Letters;
use packed_text::counts::{Counted, Vector};

/// The blocks on one side.
const BLOCKS: usize = 32;
/// The low bit of each block.
const LOW_BITS: u64 = 0x5555_5555_5555_5555;
/// Blocks are sized for a match to cover at least this many, which tell enough for small `k`.
const COVERED: usize = 40;

/// Hashing a block takes this many nanoseconds, and one more for each word.
const HASH_COST: usize = 6;
/// Of a longer block, only so many words are looked at. A sketch then costs as much as a few long
/// extensions. Fewer would overlook the rare letters that break a long run.
const MAX_HASHED_WORDS: usize = 64;

#[derive(Clone, Copy, Debug)]
pub(super) struct Sketcher<'a> {
    letters: &'a Letters,
    k: usize,
    key_len: usize,
    block: usize,
    /// A match covers this many whole blocks beside the key.
    covered: usize,
    /// The blocks of which a match covers all on one side or the other.
    near: Counted,
    /// Their bits, by which the right half is turned.
    turn: u32,
}

impl<'a> Sketcher<'a> {
    /// For matches of `min_len` letters with `k` mismatches that hold the anchors' keys.
    pub(super) fn new(letters: &'a Letters, k: usize, key_len: usize, min_len: usize) -> Self {
        let beside = min_len.saturating_sub(key_len);
        let block = (beside / COVERED).max(1);
        // Up to a block less a letter is lost at each end.
        let covered = (beside - 2 * (block - 1)).div_ceil(block);
        let near = Counted::first(covered.div_ceil(2).min(BLOCKS), 2);
        Self { letters, k, key_len, block, covered, near, turn: 2 * near.count() as u32 }
    }

    /// The same for matches of another length.
    pub(super) fn for_length(&self, min_len: usize) -> Self {
        Self::new(self.letters, self.k, self.key_len, min_len)
    }

    /// How often unrelated surroundings pass the quick test.
    pub(super) fn chance_to_agree_nearby(&self) -> f64 {
        // Two random blocks differ three times in four, and there are two sides.
        let blocks = self.near.count();
        let (mut term, mut sum) = (0.25f64.powi(blocks as i32), 0.0);
        for differing in 0..=self.k.min(blocks) {
            sum += term;
            term *= 3.0 * (blocks - differing) as f64 / (differing + 1) as f64;
        }
        (2.0 * sum).min(1.0)
    }

    /// Whether a sketch costs no more than a load.
    pub(super) fn is_free(&self) -> bool {
        self.block == 1 && self.letters.width() == 2
    }

    /// The letters of each block that its two bits stand for.
    fn hashed(&self) -> usize {
        self.block.min(MAX_HASHED_WORDS * self.letters.per_word())
    }

    /// What a sketch costs, in nanoseconds.
    pub(super) fn cost(&self) -> f64 {
        if self.is_free() {
            0.0
        } else {
            (2 * BLOCKS * (HASH_COST + self.hashed() / self.letters.per_word())) as f64
        }
    }

    /// The left and the right half of the sketch. The left has its nearest block in the top bits. The right
    /// has it in the low bits, as the text does, and is then turned so that its near blocks are on top too.
    #[inline(always)]
    pub(super) fn sketch(&self, anchor: usize) -> [u64; 2] {
        let (letters, after) = (self.letters, anchor + self.key_len);
        let [left, right] = if self.is_free() {
            [letters.sort_key(Backward, anchor, BLOCKS), letters.word_at(after)]
        } else {
            [
                self.hash_blocks(Backward, anchor, anchor),
                self.hash_blocks(Forward, after, letters.len() - after),
            ]
        };
        [left, right.rotate_right(self.turn)]
    }

    fn hash_blocks(&self, direction: Direction, from: usize, room: usize) -> u64 {
        let count = BLOCKS.min(room / self.block);
        // The blocks go in the order of the text, with the nearest of a left half on top.
        let (first, lowest) = if direction == Forward {
            (from, 0)
        } else {
            (from - count * self.block, BLOCKS - count)
        };
        let starts: [usize; BLOCKS] = std::array::from_fn(|index| first + index * self.block);
        let mut hashes = [0; BLOCKS];
        self.letters.hash_each(&starts[..count], self.hashed(), &mut hashes[lowest..][..count]);
        hashes
            .iter()
            .enumerate()
            .fold(0, |sketch, (place, hash)| sketch | hash >> 62 << (2 * place))
    }

    /// The quick test.
    #[inline(always)]
    pub(super) fn agree_nearby(&self, a: [u64; 2], b: [u64; 2]) -> bool {
        let agrees = |side: usize| self.near.differing(a[side], b[side]) <= self.k as u64;
        agrees(0) | agrees(1)
    }

    /// Those of the `wanted` lanes that pass the quick test.
    #[inline(always)]
    pub(super) fn lanes_agree_nearby(
        &self,
        ours: &[u64; 2],
        theirs: &[Vector<2>],
        wanted: u64,
    ) -> u64 {
        let [left, right] =
            self.near.lanes_within(self.letters.isa(), self.k as u64, ours, theirs, wanted);
        left | right
    }

    /// The full test: whether enough blocks around the key have few enough differences.
    #[inline(always)]
    pub(super) fn agree(&self, a: [u64; 2], b: [u64; 2]) -> bool {
        if self.k >= BLOCKS {
            return true;
        }
        let left = differences(a[0], b[0]);
        let mut right = differences(a[1], b[1]).rotate_left(self.turn);
        // The stretch ends before each of the right half's differences in turn, and has the rest on the left.
        (0..=self.k).fold(false, |agrees, spent| {
            let on_right =
                if right == 0 { self.covered } else { right.trailing_zeros() as usize / 2 };
            let skipped = BLOCKS.saturating_sub(self.covered.saturating_sub(on_right));
            right &= right.wrapping_sub(1);
            agrees
                | (spent + left.unbounded_shr(2 * skipped as u32).count_ones() as usize <= self.k)
        })
    }
}

/// The low bit of each block in which two halves differ.
#[inline(always)]
fn differences(a: u64, b: u64) -> u64 {
    ((a ^ b) | (a ^ b) >> 1) & LOW_BITS
}
