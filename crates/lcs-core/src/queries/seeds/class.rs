//! Open ranges whose floors are close, such as 20 to 23, share one table with keys of the lowest.
//!
//! A prefilter lets most of the corpus pass unhashed, which halves the time of queries against genomes and prose.

use std::ops::Range;

use lcs_engine::Context;
use packed_text::Letters;
use packed_text::hash::GridSieve;

use super::table::Table;
use crate::queries::results::OpenRange;
use crate::queries::samples::{self, Tally};

/// A sparser prefilter would save nothing.
const MAX_STRIDE: usize = 128;
/// Longer keys take more time to hash than they save in comparisons.
const MAX_KEY_BITS: usize = 896;
/// Keys that are met in vain at one place in this many cost as much as another class.
const PLACES_PER_MISS: usize = 50;
/// Where the prefilter lets many places through at once, it tests them again in groups of this many.
/// A pass over source code gains a fifth.
const GROUP_LEN: usize = 8;

#[derive(Debug)]
pub(super) struct Class {
    floor: usize,
    key_len: usize,
    prefilter: Option<Prefilter>,
    pub(super) table: Table,
}

/// All short keys within the seeds. A match has one at a place of any grid of this stride.
#[derive(Debug)]
struct Prefilter {
    stride: usize,
    sieve: GridSieve,
}

/// Places and the hashes of their keys, with room for the places that a prefilter lets through.
#[derive(Default)]
pub(super) struct Probes {
    pub(super) places: Vec<usize>,
    pub(super) hashes: Vec<u64>,
    opened: Vec<usize>,
}

impl Class {
    /// The classes of `open_ranges`, fitted to the corpus at `places`.
    pub(super) fn all(
        context: &Context<'_>,
        open_ranges: &[OpenRange],
        places: Range<usize>,
    ) -> Vec<Self> {
        let samples = samples::of(places);
        let mut open_ranges = Vec::from_iter(open_ranges);
        open_ranges.sort_by_key(|open| open.floor);
        let (mut rest, mut classes) = (&open_ranges[..], Vec::new());
        while !rest.is_empty() {
            classes.extend(rest.split_off(..class_len(context.letters, rest, &samples)));
        }
        context.workers.map(classes, |open_ranges| Self::of(context, open_ranges, &samples))
    }

    fn of(context: &Context<'_>, open_ranges: &[&OpenRange], samples: &[usize]) -> Self {
        let (floor, ranges) = (
            open_ranges[0].floor,
            Vec::from_iter(open_ranges.iter().map(|open| open.starts.clone())),
        );
        let key_len = floor.min(max_key_len(context.letters));
        let (prefilter, table) = context.workers.join(
            || Prefilter::of(context, &ranges, floor, samples),
            || Table::of(context.workers, context.letters, key_len, &ranges),
        );
        Self { floor, key_len, prefilter, table }
    }

    /// Leaves in `probes` those of `places` at which a key may stand, with their hashes.
    pub(super) fn probe(&self, context: &Context<'_>, places: Range<usize>, probes: &mut Probes) {
        let Probes { places: passed, hashes, opened } = probes;
        passed.clear();
        let Range { start, end } =
            places.start..places.end.min((context.layout.end() + 1).saturating_sub(self.floor));
        match self.prefilter {
            Some(ref prefilter @ Prefilter { stride, ref sieve }) if start < end => {
                // Each place of the grid vouches for the stride that ends with it.
                let first = start + (end - 1 - start) % stride;
                opened.clear();
                sieve.sift(context.letters, first, stride, (end - first).div_ceil(stride), opened);
                for &last in &*opened {
                    let starts = (last + 1).saturating_sub(stride).max(start)..last + 1;
                    prefilter.narrow_down(context.letters, starts, passed);
                }
            }
            _ => passed.extend(start..end),
        }
        hashes.resize(passed.len(), 0);
        context.letters.hash_each(passed, self.key_len, hashes);
        context.letters.isa().vectorize(
            #[inline(always)]
            || self.table.sieve.sift(passed, hashes),
        );
    }
}

fn max_key_len(letters: &Letters) -> usize {
    MAX_KEY_BITS / letters.width() as usize
}

/// How many of `open_ranges`, which are in the order of their floors, make the next class. It takes in
/// higher floors until their keys, which are shorter than they need be, are met too often.
fn class_len(letters: &Letters, open_ranges: &[&OpenRange], samples: &[usize]) -> usize {
    let floor = open_ranges[0].floor;
    let equals = open_ranges.partition_point(|open| open.floor == floor);
    if floor >= max_key_len(letters) || equals == open_ranges.len() {
        return open_ranges.len();
    }
    let (mut tally, mut misses) = (Tally::new(letters, floor, samples), 0);
    for open in open_ranges {
        let met = tally.meet(open.starts.clone());
        misses += if open.floor > floor { met } else { 0 };
        if misses > samples.len() / PLACES_PER_MISS {
            return open_ranges.partition_point(|lower| lower.floor < open.floor);
        }
    }
    open_ranges.len()
}

impl Prefilter {
    /// Shorter keys allow a wider stride, and are met more often. Three quarters of the floor is near
    /// the best for text; where chance alone would meet those, they get longer.
    fn of(
        context: &Context<'_>,
        ranges: &[Range<usize>],
        floor: usize,
        samples: &[usize],
    ) -> Option<Self> {
        let (letters, count) = (context.letters, ranges.iter().map(Range::len).sum::<usize>());
        let rare = context.costs().chance.letters_for((count as f64).log2() + 4.0);
        let key_len = rare.max((3 * floor + 1) / 4).min(floor).min(GridSieve::max_len(letters));
        let stride = (floor + 1 - key_len).min(MAX_STRIDE);
        let mut sieve = GridSieve::new(letters, key_len, count + (stride - 1) * ranges.len());
        sieve.add(letters, ranges.iter().map(|range| range.start..range.end + stride - 1));
        let passing = samples.iter().filter(|&&sample| sieve.may_hold(letters, sample)).count();
        (2 * passing < samples.len()).then_some(Self { stride, sieve })
    }

    /// Appends the `starts` that a place of the grid has let through. Of a wide stride, it leaves out the groups whose
    /// seeds would begin or end with a key that no seed has. Those are most, if the place is in an indentation.
    #[inline]
    fn narrow_down(&self, letters: &Letters, starts: Range<usize>, passed: &mut Vec<usize>) {
        if self.stride < 2 * GROUP_LEN {
            return passed.extend(starts);
        }
        for first in starts.clone().step_by(GROUP_LEN) {
            let group = first..starts.end.min(first + GROUP_LEN);
            let in_each_seed = [group.end - 1, group.start + self.stride - 1];
            if in_each_seed.into_iter().all(|place| self.sieve.may_hold(letters, place)) {
                passed.extend(group);
            }
        }
    }
}
