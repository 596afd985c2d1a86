//! From keys of one length to the parts that have them.

use std::ops::Range;

use lcs_runtime::memory;
use packed_text::hash::scramble;
use packed_text::{Letters, ones};

/// So many parts are copied from a bucket before its size is asked.
const COPIED: usize = 4;

/// The parts of each slot lie together, in its bucket.
#[derive(Debug)]
pub(super) struct Table {
    pub(super) key_len: usize,
    /// Short keys are their own slots.
    is_hashed: bool,
    bits: u32,
    is_used: Vec<u64>,
    starts: Vec<u32>,
    parts: Vec<u32>,
    /// The most parts in a bucket.
    largest: usize,
}

/// Those of so many `count` letters, which fit in a word.
#[inline(always)]
pub(super) fn low_bits(letters: &Letters, count: usize) -> u64 {
    !u64::MAX.unbounded_shl(count as u32 * letters.width())
}

/// The `len` letters at `position`, or their hash if a word does not hold them.
#[inline(always)]
pub(super) fn key_at(letters: &Letters, position: usize, len: usize) -> u64 {
    if len * letters.width() as usize <= 64 {
        letters.word_at(position) & low_bits(letters, len)
    } else {
        letters.hash(position, len)
    }
}

impl Table {
    /// Each of the `keys` comes with its part.
    pub(super) fn new(key_len: usize, width: u32, mut keys: Vec<(u64, u32)>) -> Self {
        let bits = (keys.len().max(1 << 10).ilog2() + 4).min(key_len as u32 * width).min(32);
        let mut table = Self {
            key_len,
            is_hashed: bits < key_len as u32 * width,
            bits,
            is_used: vec![0; (1usize << bits).div_ceil(64)],
            starts: memory::large_zeroed((1 << bits) + 1),
            parts: memory::large_vec(keys.len() + COPIED),
            largest: 0,
        };
        keys.iter_mut().for_each(|(key, _)| *key = table.slot(*key) as u64);
        lce_index::radix_sort(&mut keys, &mut Vec::new(), |&(slot, part)| {
            slot << 32 | u64::from(part)
        });
        keys.dedup();
        for (slot, part) in keys {
            table.is_used[slot as usize / 64] |= 1 << (slot % 64);
            table.starts[slot as usize + 1] += 1;
            table.parts.push(part);
        }
        table.largest = table.starts.iter().copied().max().unwrap_or(0) as usize;
        (1..table.starts.len()).for_each(|slot| table.starts[slot] += table.starts[slot - 1]);
        table.parts.extend([0; COPIED]);
        table
    }

    #[inline(always)]
    fn slot(&self, key: u64) -> usize {
        (if self.is_hashed { scramble(key) >> (64 - self.bits) } else { key }) as usize
    }

    /// Adds those of the `positions` whose buckets are not empty to `met`, with those.
    #[inline(always)]
    pub(super) fn buckets_at(
        &self,
        letters: &Letters,
        positions: Range<usize>,
        met: &mut Vec<(usize, Range<u32>)>,
    ) {
        // One word holds the keys of several positions.
        let (width, spare) = (letters.width(), letters.per_word().checked_sub(self.key_len));
        let (step, mask) =
            spare.map_or((1, u64::MAX), |spare| (spare.max(1), low_bits(letters, self.key_len)));
        let is_used = &self.is_used[..];
        for first in positions.clone().step_by(step) {
            let word = if spare.is_some() {
                letters.word_at(first)
            } else {
                letters.hash(first, self.key_len)
            };
            let slot = |index: usize| self.slot(word >> (index as u32 * width) & mask);
            let (mut used, mut rest) = (0, word);
            for index in 0..step.min(positions.end - first) {
                let slot = self.slot(rest & mask);
                (used, rest) =
                    (used | (is_used[slot / 64] >> (slot % 64) & 1) << index, rest >> width);
            }
            for (index, slot) in ones(used).map(|index| (index, slot(index))) {
                memory::prefetch(&self.starts, slot);
                met.push((first + index, slot as u32..0));
            }
        }
        for (_, bucket) in met {
            *bucket = self.starts[bucket.start as usize]..self.starts[bucket.start as usize + 1];
            memory::prefetch(&self.parts, bucket.start as usize);
        }
    }

    /// The parts in the next `buckets`, each with its position, until there are `enough`.
    #[inline(always)]
    pub(super) fn pairs_in<'p>(
        &self,
        buckets: impl Iterator<Item = (usize, Range<u32>)>,
        enough: usize,
        buffer: &'p mut Vec<(usize, u32)>,
    ) -> &'p [(usize, u32)] {
        buffer.resize(buffer.len().max(enough + self.largest.max(COPIED)), (0, 0));
        let (pairs, all, mut len) = (&mut buffer[..], &self.parts[..], 0);
        for (position, bucket) in buckets {
            let copy = |to: &mut [(usize, u32)], count: usize| {
                let parts = &all[bucket.start as usize..][..count];
                to[..count]
                    .iter_mut()
                    .zip(parts)
                    .for_each(|(pair, &part)| *pair = (position, part));
            };
            if bucket.len() > COPIED {
                copy(&mut pairs[len..], bucket.len())
            } else {
                copy(&mut pairs[len..], COPIED)
            }
            len += bucket.len();
            if len >= enough {
                break;
            }
        }
        &pairs[..len]
    }
}
