//! The coarse scan of bases and bytes with AVX-512. It stores no ranks, and takes 32 blocks at a time.
//!
//! The blocks that keep a position are *chosen*: their lanes are closed up in tables of their own, so that
//! ranking them again takes whole vectors too.
#![allow(unsafe_code)]

use std::arch::x86_64::*;
use std::array::from_fn;

use bytemuck::{cast, cast_slice, cast_slice_mut, pod_read_unaligned};
use packed_text::{Level, memory};

use super::limits::Limiter;
use super::ranking::{BLOCK, FACTOR, LAST, SALT};
use super::steps::{AHEAD, BLOCKS, Listed, Step, Task};

/// The blocks of one vector.
const LANES: usize = 32;

/// A lane for each block of a step, and a vector to spare.
type Row = [i16; BLOCKS + LANES];
/// A bit for each position of 32 blocks. Those of four blocks fill a vector, and so make one mask.
type Kept = [u32; BLOCK];

#[derive(Debug)]
#[repr(align(64))]
struct Tables {
    minima: [i16; BLOCKS],
    limits: [i16; BLOCKS],
    /// Of each chosen block: its first position and its limit.
    chosen: [Row; 2],
    /// Each lane of bases, XOR the one that is `far` further on.
    differences: Row,
    /// Of each chosen block: its own difference, and the next.
    chosen_differences: [Row; 2],
    /// A bit for each block that is chosen.
    masks: [u32; BLOCKS / LANES],
}

#[derive(Debug)]
pub(super) struct Scan {
    tables: Box<Tables>,
    limiter: Limiter,
}

impl Default for Scan {
    fn default() -> Self {
        let tables = Tables {
            minima: [0; _],
            limits: [0; _],
            chosen: [[0; _]; _],
            differences: [0; _],
            chosen_differences: [[0; _]; _],
            masks: [0; _],
        };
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
        task.in_steps(listed, out, |bytes, step, listed| match task.letters.width() {
            2 => self.of_bases(bytes, task.far, &step, listed),
            _ => self.of_bytes(bytes, task.far, &step, listed),
        });
    }

    /// A block of bases is one lane. Its eight grams are shifts of that lane together with the next one.
    #[target_feature(enable = "avx512f,avx512bw,avx512vl,avx512vbmi2,bmi2,popcnt")]
    fn of_bases(&mut self, bytes: &[u8], far: usize, step: &Step, listed: &mut Listed) -> usize {
        let Tables { minima, limits, chosen, differences, chosen_differences, masks } =
            &mut *self.tables;
        let (shift, skip) = (lanes_from(|_| 2 * (far % BLOCK)), far / BLOCK);
        let from =
            |block: usize| bytes[2 * block..].as_chunks::<64>().0.iter().map(|&lanes| cast(lanes));
        let sources = from(0).zip(from(skip).zip(from(skip + 1)));
        let outputs = &mut differences.as_chunks_mut::<LANES>().0[..=step.blocks.div_ceil(LANES)];
        for (index, (to, (near, (low, high)))) in outputs.iter_mut().zip(sources).enumerate() {
            memory::prefetch(bytes, 2 * (LANES * index + BLOCKS));
            *to = cast(_mm512_xor_si512(near, _mm512_shrdv_epi16(low, high, shift)));
        }
        let ranks = |[own, next]: [__m512i; 2]| -> [__m512i; BLOCK] {
            from_fn(|offset| {
                let grams = _mm512_shrdv_epi16(own, next, lanes_from(|_| 2 * offset));
                _mm512_mullo_epi16(
                    _mm512_xor_si512(grams, splat(SALT as i16)),
                    splat(FACTOR as i16),
                )
            })
        };
        let lanes = |block: usize| [0, 1].map(|next| load(differences, block + next));
        set_limits(&mut self.limiter, step, minima, limits, |block| {
            ranks(lanes(block)).into_iter().fold(splat(LAST), |a, b| _mm512_min_epi16(a, b))
        });
        let masks = choose(step, minima, limits, masks);
        close_up(masks, chosen_differences, lanes);
        list(masks, limits, chosen, listed, |done, _, limits| {
            let (ranks, mut kept) = (
                ranks(chosen_differences.each_ref().map(|row| load(row, done))),
                _mm256_setzero_si256(),
            );
            for (offset, rank) in ranks.into_iter().enumerate() {
                let within = within(step, rank, limits);
                kept = _mm256_mask_add_epi8(kept, within, kept, _mm256_set1_epi8(1 << offset));
            }
            cast(kept)
        })
    }

