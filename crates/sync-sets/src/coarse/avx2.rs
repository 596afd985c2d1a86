//! The coarse scan of bases and bytes with AVX2. It stores no ranks, and ranks a block again in one vector.
#![allow(unsafe_code)]

use std::arch::x86_64::*;
use std::array::from_fn;
use std::ops::Range;

use bytemuck::{cast, pod_read_unaligned};
use lcs_runtime::{Level, memory};

use super::limits::Limiter;
use super::ranking::{BLOCK, FACTOR, LAST, SALT};
use super::steps::{AHEAD, BLOCKS, Listed, Step, Task};
use crate::marks::{self, BITS, WORD};

/// The blocks whose minima fill a vector.
const LANES: usize = 16;

#[derive(Debug)]
#[repr(align(64))]
struct Tables {
    minima: [i16; BLOCKS],
    limits: [i16; BLOCKS],
    /// The blocks that keep a position, and a bit for each that they keep.
    blocks: [u16; BLOCKS + WORD],
    kept: [u8; BLOCKS],
}

#[derive(Debug)]
pub(super) struct Avx2Scan {
    tables: Box<Tables>,
    limiter: Limiter,
    /// Each lane of bases, XOR the one that is `far` further on.
    differences: Box<[[u8; 32]; BLOCKS / LANES + 1]>,
}

impl Default for Avx2Scan {
    fn default() -> Self {
        let tables = Tables { minima: [0; _], limits: [0; _], blocks: [0; _], kept: [0; _] };
        let differences = Box::new([[0; _]; _]);
        Self { tables: Box::new(tables), limiter: Limiter::default(), differences }
    }
}

impl Avx2Scan {
    pub(super) fn sample(&mut self, task: &Task<'_>, listed: &mut Listed, out: &mut Vec<usize>) {
        assert!(task.letters.isa().level() >= Level::Avx2);
        // SAFETY: the `Isa` of the letters proves these features.
        unsafe { self.in_steps(task, listed, out) }
    }

    #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
    fn in_steps(&mut self, task: &Task<'_>, listed: &mut Listed, out: &mut Vec<usize>) {
        task.in_steps(listed, out, |bytes, step, listed| match task.letters.width() {
            2 => self.of_bases(bytes, task.far, step, listed),
            _ => self.of_bytes(bytes, task.far, step, listed),
        });
    }

    /// A block of bases is one lane, and each of its positions takes a shift of all lanes.
    #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
    fn of_bases(&mut self, bytes: &[u8], far: usize, step: Step, listed: &mut Listed) -> usize {
        let bit = 2 * (far % 4) as i32;
        let (down, up) = (_mm_cvtsi32_si128(bit), _mm_cvtsi32_si128(8 - bit));
        let vectors =
            |skip: usize| bytes[skip..].as_chunks::<32>().0.iter().map(|&lanes| cast(lanes));
        let sources = vectors(0).zip(vectors(far / 4).zip(vectors(far / 4 + 1)));
        let outputs = &mut self.differences[..=step.blocks.div_ceil(LANES)];
        for (to, (near, (low, high))) in outputs.iter_mut().zip(sources) {
            let far = _mm256_or_si256(_mm256_srl_epi16(low, down), _mm256_sll_epi16(high, up));
            *to = cast(_mm256_xor_si256(near, far));
        }
        let differences = self.differences.as_flattened();
        let rank = |lanes| {
            _mm256_mullo_epi16(_mm256_xor_si256(lanes, splat(SALT as i16)), splat(FACTOR as i16))
        };
        let least_of_four = |low, high| {
            let gram = |down, up| rank(_mm256_or_si256(down, up));
            let second = gram(_mm256_srli_epi16::<2>(low), _mm256_slli_epi16::<6>(high));
            let third = gram(_mm256_srli_epi16::<4>(low), _mm256_slli_epi16::<4>(high));
            let fourth = gram(_mm256_srli_epi16::<6>(low), _mm256_slli_epi16::<2>(high));
            _mm256_min_epi16(_mm256_min_epi16(rank(low), second), _mm256_min_epi16(third, fourth))
        };
        let minima = |block: usize| {
            memory::prefetch(bytes, 2 * (block + BLOCKS));
            let lanes = &differences[2 * block..][..34];
            let at = |skip: usize| pod_read_unaligned(&lanes[skip..][..32]);
            _mm256_min_epi16(least_of_four(at(0), at(1)), least_of_four(at(1), at(2)))
        };
        let ranks = |block: usize| {
            // Each position's lane moves to the top of a 32-bit word, where the sign is.
            let word = _mm256_set1_epi32(pod_read_unaligned(&differences[2 * block..][..4]));
            rank(_mm256_sllv_epi32(word, _mm256_setr_epi32(16, 14, 12, 10, 8, 6, 4, 2)))
        };
        self.tables.list(&mut self.limiter, step, minima, ranks, listed)
    }

