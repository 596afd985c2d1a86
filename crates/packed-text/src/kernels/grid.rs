//! A Bloom filter of short fragments, which is asked about evenly spaced places, eight at a time.
//!
//! Its vector kernel makes queries against a genome 1.5 to 2 times as fast.
#![allow(unsafe_code)]

use std::ops::Range;

use crate::bits::{low_bits, ones};
use crate::{Isa, Letters, memory};

/// A fragment is four lanes of 32 bits. Each is multiplied by one of these, and the sum by the last.
/// They are odd, and have no pattern: the fractional bits of the square roots of the first primes.
const MULTIPLIERS: [u32; 5] = [0x6A09_E667, 0xBB67_AE85, 0x3C6E_F373, 0xA54F_F53B, 0x510E_527F];
/// Up to this size, the filter stays in the second-level cache and gets two words for each fragment.
/// Beyond it, a word has up to this many fragments, and then lets 3% of the others through.
const CACHED_WORDS: usize = 1 << 15;
const FRAGMENTS_PER_WORD: usize = 3;
/// From this size on, it pays to prefetch the words.
const UNCACHED_WORDS: usize = 1 << 17;
/// Ten bits of a hash choose two bits of a word, and the rest the word.
const MAX_WORDS: usize = 1 << 22;
/// The places that go through each step together.
const BLOCK: usize = 512;

/// A set of fragments of one length that may also hold a few others. It serves letters of one width.
///
/// ```
/// let text = packed_text::PackedText::from_bytes(&["abc..abc.abc"]);
/// let (mut sieve, mut passed) = (packed_text::hash::GridSieve::new(text.letters(), 3, 1), Vec::new());
/// sieve.add(text.letters(), Some(0..1));
/// sieve.sift(text.letters(), 0, 3, 4, &mut passed);
/// assert_eq!(passed, [0, 9]);
/// ```
#[derive(Clone, Debug)]
pub struct GridSieve {
    /// A power of two of them.
    words: Vec<u32>,
    /// The bits of a fragment.
    mask: u128,
}

impl GridSieve {
    /// The most letters that a fragment can have.
    pub fn max_len(letters: &Letters) -> usize {
        // Unless letters are whole bytes, they may start anywhere in a load's first byte.
        letters.letters_in(if letters.width().is_multiple_of(8) { 128 } else { 56 })
    }

    /// An empty set with room for `count` fragments of `len` letters.
    ///
    /// # Panics
    /// If `len` is above [`GridSieve::max_len`].
    pub fn new(letters: &Letters, len: usize, count: usize) -> Self {
        assert!(len <= Self::max_len(letters));
        let words =
            (count / FRAGMENTS_PER_WORD).clamp((2 * count).clamp(2, CACHED_WORDS), MAX_WORDS);
        let mask = !u128::MAX.unbounded_shl(letters.bits_of(len) as u32);
        Self { words: memory::large_zeroed(words.next_power_of_two()), mask }
    }

    /// Adds the fragments at all of `starts`.
    ///
    /// # Panics
    /// If one is beyond the letters.
    pub fn add(&mut self, letters: &Letters, starts: impl IntoIterator<Item = Range<usize>>) {
        let (mut hashes, mut count) = ([0; 2 * BLOCK], 0);
        for starts in starts {
            for first in starts.clone().step_by(BLOCK) {
                let len = BLOCK.min(starts.end - first);
                self.hash_each(letters, first, 1, &mut hashes[count..count + len]);
                count += len;
                if count >= BLOCK {
                    self.set_each(&hashes[..std::mem::take(&mut count)]);
                }
            }
        }
        self.set_each(&hashes[..count]);
    }

    /// False only if the fragment at `start` is not in the set.
    #[inline]
    pub fn may_hold(&self, letters: &Letters, start: usize) -> bool {
        self.is_set(self.hash(letters, start))
    }

    /// Appends, in order, those of `count` places from `first` on, `stride` apart, that it may hold.
    ///
    /// # Panics
    /// If a place is beyond the letters.
    pub fn sift(
        &self,
        letters: &Letters,
        first: usize,
        stride: usize,
        count: usize,
        passed: &mut Vec<usize>,
    ) {
        let mut hashes = [0; BLOCK];
        for done in (0..count).step_by(BLOCK) {
            let (first, len) = (first + done * stride, BLOCK.min(count - done));
            self.hash_each(letters, first, stride, &mut hashes[..len]);
            if self.words.len() > UNCACHED_WORDS {
                hashes[..len]
                    .iter()
                    .for_each(|&hash| memory::prefetch(&self.words, self.word(hash)));
            }
            // With no branch that waits for an answer, the processor has many loads under way.
            let mut answers = [0; BLOCK / 8];
            self.answer(letters.isa(), &hashes.as_chunks().0[..len.div_ceil(8)], &mut answers);
            for (&answers, index) in answers.as_chunks().0.iter().zip((0..len).step_by(64)) {
                let hits = u64::from_le_bytes(answers) & low_bits((len - index).min(64));
                for bit in ones(hits) {
                    passed.push(first + (index + bit) * stride);
                }
            }
        }
    }

    fn hash_each(&self, letters: &Letters, first: usize, stride: usize, hashes: &mut [u32]) {
        assert!(stride.saturating_mul(hashes.len() - 1).saturating_add(first) < letters.len());
        let done = match letters.isa().level() {
            // SAFETY: the level vouches for the features, and all places have just been checked.
            #[cfg(target_arch = "x86_64")]
            crate::Level::Avx2 => unsafe {
                x86::hash_each(self.mask, letters, first, stride, hashes.as_chunks_mut().0)
            },
            _ => 0,
        };
        for (index, hash) in hashes.iter_mut().enumerate().skip(done) {
            *hash = self.hash(letters, first + index * stride);
        }
    }

