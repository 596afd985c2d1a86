//! Hashing fragments. The values are the same in every run, but may change between releases.

use std::ops::Range;

use bytemuck::pod_read_unaligned;

use crate::Letters;
#[doc(hidden)]
pub use crate::kernels::GridSieve;
use crate::memory::{CACHE_LINE_BITS, LOOKAHEAD};
pub use crate::sieve::Sieve;

// Odd constants with no pattern: the fractional bits of the golden ratio, of the square roots of 3, 5 and 7,
// and of pi.
const MULTIPLIER: u64 = 0x9E37_79B9_7F4A_7C15;
const MULTIPLIERS: [u64; 4] =
    [MULTIPLIER, 0xBB67_AE85_84CA_A73B, 0x3C6E_F372_FE94_F82B, 0xA54F_F53A_5F1D_36F1];
const SEED: u64 = 0x243F_6A88_85A3_08D3;
/// An unaligned load holds seven whole bytes' worth of letters, wherever they start.
const LOAD: usize = 56;
/// The bits of one load for each multiplier.
const GROUP: usize = LOAD * MULTIPLIERS.len();

/// A hash of one word, whose high bits are the best mixed. Different words get different hashes.
#[inline(always)]
pub fn scramble(word: u64) -> u64 {
    word.wrapping_mul(MULTIPLIER)
}

/// The hash of what `hash` stands for, followed by `word`.
#[inline(always)]
pub fn combine(hash: u64, word: u64) -> u64 {
    scramble(hash.rotate_left(29) ^ word)
}

/// Sets `hashes[i]` to the `hash` of `starts[i]`, eight at a time, since stores between the loads would hold those up.
#[inline(always)]
fn in_batches(starts: &[usize], hashes: &mut [u64], hash: impl Fn(usize) -> u64) {
    let (batches, rest) = starts.as_chunks::<8>();
    let (outputs, last_outputs) = hashes[..starts.len()].as_chunks_mut::<8>();
    for (output, batch) in outputs.iter_mut().zip(batches) {
        let mut hashes = [0; 8];
        for (to, &start) in hashes.iter_mut().zip(batch) {
            *to = hash(start);
        }
        *output = hashes;
    }
    for (to, &start) in last_outputs.iter_mut().zip(rest) {
        *to = hash(start);
    }
}

/// Hashes fragments of one length, of at most `MAX_BITS`. That bound unrolls the loop over the loads.
#[derive(Clone, Copy)]
struct Hasher<'a, const MAX_BITS: usize> {
    bytes: &'a [u8],
    width: usize,
    bits: usize,
}

impl<'a, const MAX_BITS: usize> Hasher<'a, MAX_BITS> {
    #[inline(always)]
    fn new(letters: &'a Letters, len: usize) -> Self {
        let bits = letters.bits_of(len).min(MAX_BITS);
        Self { bytes: letters.padded_bytes(), width: letters.bits_of(1), bits }
    }

    #[inline(always)]
    fn hash_each(self, starts: &[usize], hashes: &mut [u64]) {
        in_batches(
            starts,
            hashes,
            #[inline(always)]
            |start| self.hash(start),
        );
    }

    /// Each load has a multiplier of its own, so that no product waits for another.
    #[inline(always)]
    fn hash(self, start: usize) -> u64 {
        let (bit, mut bits) = (start * self.width, self.bits);
        let sum = |byte: usize, bits: usize, loads: usize| {
            // One check serves all loads. The padding after the letters is longer.
            let bytes = &self.bytes[byte..byte + 7 * loads + 1];
            (0..loads).fold(0, |sum: u64, load| {
                let word = pod_read_unaligned::<u64>(&bytes[7 * load..][..8]);
                let mask = !(u64::MAX << bits.saturating_sub(LOAD * load).min(LOAD));
                sum.wrapping_add((word >> (bit % 8) & mask).wrapping_mul(MULTIPLIERS[load]))
            })
        };
        if bits <= LOAD {
            return sum(bit / 8, bits, 1);
        }
        let (mut byte, mut state) = (bit / 8, 0);
        while bits > GROUP {
            state = combine(state, sum(byte, GROUP, MULTIPLIERS.len()) ^ SEED);
            (byte, bits) = (byte + GROUP / 8, bits - GROUP);
        }
        state.wrapping_add(sum(byte, bits, MAX_BITS.min(GROUP) / LOAD))
    }
}

