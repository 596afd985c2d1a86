//! The rank of a position, from a few 16-bit lanes of its letters.

use packed_text::Letters;

use crate::lanes::Gram;

/// The positions of a block.
pub(crate) const BLOCK: usize = 8;
/// A rank depends on no more letters than this, however long the gram.
const MAX_GRAM: usize = 4 * BLOCK;
/// Two places that are a multiple of this apart are equal in runs with periods of 1, 2, 3, 4 and 6.
const PERIODS: usize = 12;
/// The rank of grams that may be in a run of letters. If one won, so would each position of the run in
/// turn. Ranks are signed, because every processor compares those.
pub(super) const LAST: i16 = i16::MAX;
/// An odd number with no pattern.
pub(super) const FACTOR: u16 = 0x9E3B;
/// Without it, a low rank of bases would often be followed by another, and both would be kept. It is the
/// one that makes equal lanes rank last.
pub(super) const SALT: u16 = 0xF50D;
const _: () = assert!(of_difference(0) == LAST);

/// Where the lanes of a position are.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ranking {
    pub(super) lane: Gram,
    /// The letters that a rank may depend on.
    pub(super) reach: usize,
    /// Lanes follow each other up to here.
    last: usize,
    /// The offset of the last lane, or 0 if there is only one.
    pub(super) far: usize,
}

impl Ranking {
    /// For grams of `len` letters. The last lane is taken from further on if `reach` allows, at no cost: a
    /// run must then be as much longer before its positions tie.
    pub(crate) fn new(letters: &Letters, len: usize, reach: usize) -> Self {
        let [len, reach] = [len, reach].map(|len| len.min(MAX_GRAM));
        let lane = Gram::of(letters, len);
        let last = len - lane.letters;
        Self { lane, reach, last, far: last.max((reach - lane.letters) / PERIODS * PERIODS) }
    }

    /// The offsets of the lanes between the first and the last.
    #[inline(always)]
    pub(super) fn middles(self) -> impl Iterator<Item = usize> {
        (self.lane.letters..self.last).step_by(self.lane.letters)
    }

    /// Whether a gram is two full lanes.
    #[inline(always)]
    pub(super) fn has_two_lanes(self) -> bool {
        (1..=self.lane.letters).contains(&self.last)
    }
}

/// Two lanes of bases are ranked by their XOR alone, in half the time. In text, many common grams would
/// then have one rank, but bases use all their bits.
#[inline(always)]
pub(super) const fn of_difference(difference: u16) -> i16 {
    (difference ^ SALT).wrapping_mul(FACTOR) as i16
}

/// The rank of two lanes of other letters, which is the last if the gram `repeats` its own start.
#[inline(always)]
pub(super) fn of_lanes(far: u16, near: u16, repeats: bool) -> i16 {
    ((far << 1 ^ near).wrapping_mul(FACTOR) as i16).max(if repeats { LAST } else { i16::MIN })
}
