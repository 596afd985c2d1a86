//! Vectors of 32 bytes.
#![allow(unsafe_code)]

use std::arch::x86_64::*;

use lcs_runtime::{Isa, Level};

use super::vector::{CHOSEN_LANES, Vector};

#[derive(Clone, Copy)]
pub(super) struct Avx2(Isa);

impl Avx2 {
    pub(super) fn new(isa: Isa) -> Option<Self> {
        (isa.level() >= Level::Avx2).then_some(Self(isa))
    }

    /// All ones in the lanes that are not chosen.
    #[inline(always)]
    fn all_but(self, chosen: u64) -> __m256i {
        const BYTES: i64 = 0x0101_0101_0101_0101;
        // SAFETY: `self` proves that the processor has AVX2.
        unsafe {
            let own_byte = _mm256_setr_epi64x(0, BYTES, 2 * BYTES, 3 * BYTES);
            let own_bit = _mm256_set1_epi64x(0x8040_2010_0804_0201_u64 as i64);
            let bytes = _mm256_shuffle_epi8(_mm256_set1_epi32(chosen as i32), own_byte);
            _mm256_cmpeq_epi8(_mm256_and_si256(bytes, own_bit), _mm256_setzero_si256())
        }
    }
}

impl Vector for Avx2 {
    type Lane = u8;
    type Lanes = __m256i;
    const LANES: usize = 32;

    #[inline(always)]
    fn run<R>(self, kernel: impl FnOnce() -> R) -> R {
        self.0.vectorize(kernel)
    }

    #[inline(always)]
    fn splat(self, lane: u8) -> __m256i {
        bytemuck::cast([lane; 32])
    }

    #[inline(always)]
    fn load(self, from: &[u8]) -> __m256i {
        bytemuck::pod_read_unaligned(&from[..32])
    }

    #[inline(always)]
    fn compress(self, lanes: __m256i, chosen: u64, out: &mut [u8]) {
        // A shuffle closes the ranks within each 8 lanes. It counts them from the start of their half.
        const SECOND_EIGHT: u64 = 0x0808_0808_0808_0808;
        let chosen = chosen as u32;
        let [a, b, c, d] = chosen.to_le_bytes().map(|eight| CHOSEN_LANES[usize::from(eight)]);
        let sources = bytemuck::cast([a, b | SECOND_EIGHT, c, d | SECOND_EIGHT]);
        // SAFETY: `self` proves that the processor has AVX2.
        let eights: [[u8; 8]; 4] = bytemuck::cast(unsafe { _mm256_shuffle_epi8(lanes, sources) });
        for (index, eight) in eights.iter().enumerate() {
            let start = (chosen & !(u32::MAX << (8 * index))).count_ones() as usize;
            out[..32][start..start + 8].copy_from_slice(eight);
        }
    }

    #[inline(always)]
    fn shift_up(self, before: __m256i, lanes: __m256i, by: usize) -> __m256i {
        // SAFETY: `self` proves that the processor has AVX2.
        unsafe {
            // Bytes shift only within each half, so each is first set beside the half before it.
            let halves_before = _mm256_permute2x128_si256::<0x21>(before, lanes);
            match by {
                1 => _mm256_alignr_epi8::<15>(lanes, halves_before),
                2 => _mm256_alignr_epi8::<14>(lanes, halves_before),
                4 => _mm256_alignr_epi8::<12>(lanes, halves_before),
                8 => _mm256_alignr_epi8::<8>(lanes, halves_before),
                _ => halves_before,
            }
        }
    }

    #[inline(always)]
    fn min_where(self, chosen: u64, a: __m256i, b: __m256i) -> __m256i {
        // SAFETY: `self` proves that the processor has AVX2.
        unsafe { _mm256_min_epu8(a, _mm256_or_si256(self.all_but(chosen), b)) }
    }

    #[inline(always)]
    fn max_where(self, chosen: u64, a: __m256i, b: __m256i) -> __m256i {
        // SAFETY: `self` proves that the processor has AVX2.
        unsafe { _mm256_max_epu8(a, _mm256_andnot_si256(self.all_but(chosen), b)) }
    }

    #[inline(always)]
    fn at_least(self, a: __m256i, b: __m256i) -> u64 {
        // SAFETY: `self` proves that the processor has AVX2.
        let mask = unsafe { _mm256_movemask_epi8(_mm256_cmpeq_epi8(_mm256_max_epu8(a, b), a)) };
        u64::from(mask as u32)
    }
}
