//! From each window's minimum to the list of chosen positions.
//!
//! The windows that choose anew are marked in words of bits, which vectorises, and only then listed.
#![allow(unsafe_code)]

use packed_text::Isa;

use crate::marks::{WORD, gather, list};

/// The most windows of one call. Two arrays of as many lanes fit in the first-level cache, and after the
/// first window they fill whole words.
pub(crate) const MAX_WINDOWS: usize = 1 + 64 * WORD;

/// How a lane gives an offset: its bits under `mask`, which are below twice the window, modulo that.
#[derive(Clone, Copy)]
pub(crate) struct Fold {
    pub(crate) mask: u16,
    pub(crate) window: u16,
}

impl Fold {
    #[inline(always)]
    pub(crate) fn offset(self, lane: u16) -> u16 {
        (lane & self.mask).min((lane & self.mask).wrapping_sub(self.window))
    }
}

/// Writes those of the first `windows` that choose another position than the one before, and returns how
/// many. There must be some. `minima` and `out` have a word's worth of lanes more.
#[inline(always)]
pub(crate) fn changes(
    isa: Isa,
    minima: &[u16],
    windows: usize,
    fold: Fold,
    out: &mut [u16],
) -> usize {
    let mut marks = [0; MAX_WINDOWS / WORD];
    let marks = &mut marks[..(windows - 1).div_ceil(WORD)];
    match isa.level() {
        // SAFETY: `isa` proves that the processor has the kernel's features.
        #[cfg(target_arch = "x86_64")]
        packed_text::Level::Avx512 => unsafe { x86::avx512(minima, fold, marks) },
        // SAFETY: as above.
        #[cfg(target_arch = "x86_64")]
        packed_text::Level::Avx2 => unsafe { x86::avx2(minima, fold, marks) },
        _ => portable(minima, fold, marks),
    }
    let excess = WORD * marks.len() + 1 - windows;
    marks.last_mut().into_iter().for_each(|last| *last &= u64::MAX >> excess);
    out[0] = 0;
    1 + list(marks, 1, fold.window.into(), &mut out[1..])
}

/// The lanes of each word's windows, and of the window before each.
#[inline(always)]
fn neighbours(minima: &[u16]) -> impl Iterator<Item = (&[u16; WORD], &[u16; WORD])> {
    minima[1..].as_chunks().0.iter().zip(minima.as_chunks().0)
}

/// A window repeats the choice of the one before it exactly if its offset is one less.
fn portable(minima: &[u16], fold: Fold, marks: &mut [u64]) {
    for (word, (now, before)) in marks.iter_mut().zip(neighbours(minima)) {
        let is_new: [u8; WORD] =
            std::array::from_fn(|at| u8::from(fold.offset(now[at]) + 1 != fold.offset(before[at])));
        *word = gather(is_new);
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    use bytemuck::cast;

    use super::{Fold, neighbours};

    #[target_feature(enable = "avx512f,avx512bw")]
    pub(super) fn avx512(minima: &[u16], fold: Fold, marks: &mut [u64]) {
        let (mask, window) =
            (_mm512_set1_epi16(fold.mask as i16), _mm512_set1_epi16(fold.window as i16));
        let offsets = |lanes| {
            let offsets = _mm512_and_si512(lanes, mask);
            _mm512_min_epu16(offsets, _mm512_sub_epi16(offsets, window))
        };
        for (word, (&now, &before)) in marks.iter_mut().zip(neighbours(minima)) {
            let (now, before): ([__m512i; 2], [__m512i; 2]) = (cast(now), cast(before));
            let half = |at: usize| {
                let next = _mm512_add_epi16(offsets(now[at]), _mm512_set1_epi16(1));
                u64::from(_mm512_cmpneq_epi16_mask(next, offsets(before[at])))
            };
            *word = half(0) | half(1) << 32;
        }
    }

    #[target_feature(enable = "avx2")]
    pub(super) fn avx2(minima: &[u16], fold: Fold, marks: &mut [u64]) {
        let (mask, window) =
            (_mm256_set1_epi16(fold.mask as i16), _mm256_set1_epi16(fold.window as i16));
        let offsets = |lanes| {
            let offsets = _mm256_and_si256(lanes, mask);
            _mm256_min_epu16(offsets, _mm256_sub_epi16(offsets, window))
        };
        for (word, (&now, &before)) in marks.iter_mut().zip(neighbours(minima)) {
            let (now, before): ([__m256i; 4], [__m256i; 4]) = (cast(now), cast(before));
            let repeats = |at: usize| {
                let next = _mm256_add_epi16(offsets(now[at]), _mm256_set1_epi16(1));
                _mm256_cmpeq_epi16(next, offsets(before[at]))
            };
            // Packing works within each half of a vector, so the middle quarters are swapped back.
            let half = |at: usize| {
                let packed = _mm256_packs_epi16(repeats(at), repeats(at + 1));
                u64::from(
                    _mm256_movemask_epi8(_mm256_permute4x64_epi64::<0b11_01_10_00>(packed)) as u32
                )
            };
            *word = !(half(0) | half(2) << 32);
        }
    }
}
