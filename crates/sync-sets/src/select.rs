//! From each window's minimum to the list of chosen positions: a stream compaction.
#![allow(unsafe_code)]

use packed_text::Isa;

/// How a lane gives an offset: its bits under `mask`, which are below twice the window, modulo that.
#[derive(Clone, Copy)]
pub(crate) struct Fold {
    pub(crate) mask: u16,
    pub(crate) window: u16,
}

impl Fold {
    #[inline]
    fn offset(self, lane: u16) -> u16 {
        (lane & self.mask).min((lane & self.mask).wrapping_sub(self.window))
    }
}

/// Writes `i` plus the offset in `minima[i]` for each `i`, without repeats, and returns how many.
/// `out` needs room for a vector more than there are minima, and there must be some.
pub(crate) fn choices(isa: Isa, minima: &[u16], fold: Fold, out: &mut [u16]) -> usize {
    out[0] = fold.offset(minima[0]);
    let (done, mut count) = match isa.level() {
        // SAFETY: `isa` proves that the processor has the kernel's features.
        #[cfg(target_arch = "x86_64")]
        packed_text::Level::Avx512 => unsafe { x86::avx512(minima, fold, out) },
        // SAFETY: as above.
        #[cfg(target_arch = "x86_64")]
        packed_text::Level::Avx2 => unsafe { x86::avx2(minima, fold, out) },
        _ => (1, 1),
    };
    let mut previous = out[count - 1];
    for (window, &minimum) in minima.iter().enumerate().skip(done) {
        let choice = window as u16 + fold.offset(minimum);
        out[count] = choice;
        count += usize::from(choice != previous);
        previous = choice;
    }
    count
}

/// Both kernels start at window 1, and return the windows done and the choices written. A window
/// repeats the choice of the one before it exactly if its offset is one less.
#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;
    use std::array::from_fn;

    use bytemuck::cast;

    use super::Fold;

    #[target_feature(enable = "avx512f,avx512bw,avx512vbmi2,popcnt")]
    pub(super) fn avx512(minima: &[u16], fold: Fold, out: &mut [u16]) -> (usize, usize) {
        let (mask, window) =
            (_mm512_set1_epi16(fold.mask as i16), _mm512_set1_epi16(fold.window as i16));
        let offsets = |lanes: [u16; 32]| {
            let offsets = _mm512_and_si512(cast(lanes), mask);
            _mm512_min_epu16(offsets, _mm512_sub_epi16(offsets, window))
        };
        let mut windows = cast::<[u16; 32], _>(from_fn(|lane| lane as u16 + 1));
        let (mut done, mut count) = (1, 1);
        for (&now, &before) in
            minima[1..].as_chunks::<32>().0.iter().zip(minima.as_chunks::<32>().0)
        {
            let (now, before) = (offsets(now), offsets(before));
            let fresh =
                _mm512_cmpneq_epi16_mask(_mm512_add_epi16(now, _mm512_set1_epi16(1)), before);
            let chosen = _mm512_maskz_compress_epi16(fresh, _mm512_add_epi16(windows, now));
            out[count..][..32].copy_from_slice(&cast::<_, [u16; 32]>(chosen));
            count += fresh.count_ones() as usize;
            done += 32;
            windows = _mm512_add_epi16(windows, _mm512_set1_epi16(32));
        }
        (done, count)
    }

    /// For each set of eight lanes, the byte shuffle that moves the others to the front.
    static DROP_LANES: [[u16; 8]; 256] = {
        let mut table = [[0; 8]; 256];
        let mut dropped = 0;
        while dropped < 256 {
            let (mut lane, mut kept) = (0, 0);
            while lane < 8 {
                table[dropped][kept] = 0x0100 + 0x0202 * lane;
                kept += !dropped >> lane & 1;
                lane += 1;
            }
            dropped += 1;
        }
        table
    };

    #[target_feature(enable = "avx2,popcnt")]
    pub(super) fn avx2(minima: &[u16], fold: Fold, out: &mut [u16]) -> (usize, usize) {
        let (mask, window) =
            (_mm256_set1_epi16(fold.mask as i16), _mm256_set1_epi16(fold.window as i16));
        let offsets = |lanes: [u16; 16]| {
            let offsets = _mm256_and_si256(cast(lanes), mask);
            _mm256_min_epu16(offsets, _mm256_sub_epi16(offsets, window))
        };
        let mut windows = cast::<[u16; 16], _>(from_fn(|lane| lane as u16 + 1));
        let (mut done, mut count) = (1, 1);
        for (&now, &before) in
            minima[1..].as_chunks::<16>().0.iter().zip(minima.as_chunks::<16>().0)
        {
            let (now, before) = (offsets(now), offsets(before));
            let repeats = _mm256_cmpeq_epi16(_mm256_add_epi16(now, _mm256_set1_epi16(1)), before);
            let repeats = _mm256_movemask_epi8(_mm256_packs_epi16(repeats, repeats));
            let halves: [__m128i; 2] = cast(_mm256_add_epi16(windows, now));
            for (half, dropped) in halves.into_iter().zip([repeats as u8, (repeats >> 16) as u8]) {
                let chosen = _mm_shuffle_epi8(half, cast(DROP_LANES[usize::from(dropped)]));
                out[count..][..8].copy_from_slice(&cast::<_, [u16; 8]>(chosen));
                count += dropped.count_zeros() as usize;
            }
            done += 16;
            windows = _mm256_add_epi16(windows, _mm256_set1_epi16(16));
        }
        (done, count)
    }
}
