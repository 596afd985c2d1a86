//! From the bytes of a DNA file straight to two bits for each base, dropping line ends.
//!
//! Vectors check and pack all bytes, line ends too, and mark where those are. A second loop cuts them out
//! of the packed words. Apart, neither loop has to wait for the address of a store before its next load.
#![allow(unsafe_code)]

use crate::Isa;

/// The bytes that fill a word.
const CHUNK: usize = 32;
/// The most chunks of one call.
pub(crate) const MAX_CHUNKS: usize = 256;

/// Reused from call to call.
#[derive(Clone, Debug)]
pub(crate) struct BasePacker {
    words: [u64; MAX_CHUNKS],
    /// For each word, a bit for each of its bytes that is LF or CR.
    line_ends: [u32; MAX_CHUNKS],
    packed: [u64; MAX_CHUNKS + 2],
}

impl BasePacker {
    pub(crate) fn new() -> Self {
        Self { words: [0; MAX_CHUNKS], line_ends: [0; MAX_CHUNKS], packed: [0; MAX_CHUNKS + 2] }
    }

    /// Takes whole chunks from the start of `input` while they have only A, C, G, T, U, in either case,
    /// and line ends. They go on from the first `bits` bits of `begun`. Returns the bytes that it took,
    /// the bases among them, and the words from `begun` on.
    #[inline]
    pub(crate) fn pack(
        &mut self,
        isa: Isa,
        input: &[u8],
        (begun, bits): (u64, u32),
    ) -> (usize, usize, &[u64]) {
        let chunks = input[..input.len().min(CHUNK * MAX_CHUNKS)].as_chunks().0;
        let count = match isa.level() {
            // SAFETY: `isa` proves that the processor has the kernel's features; AVX-512 includes AVX2.
            #[cfg(target_arch = "x86_64")]
            crate::Level::Avx2 | crate::Level::Avx512 => unsafe { x86::avx2(chunks, self) },
            _ => portable(chunks, self),
        };
        let end = isa.vectorize(
            #[inline(always)]
            || self.join(count, begun, bits as usize),
        );
        (CHUNK * count, (end - bits as usize) / 2, &self.packed[..=end / 64])
    }

    /// Returns the bit at which the first `count` words end.
    #[inline(always)]
    fn join(&mut self, count: usize, mut begun: u64, mut end: usize) -> usize {
        for (&(mut word), &(mut line_ends)) in self.words[..count].iter().zip(&self.line_ends) {
            let bits = 64 - 2 * line_ends.count_ones() as usize;
            // The first cut is made even if there is nothing to cut, which is cheaper than asking.
            loop {
                let later = (u64::MAX << line_ends.trailing_zeros()) << line_ends.trailing_zeros();
                word = word & !later | word >> 2 & later;
                line_ends = (line_ends & line_ends.wrapping_sub(1)) >> 1;
                if line_ends == 0 {
                    break;
                }
            }
            let (filled, spilled) = (begun | word << (end % 64), word >> 1 >> (63 - end % 64));
            self.packed[end / 64] = filled;
            begun = if end % 64 + bits >= 64 { spilled } else { filled };
            end += bits;
        }
        self.packed[end / 64] = begun;
        end
    }
}

/// Like the vector kernel, it returns how many chunks it took.
fn portable(chunks: &[[u8; CHUNK]], out: &mut BasePacker) -> usize {
    for (index, chunk) in chunks.iter().enumerate() {
        let is_line_end = chunk.map(|byte| u8::from(byte == b'\n') | u8::from(byte == b'\r'));
        let is_base =
            |byte: u8| b"ACGTU".iter().fold(0, |any, &base| any | u8::from(byte & !0x20 == base));
        if chunk.iter().zip(is_line_end).fold(1, |all, (&byte, end)| all & (is_base(byte) | end))
            == 0
        {
            return index;
        }
        // Bits 1 and 2 of a base are 0, 1, 3 and 2, in the order of the codes. The multipliers move four
        // codes, or eight flags, next to each other in the top byte.
        let pack = |four: u32| {
            let codes = four >> 1 & 0x0303_0303 ^ four >> 2 & 0x0101_0101;
            (codes.wrapping_mul(0x0104_1040) >> 24) as u8
        };
        let gather = |flags: u64| (flags.wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8;
        out.words[index] = u64::from_le_bytes(bytemuck::cast::<_, [u32; 8]>(*chunk).map(pack));
        out.line_ends[index] =
            u32::from_le_bytes(bytemuck::cast::<_, [u64; 4]>(is_line_end).map(gather));
    }
    chunks.len()
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    use bytemuck::cast;

    use super::{BasePacker, CHUNK};

    /// By the low half of a byte: the only base or line end that has it, the case bit that may differ, and
    /// the code. No byte has the entries that are 0xFF.
    const EXPECTED: [u8; 16] = *b"\xFFa\xFFctu\xFFg\xFF\xFF\n\xFF\xFF\r\xFF\xFF";
    const CASE: [u8; 16] = [0, 32, 0, 32, 32, 32, 0, 32, 0, 0, 0, 0, 0, 0, 0, 0];
    const CODE: [u8; 16] = [0, 0, 0, 1, 3, 3, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0];

    #[target_feature(enable = "avx2")]
    pub(super) fn avx2(chunks: &[[u8; CHUNK]], out: &mut BasePacker) -> usize {
        let outputs = out.words.iter_mut().zip(&mut out.line_ends);
        for (index, (&chunk, (word, line_ends))) in chunks.iter().zip(outputs).enumerate() {
            let bytes: __m256i = cast(chunk);
            // A byte beyond ASCII looks up zeros, and so is not what is expected.
            let look_up = |table: [u8; 16]| _mm256_shuffle_epi8(cast([table; 2]), bytes);
            let is_known =
                _mm256_cmpeq_epi8(_mm256_or_si256(bytes, look_up(CASE)), look_up(EXPECTED));
            if _mm256_movemask_epi8(is_known) != -1 {
                return index;
            }
            // Bases have bit 6, and line ends lack it.
            *line_ends = !_mm256_movemask_epi8(_mm256_add_epi8(bytes, bytes)) as u32;
            let pairs = _mm256_maddubs_epi16(look_up(CODE), _mm256_set1_epi16(0x0401));
            let fours = _mm256_madd_epi16(pairs, _mm256_set1_epi32(0x0010_0001));
            let halves: [u32; 8] = cast(_mm256_shuffle_epi8(fours, _mm256_set1_epi32(0x0C08_0400)));
            *word = u64::from(halves[0]) | u64::from(halves[4]) << 32;
        }
        chunks.len()
    }
}