    /// A block of bytes is four lanes with its even positions, and one byte further four with its odd ones.
    #[target_feature(enable = "avx512f,avx512bw,avx512vl,avx512vbmi2,bmi2,popcnt")]
    fn of_bytes(&mut self, bytes: &[u8], far: usize, step: &Step, listed: &mut Listed) -> usize {
        let Tables { minima, limits, chosen, masks, .. } = &mut *self.tables;
        let rank = |near, far| {
            let (mixed, differ) = (
                _mm512_xor_si512(_mm512_add_epi16(far, far), near),
                _mm512_cmpneq_epi16_mask(near, far),
            );
            _mm512_mask_mullo_epi16(splat(LAST), differ, mixed, splat(FACTOR as i16))
        };
        // It is less anyway. Knowing that, the compiler drops the checks of the loads.
        let far = far % 32;
        set_limits(&mut self.limiter, step, minima, limits, |block| {
            let bytes = &bytes[BLOCK * block..][..BLOCK * LANES + 32];
            let load = |at: usize| pod_read_unaligned(&bytes[at..][..64]);
            let ranks = |at: usize| rank(load(at), load(at + far));
            let mut fours = [splat(0); 4];
            for (fours, at) in fours.iter_mut().zip([0, 64, 128, 192]) {
                memory::prefetch(bytes, AHEAD + at);
                *fours = _mm512_min_epi16(ranks(at), ranks(at + 1));
            }
            let halved = |a, b| {
                let every_other = |first: usize| {
                    _mm512_permutex2var_epi16(a, lanes_from(|lane| 2 * lane + first), b)
                };
                _mm512_min_epi16(every_other(0), every_other(1))
            };
            halved(halved(fours[0], fours[1]), halved(fours[2], fours[3]))
        });
        // From the first bytes of each quarter of a vector, it makes the lanes of eight positions.
        let spread = cast::<[u8; 64], _>(from_fn(|byte| (byte % 16 / 2 + byte % 2) as u8));
        let masks = choose(step, minima, limits, masks);
        list(masks, limits, chosen, listed, |_, firsts, limits| {
            let mut kept = [0; _];
            for (four, (kept, firsts)) in kept.iter_mut().zip(firsts.as_chunks::<4>().0).enumerate()
            {
                let blocks: [_; 4] = from_fn(|at| &bytes[firsts[at] as u16 as usize..][..48]);
                let lanes = |skip: usize| {
                    let quarters: [__m128i; 4] =
                        from_fn(|at| pod_read_unaligned(&blocks[at][skip..][..16]));
                    _mm512_shuffle_epi8(cast(quarters), spread)
                };
                *kept = within(step, rank(lanes(0), lanes(far)), for_positions(limits, four));
            }
            kept
        })
    }
}

/// `least` gives the minima of the 32 blocks from one on.
#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512vl,avx512vbmi2,bmi2,popcnt")]
fn set_limits(
    limiter: &mut Limiter,
    step: &Step,
    minima: &mut [i16; BLOCKS],
    limits: &mut [i16; BLOCKS],
    least: impl Fn(usize) -> __m512i,
) {
    limiter.set(step.run, step.band, step.blocks, limits, |copy| {
        let outputs = minima.as_chunks_mut().0.iter_mut().zip(copy.as_chunks_mut().0);
        for (index, (kept, copy)) in outputs.take(step.blocks.div_ceil(LANES)).enumerate() {
            let lanes: [i16; LANES] = cast(least(LANES * index));
            (*kept, *copy) = (lanes, lanes);
        }
    });
}

