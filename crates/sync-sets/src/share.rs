//! Dealing out all positions by their first letters, so that equal fragments fall in one share.
//!
//! A join of several passes then keys each position only once. On unrelated DNA with two mismatches, that
//! takes a third of the time.

use std::ops::Range;

use packed_text::Letters;

use crate::lanes::blocks;
use crate::marks::{self, WORD};
use crate::scratch::Scratch;

/// The positions of one step.
const STEP: usize = 64 * WORD;

/// One of several shares, which are about even in irregular text.
///
/// ```
/// let text = packed_text::PackedText::from_bytes(&["GATTACAGGC"]);
/// let mut all = Vec::new();
/// for share in sync_sets::Share::all(3, 0b1111) {
///     share.sample(text.letters(), 0..9, &mut Default::default(), &mut all);
/// }
/// all.sort();
/// assert_eq!(all, [0, 1, 2, 3, 4, 5, 6, 7, 8]);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Share {
    index: u16,
    count: u16,
    mask: u16,
    /// A bit for each of the first positions that it may have. They repeat with the period.
    pattern: u128,
    period: usize,
}

impl Share {
    /// The longest period of [`Share::among`].
    pub const MAX_PERIOD: usize = 16;

    /// Each of `count` shares. Of the 16 bits from a position on, those under `mask` decide which it is in.
    pub fn all(count: u16, mask: u16) -> impl Iterator<Item = Self> {
        (0..count).map(move |index| Self { index, count, mask, pattern: u128::MAX, period: 1 })
    }

    /// Only those of its positions that leave one of these `remainders` modulo `period`.
    ///
    /// # Panics
    /// Unless the period is in `1..=MAX_PERIOD`.
    #[must_use]
    pub fn among(self, remainders: &[usize], period: usize) -> Self {
        assert!((1..=Self::MAX_PERIOD).contains(&period));
        let kept = (0..u128::BITS).filter(|&bit| remainders.contains(&(bit as usize % period)));
        Self { pattern: kept.map(|bit| 1 << bit).sum(), period, ..self }
    }

    /// Appends its `positions`, in order.
    ///
    /// # Panics
    /// If they are not all in the text.
    pub fn sample(
        self,
        letters: &Letters,
        positions: Range<usize>,
        scratch: &mut Scratch,
        out: &mut Vec<usize>,
    ) {
        let lanes = &mut scratch.narrow;
        let border = |index: u16| (u32::from(index) << 16).div_ceil(self.count.into());
        let (first, last) = (border(self.index) as u16, (border(self.index + 1) - 1) as u16);
        for block in blocks(positions, STEP) {
            letters.isa().vectorize(
                #[inline(always)]
                || {
                    letters.unpack_grams(block.start, lanes.reset(block.len()));
                    let mut words = [0; STEP / WORD];
                    let words = &mut words[..block.len().div_ceil(WORD)];
                    let (mut phase, turn) = (block.start % self.period, WORD % self.period);
                    for (word, grams) in
                        words.iter_mut().zip(lanes.with_spare().0.as_chunks::<WORD>().0)
                    {
                        let mut flags = [0; WORD];
                        for (flag, lane) in flags.iter_mut().zip(grams) {
                            let hash = (lane & self.mask).wrapping_mul(0x9E3B);
                            *flag = u8::from(hash.wrapping_sub(first) <= last - first);
                        }
                        *word = marks::gather(flags) & (self.pattern >> phase) as u64;
                        phase = (phase + turn).min((phase + turn).wrapping_sub(self.period));
                    }
                    words[words.len() - 1] &= u64::MAX >> (block.len().wrapping_neg() % WORD);
                    marks::append(words, block.start, out);
                },
            );
        }
    }
}
