//! A Bloom filter that is asked about many places at once.

use packed_text::memory;

use super::keys::{Kernel, Keys};

/// A key is a hash without its low bits, which leaves room for a position beside it.
pub(super) const KEY_SHIFT: u32 = crate::queries::prepared::POSITION_BITS;
/// Up to this size, a sieve stays in the second-level cache and gets two words for each key. Beyond
/// it, a word has up to this many keys, and then lets 3% of the others through.
const CACHED_WORDS: usize = 1 << 14;
const KEYS_PER_WORD: usize = 6;

/// Each key sets two bits of one word.
#[derive(Debug)]
pub(super) struct Sieve {
    pub(super) words: Vec<u64>,
    shift: u32,
}

impl Sieve {
    pub(super) fn with_room(keys: usize) -> Self {
        let len = (keys / KEYS_PER_WORD).max((2 * keys).clamp(2, CACHED_WORDS)).next_power_of_two();
        Self { words: memory::large_zeroed(len), shift: 64 - len.ilog2() }
    }

    /// The number of a hash's word.
    #[inline(always)]
    pub(super) fn word(&self, hash: u64) -> usize {
        (hash >> self.shift) as usize
    }

    /// Leaves in `passed` those of `count` places at which one of the keys may stand.
    pub(super) fn sift(
        &self,
        keys: Keys<'_>,
        count: usize,
        place: impl Fn(usize) -> usize,
        passed: &mut Vec<usize>,
    ) {
        passed.clear();
        keys.run(Sift { words: &self.words, shift: self.shift, count, place, passed });
    }
}

struct Sift<'a, P> {
    words: &'a [u64],
    shift: u32,
    count: usize,
    place: P,
    passed: &'a mut Vec<usize>,
}

impl<P: Fn(usize) -> usize> Kernel for Sift<'_, P> {
    /// The answers are gathered in a mask. With no branch or store that waits for one, the processor
    /// has many loads under way.
    #[inline(always)]
    fn run(self, hash: impl Fn(usize) -> u64) {
        let Self { words, shift, count, place, passed } = self;
        let Some(last_word) = words.len().checked_sub(1) else { return };
        for first in (0..count).step_by(64) {
            let (end, mut mask) = (count.min(first + 64), 0u64);
            for index in first..end {
                let hash = hash(place(index));
                let word = words[(hash >> shift) as usize & last_word];
                mask = 2 * mask
                    + (word >> (hash >> KEY_SHIFT & 63)
                        & word >> (hash >> (KEY_SHIFT + 6) & 63)
                        & 1);
            }
            while mask != 0 {
                passed.push(place(end - 1 - mask.ilog2() as usize));
                mask ^= 1 << mask.ilog2();
            }
        }
    }
}

#[inline(always)]
pub(super) fn pattern(hash: u64) -> u64 {
    1 << (hash >> KEY_SHIFT & 63) | 1 << (hash >> (KEY_SHIFT + 6) & 63)
}
