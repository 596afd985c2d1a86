//! The fast way for sequences that have nothing but letters: no table, and no byte to drop.
#![allow(unsafe_code)]

use crate::Isa;

/// The letters of one step.
pub(crate) const STEP: usize = 128;

/// Writes the codes of `input` step by step, while it has only letters other than X, in either case.
/// Returns the steps that it took.
pub(crate) fn code_residues(isa: Isa, input: &[[u8; STEP]], out: &mut [[u8; STEP]]) -> usize {
    isa.vectorize(
        #[inline(always)]
        || {
            for (index, (bytes, codes)) in input.iter().zip(out).enumerate() {
                let mut odd = 0;
                for (code, byte) in codes.iter_mut().zip(bytes) {
                    *code = (byte | 0x20).wrapping_sub(b'a');
                    odd |= code.saturating_sub(b'z' - b'a')
                        | u8::from(*code == b'x' - b'a').wrapping_neg();
                }
                if odd != 0 {
                    return index;
                }
            }
            input.len()
        },
    )
}

/// Checks and packs `input` step by step, while it has only A, C, G, T and U, in either case. Returns the
/// steps that it took.
pub(crate) fn pack_bases(isa: Isa, input: &[[u8; STEP]], out: &mut [[u8; STEP / 4]]) -> usize {
    match isa.level() {
        // SAFETY: `isa` proves that the processor has the kernel's features; AVX-512 includes AVX2.
        #[cfg(target_arch = "x86_64")]
        crate::Level::Avx2 | crate::Level::Avx512 => unsafe { x86::avx2(input, out) },
        _ => portable(input, out),
    }
}

fn portable(input: &[[u8; STEP]], out: &mut [[u8; STEP / 4]]) -> usize {
    for (index, (bytes, packed)) in input.iter().zip(out).enumerate() {
        let is_base =
            |byte: u8| b"ACGTU".iter().fold(0, |any, &base| any | u8::from(byte & !0x20 == base));
        if bytes.iter().fold(1, |all, &byte| all & is_base(byte)) == 0 {
            return index;
        }
        for (packed, &four) in packed.iter_mut().zip(bytes.as_chunks().0) {
            // Bits 1 and 2 of a base are 0, 1, 3 and 2, in the order of the codes.
            let four = u32::from_le_bytes(four);
            let codes = four >> 1 & 0x0303_0303 ^ four >> 2 & 0x0101_0101;
            let pairs = codes | codes >> 6;
            *packed = (pairs | pairs >> 12) as u8;
        }
    }
    input.len()
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    use bytemuck::cast;

    use super::STEP;

    /// By the low half of a byte: the only base that has it, in lower case, less its code. Other entries
    /// are far from any byte with that low half.
    const BASE_LESS_CODE: [u8; 16] = [
        0x80,
        b'a',
        0x80,
        b'c' - 1,
        b't' - 3,
        b'u' - 3,
        0x80,
        b'g' - 2,
        0x80,
        0x80,
        0x80,
        0x80,
        0x80,
        0x80,
        0x80,
        0x80,
    ];

    #[target_feature(enable = "avx2")]
    pub(super) fn avx2(input: &[[u8; STEP]], out: &mut [[u8; STEP / 4]]) -> usize {
        for (index, (&bytes, packed)) in input.iter().zip(out).enumerate() {
            let [a, b, c, d]: [__m256i; 4] = cast(bytes);
            // What is no base leaves more than a code. A byte beyond ASCII looks up zero.
            let codes = |bytes| {
                let lower = _mm256_or_si256(bytes, _mm256_set1_epi8(0x20));
                _mm256_sub_epi8(lower, _mm256_shuffle_epi8(cast([BASE_LESS_CODE; 2]), bytes))
            };
            let (a, b, c, d) = (codes(a), codes(b), codes(c), codes(d));
            let all = _mm256_or_si256(_mm256_or_si256(a, b), _mm256_or_si256(c, d));
            if _mm256_testz_si256(all, _mm256_set1_epi8(!3)) == 0 {
                return index;
            }
            let merge = |left, right, weights: i16| {
                let pairs = |codes| _mm256_maddubs_epi16(codes, _mm256_set1_epi16(weights));
                _mm256_packus_epi16(pairs(left), pairs(right))
            };
            let fours = merge(merge(a, b, 0x0401), merge(c, d, 0x0401), 0x1001);
            // Packing works within each half of a vector.
            *packed =
                cast(_mm256_permutevar8x32_epi32(fours, _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7)));
        }
        input.len()
    }
}