    /// A block of bytes is four lanes with its even positions, and one byte further four with its odd ones.
    #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
    fn of_bytes(&mut self, bytes: &[u8], far: usize, step: Step, listed: &mut Listed) -> usize {
        let rank = |near, far| {
            let mixed = _mm256_xor_si256(_mm256_add_epi16(far, far), near);
            let hash = _mm256_mullo_epi16(mixed, splat(FACTOR as i16));
            _mm256_blendv_epi8(hash, splat(LAST), _mm256_cmpeq_epi16(near, far))
        };
        // It is less anyway. Knowing that, the compiler drops the checks of the loads.
        let far = far % 32;
        let minima = |block: usize| {
            let bytes = &bytes[BLOCK * block..][..BLOCK * LANES + 32];
            for line in [0, 64] {
                memory::prefetch(bytes, AHEAD + line);
            }
            let load = |at: usize| pod_read_unaligned(&bytes[at..][..32]);
            let ranks = |at: usize| rank(load(at), load(at + far));
            let mut fours = [_mm256_setzero_ps(); 4];
            for (fours, at) in fours.iter_mut().zip([0, 32, 64, 96]) {
                *fours = cast(_mm256_min_epi16(ranks(at), ranks(at + 1)));
            }
            let ones = |a, b| {
                let even = cast(_mm256_shuffle_ps::<0b10_00_10_00>(a, b));
                let twos = _mm256_min_epi16(even, cast(_mm256_shuffle_ps::<0b11_01_11_01>(a, b)));
                _mm256_srai_epi32::<16>(_mm256_min_epi16(twos, _mm256_slli_epi32::<16>(twos)))
            };
            let all = _mm256_packs_epi32(ones(fours[0], fours[1]), ones(fours[2], fours[3]));
            // Shuffling and packing work within each half of a vector.
            _mm256_permutevar8x32_epi32(all, _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7))
        };
        // Each position's lane moves to the top of a 32-bit word, where the sign is.
        let spread = cast::<[u8; 32], _>(from_fn(|byte| (byte / 4 + byte % 2) as u8));
        let ranks = |block: usize| {
            let bytes = &bytes[BLOCK * block..][..48];
            let load =
                |at: usize| _mm256_broadcastsi128_si256(pod_read_unaligned(&bytes[at..][..16]));
            let lanes = |at| _mm256_shuffle_epi8(load(at), spread);
            rank(lanes(0), lanes(far))
        };
        self.tables.list(&mut self.limiter, step, minima, ranks, listed)
    }
}

impl Tables {
    /// Lists the positions that the inner blocks keep, and returns how many. `minima` gives those of the 16
    /// blocks from one on, and `ranks` those of the positions of a block, each at the top of a 32-bit word.
    #[inline]
    #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
    fn list(
        &mut self,
        limiter: &mut Limiter,
        Step { run, blocks, inner }: Step,
        minima: impl Fn(usize) -> __m256i,
        ranks: impl Fn(usize) -> __m256i,
        listed: &mut Listed,
    ) -> usize {
        limiter.set(run, blocks, &mut self.limits, |copy| {
            let outputs = self.minima.as_chunks_mut().0.iter_mut().zip(copy.as_chunks_mut().0);
            for (index, (kept, copy)) in outputs.take(blocks.div_ceil(LANES)).enumerate() {
                let lanes: [i16; LANES] = cast(minima(LANES * index));
                (*kept, *copy) = (lanes, lanes);
            }
        });
        let count = self.list_blocks(inner);
        let blocks = &self.blocks[..count];
        // All comparisons come first, so that no store's address waits for one.
        for (kept, &block) in self.kept.iter_mut().zip(blocks) {
            let block = usize::from(block) % BLOCKS;
            let outside = _mm256_cmpgt_epi16(ranks(block), splat(self.limits[block]));
            *kept = !_mm256_movemask_ps(cast(outside)) as u8;
        }
        let mut len = 0;
        for (&kept, &block) in self.kept.iter().zip(blocks) {
            let first = _mm_slli_epi16::<3>(_mm_set1_epi16(block as i16));
            let places: [u16; BLOCK] = cast(_mm_add_epi16(first, cast(BITS[usize::from(kept)])));
            listed[len % (BLOCK * BLOCKS)..][..BLOCK].copy_from_slice(&places);
            len += kept.count_ones() as usize;
        }
        len
    }

    /// Lists the `inner` blocks whose minimum is within their limit, and returns how many.
    #[inline]
    #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
    fn list_blocks(&mut self, inner: Range<usize>) -> usize {
        let mut words = [0; BLOCKS / WORD];
        let words = &mut words[..inner.end.div_ceil(WORD)];
        let sources =
            self.minima.as_chunks::<WORD>().0.iter().zip(self.limits.as_chunks::<WORD>().0);
        for (word, (&minima, &limits)) in words.iter_mut().zip(sources) {
            let [minima, limits]: [[__m256i; 4]; 2] = [cast(minima), cast(limits)];
            *word = !word_of(from_fn(|at| _mm256_cmpgt_epi16(minima[at], limits[at])));
        }
        // A run is shorter than a word.
        words[0] &= u64::MAX << inner.start;
        marks::trim(words, inner.end);
        marks::list(words, &mut self.blocks)
    }
}

#[inline]
#[target_feature(enable = "avx2")]
fn splat(lane: i16) -> __m256i {
    _mm256_set1_epi16(lane)
}

/// A bit for each 16-bit lane of `flags`, which are all zeros or all ones.
#[inline]
#[target_feature(enable = "avx2")]
fn word_of([a, b, c, d]: [__m256i; 4]) -> u64 {
    // Packing works within each half of a vector, so the middle quarters are swapped back.
    let half = |low, high| {
        let packed = _mm256_permute4x64_epi64::<0b11_01_10_00>(_mm256_packs_epi16(low, high));
        u64::from(_mm256_movemask_epi8(packed) as u32)
    };
    half(a, b) | half(c, d) << 32
}
