//! How often pieces of one length occur in some ranges of the text, estimated from a sample.

use std::ops::Range;

use hashbrown::HashTable;
use packed_text::Letters;
use packed_text::hash::scramble;

pub(super) struct Frequencies<'a> {
    letters: &'a Letters,
    pub(super) piece_len: usize,
    /// One position in this many is counted.
    resolution: usize,
    /// The top half of a hash, and its count. A collision only makes a piece seem commoner.
    counts: HashTable<(u32, u32)>,
}

impl<'a> Frequencies<'a> {
    /// Different seeds count different positions.
    pub(super) fn of(
        letters: &'a Letters,
        ranges: &[Range<usize>],
        piece_len: usize,
        resolution: usize,
        seed: u64,
    ) -> Self {
        let (mut starts, mut skip) = (Vec::new(), 0);
        for range in ranges.iter().filter(|range| range.len() >= piece_len) {
            let (mut start, end) = (range.start + skip, range.end + 1 - piece_len);
            while start < end {
                starts.push(start);
                // Even steps would see only one phase of a periodic text.
                let random = scramble(scramble(start as u64 ^ seed).rotate_left(32)) >> 32;
                start += 1 + ((random * (2 * resolution as u64 - 1)) >> 32) as usize;
            }
            skip = start - end;
        }
        let (mut hashes, mut counts) =
            (vec![0; starts.len()], HashTable::with_capacity(starts.len()));
        letters.hash_each(&starts, piece_len, &mut hashes);
        for tag in hashes.into_iter().map(|hash| (hash >> 32) as u32) {
            counts
                .entry(spread(tag), |count: &(u32, u32)| count.0 == tag, |count| spread(count.0))
                .or_insert((tag, 0))
                .get_mut()
                .1 += 1;
        }
        Self { letters, piece_len, resolution, counts }
    }

    /// That of the piece at `start`.
    #[inline]
    pub(super) fn at(&self, start: usize) -> usize {
        let tag = (self.letters.hash(start, self.piece_len) >> 32) as u32;
        self.counts
            .find(spread(tag), |count| count.0 == tag)
            .map_or(0, |count| count.1 as usize * self.resolution)
    }
}

/// The table takes its bits from both ends of a hash.
#[inline]
fn spread(tag: u32) -> u64 {
    u64::from(tag) << 32 | u64::from(tag)
}
