//! Karp-Rabin hashes of whole windows, for text on which short keys say nothing.

use std::ops::Range;

use packed_text::Letters;
use packed_text::hash::scramble;

/// A prime modulus, since Thue-Morse strings collide modulo every power of two.
const MODULUS: u64 = (1 << 61) - 1;
const BASE: u64 = 0x0B7E_1516_28AE_D2A7;

/// Hashes windows of one length, each in constant time from the one before.
#[derive(Clone, Copy, Debug)]
pub struct Rolling {
    len: usize,
    /// Minus `BASE^len`: the factor that removes the letter that leaves a window.
    leaving: u64,
}

impl Rolling {
    /// For windows of `len` letters, which is at least one.
    pub fn new(len: usize) -> Self {
        let power = (0..=len.ilog2()).rev().fold(1, |power, bit| {
            let square = reduce(u128::from(power) * u128::from(power));
            if len >> bit & 1 == 1 { reduce(u128::from(square) * u128::from(BASE)) } else { square }
        });
        Self { len, leaving: MODULUS - power }
    }

    /// The window at each of `starts`, with its hash in the top bits. The first costs its length.
    pub fn hashes(
        self,
        letters: &Letters,
        starts: Range<usize>,
    ) -> impl Iterator<Item = (usize, u64)> {
        let shifted = |hash: u64, at: usize| {
            u128::from(hash) * u128::from(BASE) + u128::from(letters.get(at))
        };
        let mut hash = (starts.start..starts.start + self.len - 1)
            .fold(0, |hash, at| reduce(shifted(hash, at)));
        let mut left = 0;
        starts.map(move |start| {
            hash = reduce(shifted(hash, start + self.len - 1) + u128::from(self.leaving) * left);
            left = u128::from(letters.get(start));
            (start, scramble(hash))
        })
    }
}

/// `value` modulo [`MODULUS`], for values below 2^123.
#[inline]
fn reduce(value: u128) -> u64 {
    let folded = (value >> 61) as u64 + (value as u64 & MODULUS);
    let folded = (folded >> 61) + (folded & MODULUS);
    if folded >= MODULUS { folded - MODULUS } else { folded }
}
