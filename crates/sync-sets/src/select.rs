//! From each window's minimum to the list of chosen positions.
#![allow(unsafe_code)]

use packed_text::Isa;

use crate::marks::{WORD, gather, list, trim};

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
    fn offset(self, lane: u16) -> u16 {
        (lane & self.mask).min((lane & self.mask).wrapping_sub(self.window))
    }
}

/// Writes the positions that the first `windows` choose, each once, and returns how many. There must be
/// some. `minima` and `out` have a word's worth of lanes more.
#[inline(always)]
pub(crate) fn choices(
    isa: Isa,
    minima: &[u16],
    windows: usize,
    fold: Fold,
    out: &mut [u16],
) -> usize {
    out[0] = fold.offset(minima[0]);
    1 + match isa.level() {
        // SAFETY: `isa` proves that the processor has these parts of AVX-512.
        #[cfg(target_arch = "x86_64")]
        packed_text::Level::Avx512 => unsafe {
            x86::avx512(minima, windows - 1, fold, &mut out[1..])
        },
        // SAFETY: `isa` proves that the processor has AVX2.
        #[cfg(target_arch = "x86_64")]
        packed_text::Level::Avx2 => unsafe { x86::avx2(minima, windows - 1, fold, &mut out[1..]) },
        _ => portable(minima, windows - 1, fold, &mut out[1..]),
    }
}

/// The lanes of each word's windows, and of the window before each.
#[inline(always)]
fn neighbours(minima: &[u16]) -> impl Iterator<Item = (&[u16; WORD], &[u16; WORD])> {
    minima[1..].as_chunks().0.iter().zip(minima.as_chunks().0)
}

