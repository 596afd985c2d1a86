//! Counting the letters in which words differ, for one against many.
#![allow(unsafe_code)]

use std::ops::Range;

use crate::Isa;

/// The words that a test takes at once.
pub const LANES: usize = 8;

/// `N` words for each lane.
pub type Vector<const N: usize> = [[u64; LANES]; N];

/// The letters of a word that count: the top bit of each, and all its other bits.
#[derive(Clone, Copy, Debug)]
pub struct Counted {
    top: u64,
    rest: u64,
}

impl Counted {
    /// The `count` letters of `width` bits at the top of a word, as in a sort key.
    #[inline]
    pub fn first(count: usize, width: usize) -> Self {
        let all = !u64::MAX.unbounded_shr((count * width) as u32);
        let lowest = all / (u64::MAX >> (64 - width));
        Self { top: lowest << (width - 1), rest: (lowest << (width - 1)) - lowest }
    }

    /// How many letters count.
    pub fn count(self) -> usize {
        self.top.count_ones() as usize
    }

    /// The top bit of each letter in which two words differ. Adding carries into that bit exactly if one of
    /// the letter's other bits is set.
    #[inline(always)]
    pub fn marks(self, a: u64, b: u64) -> u64 {
        (((a ^ b) & self.rest).wrapping_add(self.rest) | (a ^ b)) & self.top
    }

    /// How many letters of two words differ.
    #[inline(always)]
    pub fn differing(self, a: u64, b: u64) -> u64 {
        self.marks(a, b).count_ones().into()
    }

    /// Compares `ours` with the `wanted` lanes of up to eight `vectors`. For the first half of the words and
    /// for the second, it returns the lanes in which at most `max` letters differ.
    #[inline(always)]
    pub fn lanes_within<const N: usize>(
        self,
        isa: Isa,
        max: u64,
        ours: &[u64; N],
        vectors: &[Vector<N>],
        wanted: u64,
    ) -> [u64; 2] {
        match isa.level() {
            // SAFETY: `isa` proves that the processor has AVX2.
            #[cfg(target_arch = "x86_64")]
            crate::Level::Avx2 => unsafe { x86::avx2(self, max, ours, vectors, wanted) },
            _ => self.portable(max, ours, vectors, wanted),
        }
    }

    #[inline(never)]
    fn portable<const N: usize>(
        self,
        max: u64,
        ours: &[u64; N],
        vectors: &[Vector<N>],
        wanted: u64,
    ) -> [u64; 2] {
        test_halves(vectors, wanted, |vector, words| {
            (0..LANES).fold(0, |passed, lane| {
                let count = |word: usize| self.differing(ours[word], vector[word][lane]);
                passed | u8::from(words.clone().map(count).sum::<u64>() <= max) << lane
            })
        })
    }
}

#[inline(always)]
fn test_halves<const N: usize>(
    vectors: &[Vector<N>],
    wanted: u64,
    test: impl Fn(&Vector<N>, Range<usize>) -> u8,
) -> [u64; 2] {
    let (mut first, mut second) = (0, 0);
    for (index, vector) in vectors.iter().enumerate() {
        if (wanted >> (LANES * index)) as u8 != 0 {
            first |= u64::from(test(vector, 0..N / 2)) << (LANES * index);
            second |= u64::from(test(vector, N / 2..N)) << (LANES * index);
        }
    }
    [first & wanted, second & wanted]
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    use bytemuck::cast;

    use super::{Counted, Vector, test_halves};

    /// Bits are counted by looking up each half of a byte.
    #[inline(never)]
    #[target_feature(enable = "avx2")]
    pub(super) fn avx2<const N: usize>(
        counted: Counted,
        max: u64,
        ours: &[u64; N],
        vectors: &[Vector<N>],
        wanted: u64,
    ) -> [u64; 2] {
        let splat = |word: u64| _mm256_set1_epi64x(word as i64);
        let (top, rest) = (splat(counted.top), splat(counted.rest));
        let table = cast([[0u8, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4]; 2]);
        let count =
            |bytes| _mm256_shuffle_epi8(table, _mm256_and_si256(bytes, _mm256_set1_epi8(15)));
        test_halves(vectors, wanted, |vector, words| {
            let mut failed = 0;
            for half in 0..2 {
                let mut counts = splat(0);
                for word in words.clone() {
                    let lanes = cast::<_, [__m256i; 2]>(vector[word])[half];
                    let bits = _mm256_xor_si256(splat(ours[word]), lanes);
                    let carries = _mm256_add_epi64(_mm256_and_si256(bits, rest), rest);
                    let letters = _mm256_and_si256(_mm256_or_si256(carries, bits), top);
                    let both =
                        _mm256_add_epi8(count(letters), count(_mm256_srli_epi64::<4>(letters)));
                    counts = _mm256_add_epi8(counts, both);
                }
                let sums = _mm256_sad_epu8(counts, splat(0));
                let above = _mm256_cmpgt_epi64(sums, splat(max.min(i64::MAX as u64)));
                failed |= _mm256_movemask_pd(cast(above)) << (4 * half);
            }
            !failed as u8
        })
    }
}

#[cfg(test)]
mod tests {
    use crate::Isa;
    use proptest::prelude::*;

    use super::{Counted, LANES};

    #[test]
    fn every_isa_counts_the_letters_that_differ() {
        let vectors = proptest::collection::vec(any::<[[u64; LANES]; 4]>(), 1..=8);
        let input = (1..=32usize, 0..2usize, any::<([u64; 4], u64)>(), vectors);
        testkit::check(300, input, |(width, spare, (ours, wanted), vectors)| {
            let (letters, lanes) = (64 / width - spare, LANES * vectors.len());
            let letter = |word: u64, index: usize| word << (index * width) >> (64 - width);
            let count = |lane: usize, half: usize| {
                let differs = |&(word, at): &(usize, usize)| {
                    letter(ours[word], at) != letter(vectors[lane / LANES][word][lane % LANES], at)
                };
                let places = (2 * half..2 * half + 2)
                    .flat_map(|word| (0..letters).map(move |at| (word, at)));
                places.filter(differs).count() as u64
            };
            // One vector is not wanted at all.
            let (counted, wanted) = (Counted::first(letters, width), wanted & !0xFF00);
            for max in [0, count(0, 0), count(5, 1).saturating_sub(1), u64::MAX] {
                let expected = [0, 1].map(|half| {
                    wanted
                        & (0..lanes)
                            .map(|lane| u64::from(count(lane, half) <= max) << lane)
                            .sum::<u64>()
                });
                for isa in Isa::available() {
                    assert_eq!(
                        counted.lanes_within(isa, max, &ours, &vectors, wanted),
                        expected,
                        "{isa}"
                    );
                }
            }
        });
    }
}
