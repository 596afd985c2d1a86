//! From packed letters to one 16-bit lane per position, the input of every vectorised scan. The kernel for
//! AVX2 gains up to a fifth where rounds are dense, as on nearly periodic strings.
#![allow(unsafe_code)]

use crate::Letters;

impl Letters {
    /// Sets `grams[i]` to the 16 bits that start with the letter at `start + i`.
    ///
    /// # Panics
    /// If those letters do not exist.
    pub fn unpack_grams(&self, start: usize, grams: &mut [u16]) {
        assert!(start + grams.len() <= self.len());
        unpack_grams(self, start, grams);
    }
}

fn unpack_grams(letters: &Letters, start: usize, grams: &mut [u16]) {
    let first_bit = letters.bits_of(start);
    let bytes = &letters.padded_bytes()[first_bit / 8..];
    let width = letters.width() as usize;
    let done = match letters.isa().level() {
        _ if width == 16 => {
            let count = grams.len();
            bytemuck::cast_slice_mut(grams).copy_from_slice(&bytes[..2 * count]);
            count
        }
        _ if width == 32 => {
            for (gram, &letter) in grams.iter_mut().zip(bytes.as_chunks().0) {
                *gram = u32::from_le_bytes(letter) as u16;
            }
            grams.len()
        }
        // Wider letters spread over more bytes than one shuffle can reach.
        _ if width > 13 => 0,
        // SAFETY: the letters' `Isa` proves that the processor has the kernel's features.
        #[cfg(target_arch = "x86_64")]
        crate::Level::Avx2 => unsafe { x86::avx2(bytes, first_bit % 8, width, grams) },
        _ if width == 2 => portable_bases(letters, start, grams),
        _ if width == 8 => {
            grams.iter_mut().zip(byte_pairs(bytes)).for_each(|(gram, pair)| *gram = pair);
            grams.len()
        }
        _ => portable(letters, start, grams),
    };
    for (index, gram) in grams.iter_mut().enumerate().skip(done) {
        *gram = letters.word_at(start + index) as u16;
    }
}

/// Four grams from each load. Like the vector kernels, it returns how many it wrote.
fn portable(letters: &Letters, start: usize, grams: &mut [u16]) -> usize {
    let fours = grams.as_chunks_mut::<4>().0;
    for (index, four) in fours.iter_mut().enumerate() {
        let word = letters.word_at(start + 4 * index);
        *four = [0, 1, 2, 3].map(|letter| (word >> (letter * letters.width())) as u16);
    }
    4 * fours.len()
}

/// From a whole byte on, each byte starts four grams at fixed shifts, which vectorises.
fn portable_bases(letters: &Letters, start: usize, grams: &mut [u16]) -> usize {
    let (head, rest) = grams.split_at_mut(grams.len().min(start.wrapping_neg() % 4));
    head.iter_mut().zip(start..).for_each(|(gram, at)| *gram = letters.word_at(at) as u16);
    let (bytes, fours) =
        (&letters.padded_bytes()[start.div_ceil(4)..], rest.as_chunks_mut::<4>().0);
    for (four, (low, &high)) in fours.iter_mut().zip(byte_pairs(bytes).zip(&bytes[2..])) {
        let high = u16::from(high);
        *four = [low, low >> 2 | high << 14, low >> 4 | high << 12, low >> 6 | high << 10];
    }
    head.len() + 4 * fours.len()
}

/// The 16 bits from each byte on.
fn byte_pairs(bytes: &[u8]) -> impl Iterator<Item = u16> {
    bytes.iter().zip(&bytes[1..]).map(|(&low, &high)| u16::from_le_bytes([low, high]))
}

/// Eight letters fill whole bytes, so one shuffle pattern serves every step of a loop.
#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;
    use std::array::from_fn;

    use bytemuck::{cast, pod_read_unaligned};

    #[target_feature(enable = "avx2")]
    pub(super) fn avx2(bytes: &[u8], phase: usize, width: usize, grams: &mut [u16]) -> usize {
        // AVX2 cannot shift 16-bit lanes by different amounts, but it can multiply them.
        let bit = |lane: usize| phase + lane % 8 * width;
        let first_two = cast::<[u8; 32], _>(from_fn(|byte| (bit(byte / 2) / 8 + byte % 2) as u8));
        let last_two = _mm256_add_epi8(first_two, _mm256_set1_epi8(1));
        let align = cast::<[u16; 16], _>(from_fn(|lane| 0x100 >> (bit(lane) % 8)));
        let chunks = grams.as_chunks_mut::<16>().0;
        for (index, chunk) in chunks.iter_mut().enumerate() {
            let half = |half: usize| pod_read_unaligned(&bytes[(2 * index + half) * width..][..16]);
            let source = _mm256_set_m128i(half(1), half(0));
            let low = _mm256_mullo_epi16(_mm256_shuffle_epi8(source, first_two), align);
            let high = _mm256_mullo_epi16(_mm256_shuffle_epi8(source, last_two), align);
            let high = _mm256_and_si256(high, _mm256_set1_epi16(!0xFF));
            *chunk = cast(_mm256_or_si256(_mm256_srli_epi16::<8>(low), high));
        }
        16 * chunks.len()
    }
}