/// Evaluates `$kernel` with the tightest `$hasher` for `$len` letters, on their instruction set.
macro_rules! with_hasher {
    ($letters:expr, $len:expr, |$hasher:ident| $kernel:expr) => {
        match $letters.bits_of($len).div_ceil(LOAD) {
            ..=1 => with_hasher!($letters, $len, LOAD, $hasher, $kernel),
            2 => with_hasher!($letters, $len, 2 * LOAD, $hasher, $kernel),
            3 | 4 => with_hasher!($letters, $len, 4 * LOAD, $hasher, $kernel),
            _ => with_hasher!($letters, $len, usize::MAX, $hasher, $kernel),
        }
    };
    ($letters:expr, $len:expr, $max_bits:expr, $hasher:ident, $kernel:expr) => {
        $letters.isa().vectorize(
            #[inline(always)]
            move || {
                let $hasher = Hasher::<{ $max_bits }>::new($letters, $len);
                $kernel
            },
        )
    };
}

impl Letters {
    /// A hash of the `len` letters from `start` on, whose high bits are the best mixed.
    /// It depends on those letters alone. Do not store it: it may change between releases.
    #[inline(always)]
    pub fn hash(&self, start: usize, len: usize) -> u64 {
        Hasher::<{ usize::MAX }>::new(self, len).hash(start)
    }

    /// Sets `hashes[i]` to the [`Letters::hash`] of the `len` letters at `starts[i]`.
    pub fn hash_each(&self, starts: &[usize], len: usize, hashes: &mut [u64]) {
        if self.bits_of(len) <= LOAD {
            return self.hash_each_masked(starts, !(u64::MAX << self.bits_of(len)), hashes);
        }
        with_hasher!(self, len, |hasher| {
            // Told that the letters are bytes, the compiler leaves out the shifts.
            match hasher.width {
                8 => Hasher { width: 8, ..hasher }.hash_each(starts, hashes),
                _ => hasher.hash_each(starts, hashes),
            }
        });
    }

    /// Sets `hashes[i]` to a hash of the bits under `mask` in the [word](Letters::word_at) at `starts[i]`.
    #[doc(hidden)]
    pub fn hash_each_masked(&self, starts: &[usize], mask: u64, hashes: &mut [u64]) {
        let (bytes, width) = (self.padded_bytes(), self.bits_of(1));
        let load =
            |bit: usize| pod_read_unaligned::<u64>(&bytes[bit / 8..bit / 8 + 8]) >> (bit % 8);
        self.isa().vectorize(
            #[inline(always)]
            move || match mask >> LOAD {
                0 => in_batches(starts, hashes, |start| scramble(load(start * width) & mask)),
                _ => in_batches(starts, hashes, |start| scramble(self.word_at(start) & mask)),
            },
        );
    }
}

impl Sieve {
    /// Every `step`th of `starts` at which the hash of `len` letters may be in the set.
    pub fn scan<'a>(
        &'a self,
        letters: &'a Letters,
        mut starts: Range<usize>,
        step: usize,
        len: usize,
    ) -> impl Iterator<Item = usize> + 'a {
        std::iter::from_fn(move || {
            let (first, end) = (starts.start, starts.end);
            let hit = with_hasher!(letters, len, |hasher| {
                let mut start = first;
                // The processor foresees short steps by itself.
                if letters.bits_of(step) < CACHE_LINE_BITS {
                    while start < end && !self.may_hold(hasher.hash(start)) {
                        start += step;
                    }
                } else {
                    while start < end && !self.may_hold(hasher.hash(start)) {
                        letters.prefetch(start + LOOKAHEAD * step);
                        start += step;
                    }
                }
                start
            });
            starts.start = hit + step;
            (hit < end).then_some(hit)
        })
    }
}
