//! A Bloom filter that is asked about many places at once.

use packed_text::Letters;
use packed_text::memory::{self, LOOKAHEAD};

/// A key is a hash without its low bits, which leaves room for a position beside it.
pub(super) const KEY_SHIFT: u32 = crate::queries::prepared::POSITION_BITS;
/// Up to this size, a sieve stays in the second-level cache and gets a word for each key. Beyond it,
/// a word has up to this many keys, and then lets 3% of the others through.
const CACHED_WORDS: usize = 1 << 14;
const KEYS_PER_WORD: usize = 6;

/// Each key sets two bits of one word.
#[derive(Debug)]
pub(super) struct Sieve {
    pub(super) words: Vec<u64>,
    shift: u32,
}

/// Places, and once they have been sifted, the hashes of their keys.
#[derive(Debug, Default)]
pub(super) struct Probes {
    pub(super) places: Vec<usize>,
    pub(super) hashes: Vec<u64>,
}

impl Probes {
    pub(super) fn hash(&mut self, letters: &Letters, len: usize) -> &[u64] {
        let count = self.places.len();
        self.hashes.resize(self.hashes.len().max(count + LOOKAHEAD), 0);
        letters.hash_each(&self.places, len, &mut self.hashes);
        &self.hashes[..count]
    }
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

    pub(super) fn add(&mut self, hashes: &[u64]) {
        for (index, &hash) in hashes.iter().enumerate() {
            memory::prefetch(
                &self.words,
                hashes.get(index + LOOKAHEAD).map_or(0, |&coming| self.word(coming)),
            );
            let word = self.word(hash);
            self.words[word] |= pattern(hash);
        }
    }

    /// Keeps the places whose `len` letters may be a key. No branch depends on the answers.
    pub(super) fn sift(&self, letters: &Letters, len: usize, probes: &mut Probes) {
        let count = probes.hash(letters, len).len();
        let (places, hashes) =
            (&mut probes.places[..count], &mut probes.hashes[..count + LOOKAHEAD]);
        let (words, shift, is_far) = (&self.words[..], self.shift, self.words.len() > CACHED_WORDS);
        let kept = letters.isa().vectorize(
            #[inline(always)]
            move || {
                let mut kept = 0;
                for index in 0..count {
                    if is_far {
                        memory::prefetch(words, (hashes[index + LOOKAHEAD] >> shift) as usize);
                    }
                    let hash = hashes[index];
                    let word = words[(hash >> shift) as usize];
                    places[kept] = places[index];
                    kept += (word >> (hash >> KEY_SHIFT & 63)
                        & word >> (hash >> (KEY_SHIFT + 6) & 63)
                        & 1) as usize;
                }
                kept
            },
        );
        probes.places.truncate(kept);
    }
}

#[inline(always)]
pub(super) fn pattern(hash: u64) -> u64 {
    1 << (hash >> KEY_SHIFT & 63) | 1 << (hash >> (KEY_SHIFT + 6) & 63)
}
