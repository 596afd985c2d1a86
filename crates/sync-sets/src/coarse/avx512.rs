//! The coarse scan of bases with AVX-512. It stores no ranks, and takes 32 blocks at a time throughout.
//!
//! A block of bases is one lane. Its eight grams are shifts of that lane together with the next one.
#![allow(unsafe_code)]

use std::arch::x86_64::*;
use std::array::from_fn;
use std::ops::Range;

use bytemuck::{cast, pod_read_unaligned};
use packed_text::{Level, memory};

use super::limits::Limiter;
use super::ranking::{BLOCK, FACTOR, SALT};
use super::steps::{BLOCKS, Listed, Step, Task};

/// The blocks of one vector.
const LANES: usize = 32;

/// The blocks that keep a position, closed up: their own lanes, the next lanes, their limits and their
/// first positions.
type Chosen = [[i16; BLOCKS + LANES]; 4];

#[derive(Debug)]
#[repr(align(64))]
struct Tables {
    minima: [i16; BLOCKS],
    limits: [i16; BLOCKS],
    /// Each lane of bases, XOR the one that is `far` further on.
    differences: [i16; BLOCKS + LANES],
    chosen: Chosen,
}

#[derive(Debug)]
pub(super) struct Scan {
    tables: Box<Tables>,
    limiter: Limiter,
}

impl Default for Scan {
    fn default() -> Self {
        let tables =
            Tables { minima: [0; _], limits: [0; _], differences: [0; _], chosen: [[0; _]; _] };
        Self { tables: Box::new(tables), limiter: Limiter::default() }
    }
}

impl Scan {
    pub(super) fn sample(&mut self, task: &Task<'_>, listed: &mut Listed, out: &mut Vec<usize>) {
        assert_eq!(task.letters.isa().level(), Level::Avx512);
        // SAFETY: the `Isa` of the letters proves these features.
        unsafe { self.in_steps(task, listed, out) }
    }

    #[target_feature(enable = "avx512f,avx512bw,avx512vl,avx512vbmi2,bmi2,popcnt")]
    fn in_steps(&mut self, task: &Task<'_>, listed: &mut Listed, out: &mut Vec<usize>) {
        task.in_steps(listed, out, |bytes, step, listed| {
            self.tables.set_differences(bytes, task.far, step.blocks);
            self.tables.set_limits(&mut self.limiter, &step);
            let count = self.tables.choose(step.inner);
            list(&self.tables.chosen, count, listed)
        });
    }
}

impl Tables {
    #[inline]
    #[target_feature(enable = "avx512f,avx512bw,avx512vbmi2")]
    fn set_differences(&mut self, bytes: &[u8], far: usize, blocks: usize) {
        let shift = _mm512_set1_epi16(2 * (far % BLOCK) as i16);
        let vectors =
            |block: usize| bytes[2 * block..].as_chunks::<64>().0.iter().map(|&lanes| cast(lanes));
        let sources = vectors(0).zip(vectors(far / BLOCK).zip(vectors(far / BLOCK + 1)));
        let outputs = &mut self.differences.as_chunks_mut::<LANES>().0[..=blocks.div_ceil(LANES)];
        for (index, (to, (near, (low, high)))) in outputs.iter_mut().zip(sources).enumerate() {
            memory::prefetch(bytes, 2 * (LANES * index + BLOCKS));
            *to = cast(_mm512_xor_si512(near, _mm512_shrdv_epi16(low, high, shift)));
        }
    }

    #[inline]
    #[target_feature(enable = "avx512f,avx512bw,avx512vbmi2")]
    fn set_limits(&mut self, limiter: &mut Limiter, &Step { run, blocks, .. }: &Step) {
        limiter.set(run, blocks, &mut self.limits, |copy| {
            let outputs = self.minima.as_chunks_mut().0.iter_mut().zip(copy.as_chunks_mut().0);
            let sources = vectors(&self.differences).zip(vectors(&self.differences[1..]));
            for ((kept, copy), (own, next)) in outputs.zip(sources).take(blocks.div_ceil(LANES)) {
                let [first, others @ ..] = ranks(own, next);
                let lanes: [i16; LANES] = cast(
                    others.into_iter().fold(first, |least, rank| _mm512_min_epi16(least, rank)),
                );
                (*kept, *copy) = (lanes, lanes);
            }
        });
    }

