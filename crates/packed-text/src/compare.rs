//! Comparing and ordering fragments a word at a time.
//!
//! Everything here counts equal *bits* and divides by the width at the end, which is right even
//! where a letter straddles two words.

use crate::bits::{funnel, low_bits, reverse_letters};
use crate::{Direction, Letters};

/// Long comparisons test this many words at once. Most comparisons end before the first block.
const BLOCK_WORDS: usize = 16;
const BLOCK_BITS: usize = 64 * BLOCK_WORDS;

/// Counts the letters in which two [words](Letters::word_at) differ.
#[derive(Clone, Copy, Debug)]
pub struct Differences {
    /// The top bit of each letter that counts, and its other bits.
    top: u64,
    rest: u64,
}

impl Differences {
    /// Those that are not zero in the `xor` of the two.
    #[inline(always)]
    pub fn count(self, xor: u64) -> usize {
        ((((xor & self.rest) + self.rest) | xor) & self.top).count_ones() as usize
    }
}

impl Letters {
    /// For the first `count` letters of words, which are at most [`Letters::per_word`].
    #[inline]
    pub fn differences_in(&self, count: usize) -> Differences {
        let all = !u64::MAX.unbounded_shl(count as u32 * self.width());
        let top = (all / !(u64::MAX << self.width())) << (self.width() - 1);
        Differences { top, rest: all ^ top }
    }

    /// How many letters from `a` on equal those from `b` on, up to `limit`.
    /// Both fragments of `limit` letters must exist.
    #[inline(always)]
    pub fn common_prefix(&self, a: usize, b: usize, limit: usize) -> usize {
        debug_assert!(a.max(b) + limit <= self.len());
        let (a, b, bits) = (self.bits_of(a), self.bits_of(b), self.bits_of(limit));
        // A difference in the first word and a limit within it take the same branch, which is easy to predict.
        let equal = bits.min((self.bits_at(a) ^ self.bits_at(b)).trailing_zeros() as usize);
        self.letters_in(if equal < 64 { equal } else { self.long_prefix(a, b, bits) })
    }

    /// The equal bits from the bits `a` and `b` on, up to `bits`, if the first word is equal.
    #[inline]
    fn long_prefix(&self, a: usize, b: usize, bits: usize) -> usize {
        let mut equal = 64;
        while equal < bits {
            let difference = self.bits_at(a + equal) ^ self.bits_at(b + equal);
            if difference != 0 {
                equal += difference.trailing_zeros() as usize;
                break;
            }
            equal += 64;
            if equal == BLOCK_BITS / 2 {
                equal += self.equal_blocks(bits.saturating_sub(equal), |done| {
                    (a + equal + done, b + equal + done)
                });
            }
        }
        equal.min(bits)
    }

    /// How many letters before `a` equal those before `b`, up to `limit`.
    /// Both fragments of `limit` letters must exist.
    #[inline(always)]
    pub fn common_suffix(&self, a: usize, b: usize, limit: usize) -> usize {
        debug_assert!(limit <= a.min(b) && a.max(b) <= self.len());
        let (a, b, bits) = (self.bits_of(a), self.bits_of(b), self.bits_of(limit));
        let equal = bits.min((self.bits_before(a) ^ self.bits_before(b)).leading_zeros() as usize);
        self.letters_in(if equal < 64 { equal } else { self.long_suffix(a, b, bits) })
    }

    /// The equal bits before the bits `a` and `b`, up to `bits`, if the nearest word is equal.
    #[inline]
    fn long_suffix(&self, a: usize, b: usize, bits: usize) -> usize {
        let mut equal = 64;
        while equal < bits {
            let difference = self.bits_before(a - equal) ^ self.bits_before(b - equal);
            if difference != 0 {
                equal += difference.leading_zeros() as usize;
                break;
            }
            equal += 64;
            if equal == BLOCK_BITS / 2 {
                equal += self.equal_blocks(bits.saturating_sub(equal), |done| {
                    (a - equal - done - BLOCK_BITS, b - equal - done - BLOCK_BITS)
                });
            }
        }
        equal.min(bits)
    }

    /// [`Letters::common_prefix`] or [`Letters::common_suffix`], as `direction` says.
    #[inline]
    pub fn common(&self, direction: Direction, a: usize, b: usize, limit: usize) -> usize {
        match direction {
            Direction::Forward => self.common_prefix(a, b, limit),
            Direction::Backward => self.common_suffix(a, b, limit),
        }
    }

    /// The bits, at most `limit`, in the leading equal blocks. `starts` places the next two blocks.
    #[inline(never)]
    fn equal_blocks(&self, limit: usize, starts: impl Fn(usize) -> (usize, usize)) -> usize {
        let words = self.padded_words();
        self.isa().vectorize(
            #[inline(always)]
            || {
                let mut done = 0;
                while done + BLOCK_BITS <= limit {
                    let (a, b) = starts(done);
                    if blocks_differ(words, a, b) {
                        break;
                    }
                    done += BLOCK_BITS;
                }
                done
            },
        )
    }

    /// The next `count` letters, at most [`Letters::per_word`], as a number that sorts as they do:
    /// the first letter is in the top bits, and unused bits are zero.
    #[inline(always)]
    pub fn sort_key(&self, direction: Direction, position: usize, count: usize) -> u64 {
        debug_assert!(count <= self.per_word());
        let key = match direction {
            Direction::Forward => reverse_letters(self.word_at(position), self.width()),
            Direction::Backward => self.bits_before(self.bits_of(position)),
        };
        key & !low_bits(64 - self.bits_of(count))
    }
}

/// Compares the blocks from the bits `a` and `b` on.
#[inline(always)]
fn blocks_differ(words: &[u64], a: usize, b: usize) -> bool {
    let (x, y) = (&words[a / 64..][..=BLOCK_WORDS], &words[b / 64..][..=BLOCK_WORDS]);
    let mut difference = 0;
    for i in 0..BLOCK_WORDS {
        difference |= funnel(x[i], x[i + 1], a % 64) ^ funnel(y[i], y[i + 1], b % 64);
    }
    difference != 0
}
