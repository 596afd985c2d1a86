//! The fast way for DNA that has nothing but bases: no table, and no byte to drop. It gains a fifth where
//! reading is most of a run, as for a genome against a short string.
#![allow(unsafe_code)]

use crate::Isa;

/// The letters of one step.
pub(crate) const STEP: usize = 128;

/// Letters step by step. They stay in registers on their way into a kernel.
pub(crate) trait Steps: Iterator<Item = [u8; STEP]> {}
impl<T: Iterator<Item = [u8; STEP]>> Steps for T {}

/// Checks and packs `input` step by step, while it has only A, C, G, T and U, in either case. Returns the
/// steps that it took.
pub(crate) fn pack_bases(isa: Isa, input: impl Steps, out: &mut [[u8; STEP / 4]]) -> usize {
    match isa.level() {
        // SAFETY: `isa` proves that the processor has the kernel's features.
        #[cfg(target_arch = "x86_64")]
        crate::Level::Avx2 => unsafe { x86::avx2(input, out) },
        _ => portable(input, out),
    }
}

fn portable(mut input: impl Steps, out: &mut [[u8; STEP / 4]]) -> usize {
    for (index, packed) in out.iter_mut().enumerate() {
        let Some(bytes) = input.next() else { return index };
        // It is zero only for a base. The compiler would turn comparisons into a test of bits, byte by byte.
        let distance = |byte: u8| {
            let lower = byte | 0x20;
            (lower ^ b'a').min(lower ^ b'c').min(lower ^ b'g').min((lower | 1) ^ b'u')
        };
        if bytes.iter().fold(0, |any, &byte| any | distance(byte)) != 0 {
            return index;
        }
        let (mut codes, mut pairs) = (bytes, [0; STEP / 2]);
        // Bits 1 and 2 of a base are 0, 1, 3 and 2, in the order of the codes.
        codes.iter_mut().for_each(|byte| *byte = (*byte ^ *byte >> 1) >> 1 & 3);
        merge_neighbours::<2>(&codes, &mut pairs);
        merge_neighbours::<4>(&pairs, packed);
    }
    out.len()
}

/// Makes one byte of each two that hold `BITS` bits.
#[inline(always)]
fn merge_neighbours<const BITS: u32>(bytes: &[u8], out: &mut [u8]) {
    for (merged, &two) in out.iter_mut().zip(bytes.as_chunks().0) {
        let two = u16::from_le_bytes(two);
        *merged = (two | two >> (8 - BITS)) as u8;
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    use bytemuck::cast;

    use super::{STEP, Steps};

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
    pub(super) fn avx2(mut input: impl Steps, out: &mut [[u8; STEP / 4]]) -> usize {
        for (index, packed) in out.iter_mut().enumerate() {
            let Some(bytes) = input.next() else { return index };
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
        out.len()
    }
}
