//! Karp-Rabin search: hashes of whole patterns, for text on which short keys say nothing.

use std::ops::Range;

use packed_text::Letters;
use packed_text::hash::scramble;

use super::hash_index::HashIndex;

/// A prime modulus, since Thue-Morse strings collide modulo every power of two.
const MODULUS: u64 = (1 << 61) - 1;
const BASE: u64 = 0x0B7E_1516_28AE_D2A7;

pub(super) struct RollingIndex {
    len: usize,
    /// Minus `BASE^len`: the factor that removes the letter that leaves a window.
    leaving: u64,
    patterns: HashIndex<usize>,
}

impl RollingIndex {
    pub(super) fn new(letters: &Letters, patterns: &[usize], len: usize) -> Self {
        let power = (0..=len.ilog2()).rev().fold(1, |power, bit| {
            let square = reduce(u128::from(power) * u128::from(power));
            if len >> bit & 1 == 1 { reduce(u128::from(square) * u128::from(BASE)) } else { square }
        });
        let mut index =
            Self { len, leaving: MODULUS - power, patterns: HashIndex::new(Vec::new()) };

        // Patterns that overlap share one roll, so that no letter is read more than twice.
        let mut by_start: Vec<(usize, usize)> = patterns.iter().copied().zip(0..).collect();
        by_start.sort_unstable();
        let mut entries = Vec::new();
        for cluster in by_start.chunk_by(|a, b| b.0 - a.0 < len) {
            let mut waiting = cluster.iter().peekable();
            for (start, hash) in
                index.hashes(letters, cluster[0].0..cluster[cluster.len() - 1].0 + 1)
            {
                while let Some(&(_, pattern)) = waiting.next_if(|next| next.0 == start) {
                    entries.push((hash, pattern));
                }
            }
        }
        index.patterns = HashIndex::new(entries);
        index
    }

    /// Some of `starts`, in order, each with the patterns that may stand there.
    pub(super) fn candidates(
        &self,
        letters: &Letters,
        starts: Range<usize>,
    ) -> impl Iterator<Item = (usize, impl Iterator<Item = usize>)> {
        let likely =
            self.hashes(letters, starts).filter(|&(_, hash)| self.patterns.sieve.may_hold(hash));
        likely.map(|(start, hash)| (start, self.patterns.get(hash)))
    }

    /// The hash of the window at each of `starts`, in the top bits.
    fn hashes(
        &self,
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
