//! Dealing out all positions by their first letters, so that equal fragments fall in one share.

use std::ops::Range;

use packed_text::Letters;

use crate::lanes::{Gram, blocks};
use crate::marks::{self, WORD};
use crate::scratch::Scratch;

/// The positions of one step.
const STEP: usize = 64 * WORD;

/// One of several shares, which are about even in irregular text.
///
/// ```
/// let text = packed_text::PackedText::from_bytes(&["GATTACAGGC"]);
/// let mut all = Vec::new();
/// for share in sync_sets::Share::all(3, 2) {
///     share.sample(text.letters(), 0..9, &mut Default::default(), &mut all);
/// }
/// all.sort();
/// assert_eq!(all, [0, 1, 2, 3, 4, 5, 6, 7, 8]);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Share {
    index: u16,
    count: u16,
    gram: usize,
}

impl Share {
    /// Each of `count` shares. At most `gram` letters from a position on decide which it is in.
    pub fn all(count: u16, gram: usize) -> impl Iterator<Item = Self> {
        (0..count).map(move |index| Self { index, count, gram })
    }

    /// Appends its `positions`, in order.
    ///
    /// # Panics
    /// If the last of them lacks its gram.
    pub fn sample(
        self,
        letters: &Letters,
        positions: Range<usize>,
        scratch: &mut Scratch,
        out: &mut Vec<usize>,
    ) {
        let (gram, lanes) = (Gram::of(letters, self.gram), &mut scratch.narrow);
        for block in blocks(positions, STEP) {
            letters.isa().vectorize(
                #[inline(always)]
                || {
                    gram.load(letters, block.start..block.end - 1 + gram.letters, lanes);
                    let mut words = [0; STEP / WORD];
                    let words = &mut words[..block.len().div_ceil(WORD)];
                    for (word, grams) in
                        words.iter_mut().zip(lanes.with_spare().0.as_chunks::<WORD>().0)
                    {
                        let mut flags = [0; WORD];
                        for (flag, lane) in flags.iter_mut().zip(grams) {
                            let hash = u32::from((lane & gram.mask).wrapping_mul(0x9E3B));
                            *flag = u8::from(
                                ((hash * u32::from(self.count)) >> 16) as u16 == self.index,
                            );
                        }
                        *word = marks::gather(flags);
                    }
                    words[words.len() - 1] &= u64::MAX >> (block.len().wrapping_neg() % WORD);
                    marks::append(words, block.start, 2 * usize::from(self.count), out);
                },
            );
        }
    }
}
