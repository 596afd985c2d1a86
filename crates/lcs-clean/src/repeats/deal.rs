//! Cutting letters into pieces, each with the neighbouring windows that have one minimizer.
//!
//! The samplers of `sync-sets` hash codes, which differ from batch to batch, and know one strand. So this has its own.

use std::io;

use lcs_core::packed_text::hash::{combine, scramble};

use super::spelling::Spelling;
use crate::runs::Item;

/// The base of the rolling hash, and its inverse modulo 2^64.
const BASE: u64 = 0xD134_2543_DE82_EF95;
const INVERSE: u64 = {
    // Each of Newton's steps doubles the bits that are right.
    let (mut inverse, mut step) = (BASE, 0);
    while step < 6 {
        inverse = inverse.wrapping_mul(2u64.wrapping_sub(BASE.wrapping_mul(inverse)));
        step += 1;
    }
    inverse
};

/// It keeps its memory from one stretch of letters to the next.
pub(super) struct Dealer {
    spelling: Spelling,
    /// The letters of a window, and of a key.
    len: usize,
    key_len: usize,
    both_strands: bool,
    /// For each letter: where it starts among the bytes, unless each is one, and its hash. For each key: its hash.
    starts: Vec<usize>,
    letters: Vec<u64>,
    keys: Vec<u64>,
}

fn mix(value: u64) -> u64 {
    scramble(value ^ value >> 32)
}

impl Dealer {
    pub(super) fn new(spelling: Spelling, len: usize, key_len: usize, both_strands: bool) -> Self {
        // A key of odd length is not its own reverse complement, so that mirrored windows have it at two places.
        let (key_len, (starts, letters, keys)) = (len.min(key_len | 1), Default::default());
        Self { spelling, len, key_len, both_strands, starts, letters, keys }
    }

    /// Adds the pieces of the letters that `bytes` spell, which start at `position`. The key of each is a hash of its
    /// minimizer, its position, and whether it has that minimizer more than once.
    pub(super) fn deal(
        &mut self,
        position: u64,
        bytes: &[u8],
        add: &mut dyn FnMut(Item<'_>) -> io::Result<()>,
    ) -> io::Result<()> {
        self.hash_letters(bytes);
        let Some(last) = self.letters.len().checked_sub(self.len) else { return Ok(()) };
        self.hash_keys();
        let (keys, reach) = (&self.keys[..], self.len - self.key_len);
        let offset = |letter: usize| self.starts.get(letter).copied().unwrap_or(letter);
        let mut first = 0;
        while first <= last {
            let own = &keys[first..=first + reach];
            let least = own.iter().copied().min().unwrap_or(0);
            let mut latest = first + own.iter().rposition(|&key| key == least).unwrap_or(0);
            let mut is_repeated = keys[first..latest].contains(&least);
            // The piece goes on until its minimizer has left the window, or a lesser one comes. In a periodic run
            // neither happens. There pieces are kept short and of few lengths, so that most are exact copies.
            let mut end = first + 1;
            while end <= last.min(latest) && end - first < self.len && keys[end + reach] >= least {
                if keys[end + reach] == least {
                    (latest, is_repeated) = (end + reach, true);
                }
                end += 1;
            }
            let end = if reach == 0 { first + (1 << (end - first).ilog2()) } else { end };
            let key = [mix(least), position + first as u64, is_repeated.into()];
            add((key, &bytes[offset(first)..offset(end - 1 + self.len)]))?;
            first = end;
        }
        Ok(())
    }

    fn hash_letters(&mut self, bytes: &[u8]) {
        self.starts.clear();
        self.letters.clear();
        if self.spelling.is_plain(bytes) {
            return self.letters.extend(bytes.iter().copied().map(u64::from));
        }
        let mut end = 0;
        self.starts.push(0);
        for letter in self.spelling.letters(bytes) {
            end += letter.len();
            self.starts.push(end);
            self.letters.push(
                letter[1..]
                    .iter()
                    .fold(letter[0].into(), |hash, &byte| mix(combine(hash, byte.into()))),
            );
        }
    }

    fn hash_keys(&mut self) {
        let (letters, key_len) = (&self.letters[..], self.key_len);
        let top = (1..key_len).fold(1, |power: u64, _| power.wrapping_mul(BASE));
        // The hash of the key that ends with each letter, and that of its reverse complement.
        let (mut forward, mut turned) = (0u64, 0u64);
        let leaving = std::iter::repeat_n(None, key_len).chain(letters.iter().copied().map(Some));
        let hashes = letters.iter().zip(leaving).map(|(&new, old)| {
            forward = forward
                .wrapping_sub(top.wrapping_mul(old.unwrap_or(0)))
                .wrapping_mul(BASE)
                .wrapping_add(new);
            if self.both_strands {
                let rest = turned.wrapping_sub(old.map_or(0, |old| old ^ 3)).wrapping_mul(INVERSE);
                turned = rest.wrapping_add(top.wrapping_mul(new ^ 3));
            }
            // Without the constant, a run of zeros would be the minimizer of every window that has it.
            mix(if self.both_strands { forward.min(turned) } else { forward }.wrapping_add(BASE))
        });
        self.keys.clear();
        self.keys.extend(hashes);
        self.keys.drain(..key_len - 1);
    }
}