    /// Sets a bit for each hash that it may hold.
    fn answer(&self, isa: Isa, hashes: &[[u32; 8]], answers: &mut [u8]) {
        match isa.level() {
            // SAFETY: the level vouches for the features.
            #[cfg(target_arch = "x86_64")]
            crate::Level::Avx2 => unsafe { x86::answer(self, hashes, answers) },
            _ => {
                for (bits, hashes) in answers.iter_mut().zip(hashes) {
                    *bits = hashes
                        .iter()
                        .rfold(0, |bits, &hash| 2 * bits + u8::from(self.is_set(hash)));
                }
            }
        }
    }

    #[inline(always)]
    fn hash(&self, letters: &Letters, start: usize) -> u32 {
        let bit = letters.bits_of(start);
        let loaded = bytemuck::pod_read_unaligned::<u128>(&letters.padded_bytes()[bit / 8..][..16]);
        let fragment = (loaded >> 64 << 64 | u128::from(loaded as u64 >> (bit % 8))) & self.mask;
        let products =
            (0..4).map(|lane| ((fragment >> (32 * lane)) as u32).wrapping_mul(MULTIPLIERS[lane]));
        let sum = products.fold(0, u32::wrapping_add);
        let mixed = (sum ^ sum >> 16).wrapping_mul(MULTIPLIERS[4]);
        mixed ^ mixed >> 16
    }

    #[inline(always)]
    fn word(&self, hash: u32) -> usize {
        (hash >> (32 - self.words.len().trailing_zeros())) as usize
    }

    #[inline(always)]
    fn is_set(&self, hash: u32) -> bool {
        pattern(hash) & !self.words[self.word(hash)] == 0
    }

    fn set_each(&mut self, hashes: &[u32]) {
        for &hash in hashes {
            let word = self.word(hash);
            self.words[word] |= pattern(hash);
        }
    }
}

#[inline(always)]
fn pattern(hash: u32) -> u32 {
    1 << (hash & 31) | 1 << (hash >> 5 & 31)
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    use super::{GridSieve, Letters, MULTIPLIERS};

    /// Returns how many places it has hashed.
    ///
    /// # Safety
    /// The processor must have AVX2, and the places must lie within `letters`.
    #[target_feature(enable = "avx2")]
    pub(super) unsafe fn hash_each(
        mask: u128,
        letters: &Letters,
        first: usize,
        stride: usize,
        groups: &mut [[u32; 8]],
    ) -> usize {
        // Eight places on, the letters have moved by whole bytes. So the offsets and shifts are the same
        // in every group. Register `r` has the places `r` and `r + 4`.
        let (mut bits, mut shifts) = ([0; 8], [_mm256_setzero_si256(); 4]);
        for (index, bit) in bits.iter_mut().enumerate() {
            *bit = letters.bits_of(first + index * stride);
        }
        for (r, shifts) in shifts.iter_mut().enumerate() {
            *shifts = _mm256_setr_epi64x((bits[r] % 8) as i64, 0, (bits[r + 4] % 8) as i64, 0);
        }
        let [a, b, c, d, last]: [i32; 5] = bytemuck::cast(MULTIPLIERS);
        let (multipliers, last) =
            (_mm256_setr_epi32(a, b, c, d, a, b, c, d), _mm256_set1_epi32(last));
        let (mask, mut base) =
            (_mm256_broadcastsi128_si256(bytemuck::cast(mask)), letters.padded_bytes().as_ptr());
        let fold = |lanes| _mm256_xor_si256(lanes, _mm256_srli_epi32::<16>(lanes));
        for hashes in &mut *groups {
            let products = |r: usize| {
                // SAFETY: both loads start at a letter, and more than 16 bytes of padding follow the last.
                let loaded = unsafe {
                    _mm256_loadu2_m128i(
                        base.add(bits[r + 4] / 8).cast(),
                        base.add(bits[r] / 8).cast(),
                    )
                };
                _mm256_mullo_epi32(
                    _mm256_and_si256(_mm256_srlv_epi64(loaded, shifts[r]), mask),
                    multipliers,
                )
            };
            let sums = _mm256_hadd_epi32(
                _mm256_hadd_epi32(products(0), products(1)),
                _mm256_hadd_epi32(products(2), products(3)),
            );
            *hashes = bytemuck::cast(fold(_mm256_mullo_epi32(fold(sums), last)));
            base = base.wrapping_add(letters.bits_of(stride));
        }
        8 * groups.len()
    }

    #[target_feature(enable = "avx2,bmi1,bmi2")]
    pub(super) fn answer(sieve: &GridSieve, groups: &[[u32; 8]], answers: &mut [u8]) {
        for (bits, hashes) in answers.iter_mut().zip(groups) {
            // The instruction that gathers is slower than this on many processors.
            // SAFETY: `word` gives numbers below that of the words.
            let word = |lane: usize| unsafe {
                *sieve.words.get_unchecked(sieve.word(hashes[lane])) as i32
            };
            let words = _mm256_setr_epi32(
                word(0),
                word(1),
                word(2),
                word(3),
                word(4),
                word(5),
                word(6),
                word(7),
            );
            let on_top =
                |bit| _mm256_sllv_epi32(words, _mm256_andnot_si256(bit, _mm256_set1_epi32(31)));
            let hashes = bytemuck::cast(*hashes);
            let both = _mm256_and_si256(on_top(hashes), on_top(_mm256_srli_epi32::<5>(hashes)));
            *bits = _mm256_movemask_ps(_mm256_castsi256_ps(both)) as u8;
        }
    }
}
