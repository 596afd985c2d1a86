//! A Bloom filter that costs one load to ask.

use crate::bits::ones;
use crate::memory;

/// Up to this size, a sieve stays in the second-level cache and gets two words for each hash. Beyond
/// it, a word has up to this many hashes, and then lets 3% of the others through.
const CACHED_WORDS: usize = 1 << 14;
const HASHES_PER_WORD: usize = 6;
/// A sieve of this size stays in the first-level cache, so a smaller one gains nothing.
const FREE_WORDS: usize = 1 << 8;

/// A set of hashes that lets a few others through too. Each sets two bits of one word, and its lowest
/// [`Sieve::FREE_BITS`] have no say.
#[derive(Clone, Debug)]
pub struct Sieve {
    words: Vec<u64>,
    shift: u32,
}

impl Sieve {
    /// So many low bits of a hash may hold something else.
    pub const FREE_BITS: u32 = 30;

    /// An empty set with room for `count` hashes.
    pub fn with_room(count: usize) -> Self {
        let len = (count / HASHES_PER_WORD)
            .max((2 * count).clamp(FREE_WORDS, CACHED_WORDS))
            .next_power_of_two();
        Self { words: memory::large_zeroed(len), shift: 64 - len.ilog2() }
    }

    /// The set of `hashes`.
    pub fn of(hashes: impl ExactSizeIterator<Item = u64>) -> Self {
        let mut sieve = Self::with_room(hashes.len());
        hashes.for_each(|hash| sieve.words[(hash >> sieve.shift) as usize] |= Self::pattern(hash));
        sieve
    }

    /// The number of its words, which is a power of two.
    pub fn word_count(&self) -> usize {
        self.words.len()
    }

    /// The number of a hash's word, which its top bits give.
    #[inline(always)]
    pub fn word(&self, hash: u64) -> usize {
        (hash >> self.shift) as usize
    }

    /// The bits that a hash sets there.
    #[inline(always)]
    pub fn pattern(hash: u64) -> u64 {
        1 << (hash >> Self::FREE_BITS & 63) | 1 << (hash >> (Self::FREE_BITS + 6) & 63)
    }

    /// Its words, for threads that fill it together.
    pub fn words_mut(&mut self) -> &mut [u64] {
        &mut self.words
    }

    /// False only if `hash` is not in the set.
    #[inline(always)]
    pub fn may_hold(&self, hash: u64) -> bool {
        Self::pattern(hash) & !self.words[self.word(hash)] == 0
    }

    /// Keeps those `places` whose `hashes` it may hold, and those hashes.
    #[inline(always)]
    pub fn sift(&self, places: &mut Vec<usize>, hashes: &mut Vec<u64>) {
        let (ahead, mut kept) = (if self.words.len() > CACHED_WORDS { 64 } else { 0 }, 0);
        for first in (0..hashes.len()).step_by(64) {
            for &coming in hashes.iter().skip(first + 64).take(ahead) {
                memory::prefetch(&self.words, self.word(coming));
            }
            // The answers are gathered in a mask. With no branch or store that waits for one, the
            // processor has many loads under way.
            let block = &hashes[first..hashes.len().min(first + 64)];
            let mask =
                block.iter().rfold(0, |mask, &hash| 2 * mask + u64::from(self.may_hold(hash)));
            for index in ones(mask).map(|bit| first + bit) {
                (places[kept], hashes[kept]) = (places[index], hashes[index]);
                kept += 1;
            }
        }
        places.truncate(kept);
        hashes.truncate(kept);
    }
}
