//! A Bloom filter that is asked about many places at once.
//!
//! The number of a key's word is also that of its bucket in the table, which fills both in one pass.
//! `packed_text::hash::Sieve` could not stand in: it spends a word on each key, and this one as
//! little as a sixth of that.

use lcs_runtime::memory;
use packed_text::ones;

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

    /// Keeps those `places`, each with its hash, at which one of the keys may stand.
    #[inline(always)]
    pub(super) fn sift(&self, places: &mut Vec<usize>, hashes: &mut Vec<u64>) {
        let (words, mut kept) = (&self.words[..], 0);
        let Some(last_word) = words.len().checked_sub(1) else { return };
        let is_large = words.len() > CACHED_WORDS;
        for first in (0..hashes.len()).step_by(64) {
            for &coming in hashes.iter().skip(first + 64).take(if is_large { 64 } else { 0 }) {
                memory::prefetch(words, self.word(coming));
            }
            // The answers are gathered in a mask. With no branch or store that waits for one, the
            // processor has many loads under way.
            let mask =
                hashes[first..hashes.len().min(first + 64)].iter().rev().fold(0, |mask, &hash| {
                    2 * mask + u64::from(pattern(hash) & !words[self.word(hash) & last_word] == 0)
                });
            for index in ones(mask).map(|bit| first + bit) {
                (places[kept], hashes[kept]) = (places[index], hashes[index]);
                kept += 1;
            }
        }
        places.truncate(kept);
        hashes.truncate(kept);
    }
}

#[inline(always)]
pub(super) fn pattern(hash: u64) -> u64 {
    1 << (hash >> KEY_SHIFT & 63) | 1 << (hash >> (KEY_SHIFT + 6) & 63)
}