/// Marks the inner blocks whose minimum is within their limit. All comparisons come first, so that no
/// store's address waits for one.
#[inline]
#[target_feature(enable = "avx512f,avx512bw")]
fn choose<'a>(
    step: &Step,
    minima: &[i16; BLOCKS],
    limits: &[i16; BLOCKS],
    masks: &'a mut [u32],
) -> &'a [u32] {
    let masks = &mut masks[..step.inner.end.div_ceil(LANES)];
    for (mask, block) in masks.iter_mut().zip((0..BLOCKS).step_by(LANES)) {
        *mask = _mm512_cmple_epi16_mask(load(minima, block), load(limits, block));
    }
    // A run is shorter than a vector.
    masks[0] &= u32::MAX << step.inner.start;
    masks[masks.len() - 1] &= u32::MAX >> (step.inner.end.wrapping_neg() % LANES);
    masks
}

/// A bit for each of `ranks` that is kept.
#[inline]
#[target_feature(enable = "avx512f,avx512bw")]
fn within(step: &Step, ranks: __m512i, limits: __m512i) -> u32 {
    let counted = _mm512_cmpge_epi16_mask(ranks, splat(step.band.least_rank()));
    _mm512_mask_cmple_epi16_mask(counted, ranks, limits)
}

/// Fills `rows` with the `lanes` of the chosen blocks, and a vector of zeros. Returns how many are chosen.
#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512vl,avx512vbmi2,bmi2,popcnt")]
fn close_up(masks: &[u32], rows: &mut [Row; 2], lanes: impl Fn(usize) -> [__m512i; 2]) -> usize {
    let mut count = 0;
    for (&mask, block) in masks.iter().zip((0..BLOCKS).step_by(LANES)) {
        for (row, lanes) in rows.iter_mut().zip(lanes(block)) {
            store(row, count % BLOCKS, _mm512_maskz_compress_epi16(mask, lanes));
        }
        count += mask.count_ones() as usize;
    }
    rows.iter_mut().for_each(|row| store(row, count, splat(0)));
    count
}

/// Lists the positions that the chosen blocks keep, and returns how many. `kept` gets 32 of those blocks:
/// the number of the first among the chosen, their first positions and their limits.
#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512vl,avx512vbmi2,bmi2,popcnt")]
fn list(
    masks: &[u32],
    limits: &[i16; BLOCKS],
    chosen: &mut [Row; 2],
    listed: &mut Listed,
    kept: impl Fn(usize, &[i16], __m512i) -> Kept,
) -> usize {
    let count = close_up(masks, chosen, |block| {
        let firsts =
            _mm512_add_epi16(splat((BLOCK * block) as i16), lanes_from(|lane| BLOCK * lane));
        [firsts, load(limits, block)]
    });
    let ([firsts, limits], listed, mut len) = (&*chosen, cast_slice_mut(listed), 0);
    for done in (0..count).step_by(LANES) {
        let real = _bzhi_u32(u32::MAX, (count - done).min(LANES) as u32);
        let kept = cast(kept(done, &firsts[done..][..LANES], load(limits, done)));
        let (kept, firsts): (Kept, _) =
            (cast(_mm256_maskz_mov_epi8(real, kept)), load(firsts, done));
        for (four, mask) in kept.into_iter().enumerate() {
            let positions =
                _mm512_add_epi16(for_positions(firsts, four), lanes_from(|lane| lane % BLOCK));
            store(listed, len, _mm512_maskz_compress_epi16(mask, positions));
            len += mask.count_ones() as usize;
        }
    }
    len
}

/// The lanes of four `blocks`, each repeated for its eight positions.
#[inline]
#[target_feature(enable = "avx512f,avx512bw")]
fn for_positions(blocks: __m512i, four: usize) -> __m512i {
    let sources = _mm512_add_epi16(splat(4 * four as i16), lanes_from(|lane| lane / BLOCK));
    _mm512_permutexvar_epi16(sources, blocks)
}

#[inline(always)]
fn load(lanes: &[i16], at: usize) -> __m512i {
    pod_read_unaligned(cast_slice(&lanes[at..][..LANES]))
}

#[inline(always)]
fn store(lanes: &mut [i16], at: usize, vector: __m512i) {
    lanes[at..][..LANES].copy_from_slice(&cast::<_, [i16; LANES]>(vector));
}

#[inline(always)]
fn lanes_from(value: impl Fn(usize) -> usize) -> __m512i {
    cast::<[u16; LANES], _>(from_fn(|lane| value(lane) as u16))
}

#[inline(always)]
fn splat(lane: i16) -> __m512i {
    cast([lane; LANES])
}
