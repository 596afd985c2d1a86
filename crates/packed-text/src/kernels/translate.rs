//! From input bytes to one code per byte, dropping white space.
#![allow(unsafe_code)]

use crate::byte_table::{LETTER, SKIP};
use crate::{ByteTable, Isa};

/// The output needs this many bytes more than the input has, for whole-vector stores.
pub(crate) const TRANSLATE_SLACK: usize = 64;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Translated {
    pub(crate) read: usize,
    pub(crate) written: usize,
}

/// Writes the codes of `input`'s letters to `out`, up to the first hole or stop.
pub(crate) fn translate(isa: Isa, table: &ByteTable, input: &[u8], out: &mut [u8]) -> Translated {
    let entries = &table.entries;
    let mut done = match isa.level() {
        // SAFETY: `isa` proves that the processor has the kernel's features.
        #[cfg(target_arch = "x86_64")]
        crate::Level::Avx2 => unsafe { x86::avx2(table, input, out) },
        _ => Translated::default(),
    };
    for &byte in &input[done.read..] {
        let entry = entries[usize::from(byte)];
        if entry < LETTER && entry != SKIP {
            break;
        }
        out[done.written] = entry & !LETTER;
        done.written += usize::from(entry >= LETTER);
        done.read += 1;
    }
    done
}

/// It takes whole vectors only, and leaves the rest to the portable loop.
#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;
    use std::array::from_fn;

    use bytemuck::cast;

    use super::{ByteTable, LETTER, SKIP, Translated};

    #[target_feature(enable = "avx2,bmi1,popcnt")]
    pub(super) fn avx2(table: &ByteTable, input: &[u8], out: &mut [u8]) -> Translated {
        // A shuffle looks up 16 entries, so each row of the table that is in use costs one.
        let row = |index: u32| {
            let entries = cast(table.entries.as_chunks::<16>().0[index as usize % 16]);
            (_mm256_set1_epi8((index << 4) as i8), _mm256_broadcastsi128_si256(entries))
        };
        // Small alphabets mostly lie in two rows, and sequences in the eight of ASCII. With their number
        // known, rows stay in registers.
        let used = table.used_rows;
        match (used.count_ones(), used >> 8) {
            (1 | 2, _) => by_rows([used.trailing_zeros(), used.ilog2()].map(row), input, out),
            (_, 0) => by_rows::<8>(from_fn(|index| row(index as u32)), input, out),
            _ => by_rows::<16>(from_fn(|index| row(index as u32)), input, out),
        }
    }

    /// Each of `rows` is its first byte and its entries.
    #[target_feature(enable = "avx2,bmi1,popcnt")]
    fn by_rows<const ROWS: usize>(
        rows: [(__m256i, __m256i); ROWS],
        input: &[u8],
        out: &mut [u8],
    ) -> Translated {
        let mut done = Translated::default();
        for &chunk in input.as_chunks::<32>().0 {
            let bytes: __m256i = cast(chunk);
            let mut found = _mm256_setzero_si256();
            for (first, row) in rows {
                // Bytes of other rows get their top bit set, for which the shuffle gives zero.
                let index =
                    _mm256_adds_epu8(_mm256_xor_si256(bytes, first), _mm256_set1_epi8(0x70));
                found = _mm256_or_si256(found, _mm256_shuffle_epi8(row, index));
            }
            let (letters, codes) = (
                _mm256_movemask_epi8(found) as u32,
                _mm256_and_si256(found, _mm256_set1_epi8(!LETTER as i8)),
            );
            if letters == u32::MAX {
                out[done.written..][..32].copy_from_slice(&cast::<_, [u8; 32]>(codes));
                (done.read, done.written) = (done.read + 32, done.written + 32);
                continue;
            }
            let skips = _mm256_cmpeq_epi8(found, _mm256_set1_epi8(SKIP as i8));
            let skips = _mm256_movemask_epi8(skips) as u32;
            let read = (letters | skips).trailing_ones();
            let mut skips = skips & !u32::MAX.unbounded_shl(read);
            let codes: [u8; 64] = cast([codes, codes]);
            let out = &mut out[done.written..][..64];
            out[..32].copy_from_slice(&codes[..32]);
            let mut dropped = 0;
            while skips != 0 {
                let at = skips.trailing_zeros() as usize;
                out[at - dropped..][..32].copy_from_slice(&codes[at + 1..][..32]);
                dropped += 1;
                skips &= skips - 1;
            }
            done.read += read as usize;
            done.written += read as usize - dropped;
            if read < 32 {
                break;
            }
        }
        done
    }
}
