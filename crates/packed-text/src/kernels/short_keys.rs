//! Hashing keys of up to 56 bits, which one load reaches wherever they start.
#![allow(unsafe_code)]

use crate::Letters;

/// Sets `products[i]` to `factor` times the bits under `mask` that start with the letter at `starts[i]`.
pub(crate) fn multiply_each(
    letters: &Letters,
    starts: &[usize],
    mask: u64,
    factor: u64,
    products: &mut [u64],
) {
    let keys = Keys { bytes: letters.padded_bytes(), width: letters.bits_of(1), mask, factor };
    #[cfg(target_arch = "x86_64")]
    if letters.isa().level() == crate::Level::Avx512 {
        // SAFETY: the letters' `Isa` proves that the processor has these parts of AVX-512.
        return unsafe { x86::avx512(keys, starts, products) };
    }
    letters.isa().vectorize(
        #[inline(always)]
        move || keys.one_by_one(starts, products),
    );
}

#[derive(Clone, Copy)]
struct Keys<'a> {
    bytes: &'a [u8],
    width: usize,
    mask: u64,
    factor: u64,
}

impl Keys<'_> {
    #[inline(always)]
    fn one_by_one(self, starts: &[usize], products: &mut [u64]) {
        super::hash_in_batches(
            starts,
            products,
            #[inline(always)]
            |start| {
                let bit = start * self.width;
                let word: u64 = bytemuck::pod_read_unaligned(&self.bytes[bit / 8..bit / 8 + 8]);
                (word >> (bit % 8) & self.mask).wrapping_mul(self.factor)
            },
        );
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;
    use std::array::from_fn;

    use bytemuck::{cast, pod_read_unaligned};

    use super::Keys;

    /// The bytes of two vectors, from which one shuffle can pick.
    const REACH: usize = 128;

    /// Eight keys that lie close together are picked from one stretch of text, which is far quicker than
    /// a gather.
    #[target_feature(enable = "avx512f,avx512bw,avx512dq,avx512vbmi,bmi2")]
    pub(super) fn avx512(keys: Keys<'_>, starts: &[usize], products: &mut [u64]) {
        let splat = |word: u64| _mm512_set1_epi64(word as i64);
        let lowest_bytes = cast::<[u8; 64], _>(from_fn(|byte| (byte % 16 / 8 * 8) as u8));
        let count = starts.len().min(products.len());
        let (eights, rest) = starts[..count].as_chunks::<8>();
        let (outputs, last_outputs) = products[..count].as_chunks_mut::<8>();
        for (starts, products) in eights.iter().zip(outputs) {
            let first = starts[0] * keys.width / 8;
            let bits = _mm512_mullo_epi64(cast(*starts), splat(keys.width as u64));
            let offsets = _mm512_sub_epi64(_mm512_srli_epi64::<3>(bits), splat(first as u64));
            let are_close = _mm512_cmpgt_epu64_mask(offsets, splat(REACH as u64 - 8)) == 0;
            let Some(text) = keys.bytes.get(first..first + REACH).filter(|_| are_close) else {
                keys.one_by_one(starts, products);
                continue;
            };
            let [low, high]: [__m512i; 2] = pod_read_unaligned(text);
            let picks = _mm512_shuffle_epi8(offsets, lowest_bytes);
            let picks = _mm512_add_epi8(picks, splat(0x0706_0504_0302_0100));
            let words = _mm512_permutex2var_epi8(low, picks, high);
            let words = _mm512_srlv_epi64(words, _mm512_and_si512(bits, splat(7)));
            let masked = _mm512_and_si512(words, splat(keys.mask));
            *products = cast(_mm512_mullo_epi64(masked, splat(keys.factor)));
        }
        keys.one_by_one(rest, last_outputs);
    }
}
