//! A sequence as bit planes: plane `k` holds bit `k` of every symbol.
//!
//! In this form one word operation compares 64 symbols with a constant, and one bit extraction
//! hands a bit of each of them to a child.
#![allow(unsafe_code)]

use packed_text::{Isa, Letters};

pub(crate) struct Planes {
    /// Plane after plane, each with a spare word at its end.
    words: Vec<u64>,
    len: usize,
}

impl Planes {
    #[inline(always)]
    fn zeroed(len: usize, planes: u32) -> Self {
        Self { words: vec![0; (len / 64 + 2) * planes as usize], len }
    }

    #[inline(always)]
    fn stride(&self) -> usize {
        self.len / 64 + 2
    }

    /// The lowest `planes` planes of `sequence`.
    #[inline(always)]
    pub(crate) fn of(sequence: &Letters, planes: u32) -> Self {
        let mut result = Self::zeroed(sequence.len(), planes);
        let stride = result.stride();
        for (word, start) in (0..sequence.len()).step_by(64).enumerate() {
            let mut symbols = [0; 64];
            for (symbol, position) in symbols.iter_mut().zip(start..sequence.len()) {
                *symbol = sequence.get(position);
            }
            for (k, plane) in result.words.chunks_exact_mut(stride).enumerate() {
                let mut bits = 0;
                for (lane, symbol) in symbols.iter().enumerate() {
                    bits |= u64::from(symbol >> k & 1) << lane;
                }
                plane[word] = bits;
            }
        }
        result
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }

    /// Appends a bit for each symbol: whether it is at least `threshold` in the planes that are kept.
    #[inline(always)]
    pub(crate) fn at_least(&self, threshold: u32, out: &mut Vec<u64>) {
        let start = out.len();
        out.extend((0..self.len.div_ceil(64)).map(|word| self.valid(word)));
        // From the lowest plane up, each one overrules those before it where it differs.
        for (k, plane) in self.words.chunks_exact(self.stride()).enumerate() {
            for (verdict, &bits) in out[start..].iter_mut().zip(plane) {
                *verdict = if threshold >> k & 1 == 1 { *verdict & bits } else { *verdict | bits };
            }
        }
    }

    /// The lowest `planes` planes of the `len` symbols whose bit in `sides` equals `side`.
    #[inline(always)]
    pub(crate) fn select(
        &self,
        isa: Isa,
        sides: &[u64],
        side: bool,
        len: usize,
        planes: u32,
    ) -> Self {
        let mut child = Self::zeroed(len, planes);
        let stride = child.stride();
        let flip = if side { 0 } else { u64::MAX };
        for (to, from) in
            child.words.chunks_exact_mut(stride).zip(self.words.chunks_exact(self.stride()))
        {
            let (mut filled, mut open) = (0, 0);
            for (word, (&bits, &sides)) in from.iter().zip(sides).enumerate() {
                let mask = (sides ^ flip) & self.valid(word);
                let shifted = u128::from(extract(isa, bits, mask)) << (filled % 64);
                let next = filled + mask.count_ones() as usize;
                open |= shifted as u64;
                to[filled / 64] = open;
                open = if next / 64 > filled / 64 { (shifted >> 64) as u64 } else { open };
                filled = next;
            }
            to[filled / 64] = open;
        }
        child
    }

    /// The bits of a word that stand for symbols.
    #[inline(always)]
    fn valid(&self, word: usize) -> u64 {
        !u64::MAX.unbounded_shl((self.len - 64 * word).min(64) as u32)
    }
}

/// The bits of `bits` that `mask` selects, moved together at the low end.
#[inline(always)]
fn extract(isa: Isa, bits: u64, mut mask: u64) -> u64 {
    if isa.level() >= packed_text::Level::Avx2 {
        #[cfg(target_arch = "x86_64")]
        // SAFETY: `isa` proves that the processor has BMI2.
        return unsafe { std::arch::x86_64::_pext_u64(bits, mask) };
    }
    let mut extracted = 0;
    for place in 0..mask.count_ones() {
        extracted |= (bits >> mask.trailing_zeros() & 1) << place;
        mask &= mask - 1;
    }
    extracted
}