    /// Chooses the `inner` blocks whose minimum is within their limit, and returns how many.
    #[inline]
    #[target_feature(enable = "avx512f,avx512bw,avx512vbmi2,bmi2,popcnt")]
    fn choose(&mut self, inner: Range<usize>) -> usize {
        // All comparisons come first, so that no store's address waits for one.
        let mut masks = [0; BLOCKS / LANES];
        let masks = &mut masks[..inner.end.div_ceil(LANES)];
        for (mask, (minima, limits)) in
            masks.iter_mut().zip(vectors(&self.minima).zip(vectors(&self.limits)))
        {
            *mask = _mm512_cmple_epi16_mask(minima, limits);
        }
        // A run is shorter than a vector.
        masks[0] &= u32::MAX << inner.start;
        masks[masks.len() - 1] &= u32::MAX >> (inner.end.wrapping_neg() % LANES);

        let (mut count, mut firsts) = (0, lanes_from(|lane| BLOCK * lane));
        let sources = vectors(&self.differences).zip(vectors(&self.differences[1..]));
        for (&mask, ((own, next), limits)) in masks.iter().zip(sources.zip(vectors(&self.limits))) {
            for (row, lanes) in self.chosen.iter_mut().zip([own, next, limits, firsts]) {
                close_up(mask, lanes, &mut row[count % BLOCKS..]);
            }
            count += mask.count_ones() as usize;
            firsts = _mm512_add_epi16(firsts, lanes_from(|_| BLOCK * LANES));
        }
        count
    }
}

/// Lists the positions that the first `count` chosen blocks keep, and returns how many.
#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512vl,avx512vbmi2,bmi2,popcnt")]
fn list(chosen: &Chosen, count: usize, listed: &mut Listed) -> usize {
    let (listed, mut len) = (bytemuck::cast_slice_mut(listed), 0);
    for done in (0..count).step_by(LANES) {
        let [own, next, limits, firsts] = chosen
            .each_ref()
            .map(|row| pod_read_unaligned(bytemuck::cast_slice(&row[done..][..LANES])));
        // A byte for each block, with a bit for each position that it keeps.
        let (real, mut kept) =
            (_bzhi_u32(u32::MAX, (count - done).min(LANES) as u32), _mm256_setzero_si256());
        for (offset, rank) in ranks(own, next).into_iter().enumerate() {
            let within = _mm512_mask_cmple_epi16_mask(real, rank, limits);
            kept = _mm256_mask_add_epi8(kept, within, kept, _mm256_set1_epi8(1 << offset));
        }
        // The positions of four blocks fill a vector.
        for (four, mask) in cast::<_, [u32; BLOCK]>(kept).into_iter().enumerate() {
            let firsts =
                _mm512_permutexvar_epi16(lanes_from(|lane| 4 * four + lane / BLOCK), firsts);
            let positions = _mm512_add_epi16(firsts, lanes_from(|lane| lane % BLOCK));
            close_up(mask, positions, &mut listed[len..]);
            len += mask.count_ones() as usize;
        }
    }
    len
}

/// The ranks of each block's eight positions.
#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi2")]
fn ranks(own: __m512i, next: __m512i) -> [__m512i; BLOCK] {
    from_fn(|offset| {
        let grams = _mm512_shrdv_epi16(own, next, lanes_from(|_| 2 * offset));
        let salted = _mm512_xor_si512(grams, _mm512_set1_epi16(SALT as i16));
        _mm512_mullo_epi16(salted, _mm512_set1_epi16(FACTOR as i16))
    })
}

/// Writes the lanes under `mask` to the start of `out`, and garbage up to a whole vector.
#[inline]
#[target_feature(enable = "avx512f,avx512vbmi2")]
fn close_up(mask: u32, lanes: __m512i, out: &mut [i16]) {
    out[..LANES]
        .copy_from_slice(&cast::<_, [i16; LANES]>(_mm512_maskz_compress_epi16(mask, lanes)));
}

#[inline(always)]
fn vectors(lanes: &[i16]) -> impl Iterator<Item = __m512i> {
    lanes.as_chunks::<LANES>().0.iter().map(|&lanes| cast(lanes))
}

#[inline(always)]
fn lanes_from(value: impl Fn(usize) -> usize) -> __m512i {
    cast::<[u16; LANES], _>(from_fn(|lane| value(lane) as u16))
}
