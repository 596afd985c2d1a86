//! The open positions of one class by their keys, with a bucket for each word of its sieve.

use std::ops::Range;

use lcs_runtime::memory;
use lcs_runtime::workers::Workers;
use packed_text::Letters;
use packed_text::hash::Sieve;

/// The entries of this many buckets are sorted within the second-level cache.
const PARTITION_BUCKETS: usize = 1 << 12;
const POSITION_MASK: u64 = (1 << Sieve::FREE_BITS) - 1;
/// The positions that are hashed at a time.
const BLOCK_LEN: usize = 2048;

#[derive(Debug)]
pub(super) struct Table {
    pub(super) sieve: Sieve,
    /// Where each bucket starts, and then where the last one ends.
    starts: Vec<u32>,
    entries: Vec<Entry>,
}

/// A key, above a position.
pub(super) type Entry = u64;

#[inline]
pub(super) fn position(entry: Entry) -> usize {
    (entry & POSITION_MASK) as usize
}

#[inline]
pub(super) fn has_key(entry: Entry, hash: u64) -> bool {
    (entry ^ hash) <= POSITION_MASK
}

impl Table {
    /// Each thread counts its entries by partition, and then writes them to places of its own.
    pub(super) fn of(
        workers: Workers,
        letters: &Letters,
        key_len: usize,
        ranges: &[Range<usize>],
    ) -> Self {
        let count = ranges.iter().map(Range::len).sum();
        let mut sieve = Sieve::with_room(count);
        let (buckets, mut entries) = (sieve.word_count(), memory::large_zeroed::<Entry>(count));
        let (partitions, partition) =
            (buckets.div_ceil(PARTITION_BUCKETS), |hash| sieve.word(hash) / PARTITION_BUCKETS);
        let shares = Vec::from_iter(ranges.chunks(ranges.len().div_ceil(workers.count())));
        let counts = workers.map(shares.clone(), |ranges| {
            let mut counts = vec![0; partitions];
            for_each_block(letters, key_len, ranges, |_, hashes| {
                hashes.iter().for_each(|&hash| counts[partition(hash)] += 1)
            });
            counts
        });
        let (mut unfilled, mut rooms) =
            (&mut entries[..], Vec::from_iter(shares.iter().map(|_| Vec::new())));
        for index in 0..partitions {
            for (rooms, counts) in rooms.iter_mut().zip(&counts) {
                rooms.push(
                    unfilled.split_off_mut(..counts[index]).expect("the counts add up").iter_mut(),
                );
            }
        }
        workers.map(shares.into_iter().zip(rooms).collect(), |(ranges, mut rooms)| {
            for_each_block(letters, key_len, ranges, |positions, hashes| {
                for (&position, &hash) in positions.iter().zip(hashes) {
                    *rooms[partition(hash)].next().expect("it has been counted") =
                        hash & !POSITION_MASK | position as u64;
                }
            });
        });

        let (mut starts, shift) = (memory::large_zeroed::<u32>(buckets + 1), 64 - buckets.ilog2());
        let (mut unsorted, mut offset) = (&mut entries[..], 0);
        let parts = sieve
            .words_mut()
            .chunks_mut(PARTITION_BUCKETS)
            .zip(starts.chunks_mut(PARTITION_BUCKETS));
        let parts = parts.enumerate().map(|(index, (words, starts))| {
            let len = counts.iter().map(|counts| counts[index]).sum();
            offset += len;
            (words, starts, unsorted.split_off_mut(..len).expect("the counts add up"), offset - len)
        });
        workers.map(parts.collect(), |(words, starts, entries, offset)| {
            sort(entries, starts, words, |entry| (entry >> shift) as usize % PARTITION_BUCKETS);
            starts.iter_mut().for_each(|start| *start += offset as u32);
        });
        starts[buckets] = count as u32;
        Self { sieve, starts, entries }
    }

    #[inline]
    pub(super) fn bucket(&self, number: usize) -> &[Entry] {
        &self.entries[self.starts[number] as usize..self.starts[number + 1] as usize]
    }

    /// Starts loading the buckets of `hashes`, so that their cache misses overlap.
    #[inline]
    pub(super) fn prefetch(&self, hashes: &[u64]) {
        let buckets = hashes.iter().map(|&hash| self.sieve.word(hash));
        buckets.clone().for_each(|bucket| memory::prefetch(&self.starts, bucket));
        for bucket in buckets {
            memory::prefetch(&self.entries, self.starts[bucket] as usize);
            memory::prefetch(&self.entries, (self.starts[bucket + 1] as usize).wrapping_sub(1));
        }
    }
}

/// Orders one partition by bucket, and fills in its `starts` and its `words` of the sieve.
fn sort(
    entries: &mut [Entry],
    starts: &mut [u32],
    words: &mut [u64],
    bucket: impl Fn(Entry) -> usize,
) {
    for &entry in &*entries {
        starts[bucket(entry)] += 1;
        words[bucket(entry)] |= Sieve::pattern(entry);
    }
    let mut end = 0;
    for start in &mut *starts {
        end += *start;
        *start = end;
    }
    let unsorted = entries.to_vec();
    for entry in unsorted {
        starts[bucket(entry)] -= 1;
        entries[starts[bucket(entry)] as usize] = entry;
    }
}

/// Hands the positions in `ranges` to `consume`, with the hashes of their keys.
fn for_each_block(
    letters: &Letters,
    key_len: usize,
    ranges: &[Range<usize>],
    mut consume: impl FnMut(&[usize], &[u64]),
) {
    let (mut positions, mut hashes) = (Vec::new(), Vec::new());
    let mut hand_on = |positions: &mut Vec<usize>| {
        hashes.resize(positions.len(), 0);
        letters.hash_each(positions, key_len, &mut hashes);
        consume(positions, &hashes);
        positions.clear();
    };
    for range in ranges {
        for start in range.clone().step_by(BLOCK_LEN) {
            positions.extend(start..range.end.min(start + BLOCK_LEN));
            if positions.len() >= BLOCK_LEN {
                hand_on(&mut positions);
            }
        }
    }
    hand_on(&mut positions);
}