/// The new choices of `count` windows from the second on. A window repeats the choice of the one before it
/// exactly if its offset is one less. The others are marked in words of bits, which vectorises, and then listed.
fn portable(minima: &[u16], count: usize, fold: Fold, out: &mut [u16]) -> usize {
    let mut marks = [0; MAX_WINDOWS / WORD];
    let marks = &mut marks[..count.div_ceil(WORD)];
    for (word, (now, before)) in marks.iter_mut().zip(neighbours(minima)) {
        let is_new: [u8; WORD] =
            std::array::from_fn(|at| u8::from(fold.offset(now[at]) + 1 != fold.offset(before[at])));
        *word = gather(is_new);
    }
    trim(marks, count);
    let listed = list(marks, 1, fold.window.into(), out);
    for window in &mut out[..listed] {
        *window += fold.offset(minima[usize::from(*window)]);
    }
    listed
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;
    use std::array::from_fn;

    use bytemuck::{cast, cast_slice, pod_read_unaligned};

    use super::{Fold, MAX_WINDOWS, neighbours};
    use crate::marks::{BITS, WORD, trim, x86::word_of};

    /// For each set of eight lanes, the shuffle that moves them to the front.
    static TO_FRONT: [[u16; 8]; 256] = {
        let (mut table, mut at) = (BITS, 0);
        while at < 8 * 256 {
            // Lane `i` is bytes `2i` and `2i + 1`.
            table[at / 8][at % 8] = 0x0202 * table[at / 8][at % 8] + 0x0100;
            at += 1;
        }
        table
    };

    /// All marks come first. Many virtual machines let no load pass a store whose address is still open,
    /// and so the addresses must not wait for the comparisons.
    #[target_feature(enable = "avx2,popcnt")]
    pub(super) fn avx2(minima: &[u16], count: usize, fold: Fold, out: &mut [u16]) -> usize {
        let mut marks = [0; MAX_WINDOWS / WORD];
        let marks = &mut marks[..count.div_ceil(WORD)];
        choose_and_mark(minima, fold, marks, out);
        trim(marks, count);
        let mut written = 0;
        for (&word, first) in marks.iter().zip((0..).step_by(WORD)) {
            let choices: [__m256i; 4] = pod_read_unaligned(cast_slice(&out[first..][..WORD]));
            let shuffle = |byte: usize| TO_FRONT[usize::from((word >> (8 * byte)) as u8)];
            let fronts: [[u16; 8]; 8] = cast::<[__m256i; 4], _>(from_fn(|at| {
                _mm256_shuffle_epi8(choices[at], cast([shuffle(2 * at), shuffle(2 * at + 1)]))
            }));
            let out = &mut out[written..][..WORD];
            for (byte, front) in fronts.iter().enumerate() {
                let before = (word & !(u64::MAX << (8 * byte))).count_ones();
                out[before as usize..][..8].copy_from_slice(front);
            }
            written += word.count_ones() as usize;
        }
        written
    }

    /// As [`avx2`], with an instruction that moves the marked lanes to the front.
    #[target_feature(enable = "avx512f,avx512bw,avx512vbmi2,popcnt")]
    pub(super) fn avx512(minima: &[u16], count: usize, fold: Fold, out: &mut [u16]) -> usize {
        const HALF: usize = WORD / 2;
        let splat = |lane: u16| _mm512_set1_epi16(lane as i16);
        let offsets = |lanes: &[u16; WORD]| {
            let lanes: [__m512i; 2] = cast(*lanes);
            from_fn::<_, 2, _>(|half| {
                let offsets = _mm512_and_si512(lanes[half], splat(fold.mask));
                _mm512_min_epu16(offsets, _mm512_sub_epi16(offsets, splat(fold.window)))
            })
        };
        let mut marks = [0; MAX_WINDOWS / WORD];
        let marks = &mut marks[..count.div_ceil(WORD)];
        for (word, (now, before)) in marks.iter_mut().zip(neighbours(minima)) {
            let (now, before) = (offsets(now), offsets(before));
            let are_new = |half: usize| {
                _mm512_cmpneq_epi16_mask(_mm512_add_epi16(now[half], splat(1)), before[half])
            };
            *word = u64::from(are_new(0)) | u64::from(are_new(1)) << HALF;
        }
        trim(marks, count);
        let (mut written, mut starts) =
            (0, cast::<[u16; HALF], _>(from_fn(|lane| lane as u16 + 1)));
        for (&word, (now, _)) in marks.iter().zip(neighbours(minima)) {
            for (offsets, are_new) in
                offsets(now).into_iter().zip([word as u32, (word >> HALF) as u32])
            {
                let front = _mm512_maskz_compress_epi16(are_new, _mm512_add_epi16(starts, offsets));
                out[written..][..HALF].copy_from_slice(&cast::<_, [u16; HALF]>(front));
                written += are_new.count_ones() as usize;
                starts = _mm512_add_epi16(starts, splat(HALF as u16));
            }
        }
        written
    }

    /// Writes the choice of every window from the second on, and marks those that are new.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn choose_and_mark(minima: &[u16], fold: Fold, marks: &mut [u64], out: &mut [u16]) {
        let splat = |lane: u16| _mm256_set1_epi16(lane as i16);
        let offsets = |lanes: &[u16; WORD]| {
            let lanes: [__m256i; 4] = cast(*lanes);
            let offsets: [_; 4] = from_fn(|at| _mm256_and_si256(lanes[at], splat(fold.mask)));
            from_fn::<_, 4, _>(|at| {
                _mm256_min_epu16(offsets[at], _mm256_sub_epi16(offsets[at], splat(fold.window)))
            })
        };
        let mut starts: [__m256i; 4] = cast::<[u16; WORD], _>(from_fn(|lane| lane as u16 + 1));
        let outputs = marks.iter_mut().zip(out.as_chunks_mut::<WORD>().0);
        for ((word, choices), (now, before)) in outputs.zip(neighbours(minima)) {
            let (now, before) = (offsets(now), offsets(before));
            let repeats =
                |at: usize| _mm256_cmpeq_epi16(_mm256_add_epi16(now[at], splat(1)), before[at]);
            *word = !word_of(from_fn(repeats));
            *choices = cast::<[__m256i; 4], _>(from_fn(|at| _mm256_add_epi16(starts[at], now[at])));
            starts = from_fn(|at| _mm256_add_epi16(starts[at], splat(WORD as u16)));
        }
    }
}
