//! From one code per byte to `width` bits per code.
#![allow(unsafe_code)]

use crate::Isa;
use crate::bits::low_bits;

/// Packs each group of eight codes into `width` bytes of `out`, which has eight bytes to spare.
/// Those may be overwritten with zeros.
pub(crate) fn pack(isa: Isa, width: u32, groups: &[[u8; 8]], out: &mut [u8]) {
    #[cfg(target_arch = "x86_64")]
    let (groups, out) = if width == 5 && isa.level() >= crate::Level::Avx2 {
        // SAFETY: `isa` proves that the processor has AVX2, which AVX-512 includes.
        let done = unsafe { x86::residues(groups, out) };
        (&groups[done..], &mut out[5 * done..])
    } else {
        (groups, out)
    };
    let codes = groups.as_flattened();
    isa.vectorize(
        #[inline(always)]
        || match width {
            8 => out[..codes.len()].copy_from_slice(codes),
            // The multiplier moves the four codes next to each other in the top byte.
            2 => {
                for (byte, &four) in out.iter_mut().zip(codes.as_chunks::<4>().0) {
                    let four = u32::from_le_bytes(four) & 0x0303_0303;
                    *byte = (four.wrapping_mul(0x0104_1040) >> 24) as u8;
                }
            }
            1 => {
                for (byte, &group) in out.iter_mut().zip(groups) {
                    *byte = squeeze(u64::from_le_bytes(group), 1) as u8;
                }
            }
            4 => {
                for (byte, &two) in out.iter_mut().zip(codes.as_chunks::<2>().0) {
                    let two = u16::from_le_bytes(two) & 0x0F0F;
                    *byte = (two | two >> 4) as u8;
                }
            }
            // With a constant width, the stores of proteins need no check each.
            5 => pack_odd_width(5, groups, out),
            _ => pack_odd_width(width, groups, out),
        },
    );
}

/// The bits of up to eight codes.
#[inline]
pub(crate) fn pack_few(width: u32, codes: &[u8]) -> u64 {
    squeeze(codes.iter().rfold(0, |group, &code| group << 8 | u64::from(code)), width)
}

#[inline(always)]
fn pack_odd_width(width: u32, groups: &[[u8; 8]], out: &mut [u8]) {
    const BATCH: usize = 32;
    let ((batches, rest), bytes) = (groups.as_chunks::<BATCH>(), width as usize);
    for (index, batch) in batches.iter().enumerate() {
        // Squeezing vectorises; the overlapping stores cannot.
        let mut squeezed = [0; BATCH];
        for (word, &group) in squeezed.iter_mut().zip(batch) {
            *word = squeeze(u64::from_le_bytes(group), width);
        }
        let out = &mut out[index * BATCH * bytes..][..BATCH * bytes + 8];
        for (at, word) in squeezed.iter().enumerate() {
            out[at * bytes..][..8].copy_from_slice(&word.to_le_bytes());
        }
    }
    for (&group, at) in rest.iter().zip(batches.len() * BATCH..) {
        out[at * bytes..][..8]
            .copy_from_slice(&squeeze(u64::from_le_bytes(group), width).to_le_bytes());
    }
}

/// Closes the gaps between the eight codes of `group`: in pairs, in fours, then all.
#[inline(always)]
fn squeeze(group: u64, width: u32) -> u64 {
    let close = |word: u64, lane: u32, lanes: u64, bits: u32| {
        let mask = lanes * low_bits(bits as usize);
        (word & mask) | (word >> lane & mask) << bits
    };
    let pairs = close(group, 8, 0x0001_0001_0001_0001, width);
    let fours = close(pairs, 16, 0x0000_0001_0000_0001, 2 * width);
    close(fours, 32, 1, 4 * width)
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    use bytemuck::cast;

    /// Packs all but the last few groups at five bits, which proteins have, and returns how many.
    #[target_feature(enable = "avx2")]
    pub(super) fn residues(groups: &[[u8; 8]], out: &mut [u8]) -> usize {
        // Each half of a vector has two groups, whose bytes are moved together. Zeros follow them.
        const TOGETHER: [i8; 16] = [0, 1, 2, 3, 4, 8, 9, 10, 11, 12, -1, -1, -1, -1, -1, -1];
        let low_fours = _mm256_set1_epi64x(u32::MAX.into());
        let steps = groups.as_chunks::<4>().0;
        for (index, &step) in steps.iter().enumerate() {
            let codes = _mm256_and_si256(cast(step), _mm256_set1_epi8(0x1F));
            let pairs = _mm256_maddubs_epi16(_mm256_set1_epi16(1 | 1 << (8 + 5)), codes);
            let fours = _mm256_madd_epi16(pairs, _mm256_set1_epi32(1 | 1 << (16 + 10)));
            let high = _mm256_srli_epi64::<{ 32 - 20 }>(_mm256_andnot_si256(low_fours, fours));
            let eights = _mm256_or_si256(_mm256_and_si256(fours, low_fours), high);
            let [first, second]: [[u8; 16]; 2] =
                cast(_mm256_shuffle_epi8(eights, cast([TOGETHER; 2])));
            let out = &mut out[20 * index..][..10 + 16];
            out[..16].copy_from_slice(&first);
            out[10..].copy_from_slice(&second);
        }
        4 * steps.len()
    }
}
