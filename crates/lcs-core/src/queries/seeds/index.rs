//! The index itself: from places of the corpus to the matches that start there.

use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use hashbrown::HashMap;
use lce_index::Fragment;
use lcs_engine::{Budget, Context, Finder, Stop};
use lcs_runtime::memory;
use packed_text::Direction::Forward;
use packed_text::ones;

use super::class::{Class, Probes};
use super::crowd::Crowd;
use super::table::{self, Entry};
use crate::queries::results::{self, OpenRange, Results};

// Costs in nanoseconds of one core.
/// Entering an open position, and sorting it into a crowd.
pub(in crate::queries) const POSITION_COST: f64 = 14.0;
const MEMBER_COST: usize = 100;
/// Looking into a bucket, searching a crowd, and comparing letters with one position.
const BUCKET_COST: usize = 8;
const CROWD_COST: usize = 80;
const PAIR_COST: usize = 12;
/// A thread pays once it owes this much, and else after each block.
const MAX_UNPAID: usize = 1_000_000;
/// Pairs are compared so many at a time, with a bit for each.
const BATCH: usize = 64;
/// The directory of open ranges has an entry for this many positions.
const DIRECTORY_STEP: usize = 32;

pub(in crate::queries) const CROWD: Finder = Finder("crowds");

#[derive(Debug)]
pub(in crate::queries) struct SeedIndex {
    open_ranges: OpenRanges,
    /// With the large buckets of each, by their numbers.
    classes: Vec<(Class, HashMap<usize, Large>)>,
    /// What it has taken to build.
    pub(super) cost: usize,
}

/// A large bucket. Most are never met, so they are not sorted in advance.
#[derive(Debug, Default)]
struct Large {
    spent: AtomicUsize,
    crowd: OnceLock<Crowd>,
}

/// Open ranges in the order of their positions.
#[derive(Debug)]
struct OpenRanges {
    list: Vec<OpenRange>,
    /// The first that ends beyond each step.
    directory: Vec<u32>,
}

/// What one thread needs for a pass, and what it has done.
#[derive(Default)]
pub(super) struct Pass {
    probes: Probes,
    /// Positions of the queries, each with a place that has its key.
    pairs: Vec<(usize, usize)>,
    pub(super) compared: usize,
    pub(super) crowds: usize,
}

impl SeedIndex {
    /// An index for `open_ranges`, of which there are some, fitted to the corpus at `places`.
    pub(super) fn of(
        context: &Context<'_>,
        open_ranges: Vec<OpenRange>,
        places: Range<usize>,
    ) -> Self {
        let cost = (POSITION_COST * results::count(&open_ranges) as f64
            + context.tuning.round_overhead) as usize;
        let (classes, open_ranges) =
            (Class::all(context, &open_ranges, places), OpenRanges::new(open_ranges));
        let with_large = |class: Class| {
            let is_large =
                |&bucket: &usize| class.table.bucket(bucket).len() > small_bucket(context);
            let large = (0..class.table.sieve.word_count())
                .filter(is_large)
                .map(|bucket| (bucket, Large::default()))
                .collect();
            (class, large)
        };
        Self { open_ranges, classes: classes.into_iter().map(with_large).collect(), cost }
    }

    pub(super) fn open_ranges(&self) -> &[OpenRange] {
        &self.open_ranges.list
    }

    /// The crowd of a large bucket, once its entries have been tried as often as sorting them costs.
    fn crowd<'a>(
        &self,
        context: &Context<'_>,
        large: &'a Large,
        bucket: &[Entry],
        hash: u64,
    ) -> Option<&'a Crowd> {
        if large.crowd.get().is_none() {
            let cost = bucket.len()
                + PAIR_COST * bucket.iter().filter(|&&entry| table::has_key(entry, hash)).count();
            if large.spent.fetch_add(cost, Relaxed) + cost < MEMBER_COST * bucket.len() {
                return None;
            }
        }
        Some(large.crowd.get_or_init(|| {
            let positions = bucket.iter().map(|&entry| table::position(entry));
            let seeds = positions
                .map(|position| Fragment { position, len: self.open_ranges.at(position).floor });
            Crowd::of(context, &Vec::from_iter(seeds))
        }))
    }

    /// Enters the improving matches that start at `places`. The keys that are met are paid from `credit`.
    pub(super) fn pass(
        &self,
        context: &Context<'_>,
        results: &Results<'_>,
        places: Range<usize>,
        credit: &Budget,
        pass: &mut Pass,
    ) -> Result<(), Stop> {
        for (class, large) in &self.classes {
            class.probe(context, places.clone(), &mut pass.probes);
            let (Probes { places, hashes, .. }, table) = (&pass.probes, &class.table);
            table.prefetch(hashes);
            let mut cost = BUCKET_COST * places.len();
            for (&place, &hash) in places.iter().zip(hashes) {
                let number = table.sieve.word(hash);
                let bucket = table.bucket(number);
                if bucket.len() > small_bucket(context)
                    && let Some(crowd) = self.crowd(context, &large[&number], bucket, hash)
                {
                    let (room, mut letters) = (
                        context.layout.segment_at(place).map_or(0, |segment| segment.end - place),
                        0,
                    );
                    pass.pairs.extend(
                        crowd
                            .matching(context, place, room, &mut letters)
                            .map(|position| (position, place)),
                    );
                    (cost, pass.crowds) =
                        (cost + CROWD_COST + letters / context.letters.per_word(), pass.crowds + 1);
                } else {
                    for position in bucket
                        .iter()
                        .filter(|&&entry| table::has_key(entry, hash))
                        .map(|&entry| table::position(entry))
                    {
                        context.letters.prefetch(position);
                        memory::prefetch(&self.open_ranges.directory, position / DIRECTORY_STEP);
                        pass.pairs.push((position, place));
                    }
                }
                if pass.pairs.len() >= context.tuning.task_anchors || cost > MAX_UNPAID {
                    pass.compared += pass.pairs.len();
                    credit.spend(
                        std::mem::take(&mut cost)
                            + self.compare_all(context, results, &mut pass.pairs),
                    )?;
                }
            }
            pass.compared += pass.pairs.len();
            credit.spend(cost + self.compare_all(context, results, &mut pass.pairs))?;
        }
        Ok(())
    }

    /// Returns what that has cost.
    fn compare_all(
        &self,
        context: &Context<'_>,
        results: &Results<'_>,
        pairs: &mut Vec<(usize, usize)>,
    ) -> usize {
        let batches = pairs.chunks(BATCH);
        let cost = batches.map(|batch| self.compare_batch(context, results, batch)).sum();
        pairs.clear();
        cost
    }

    /// Each step takes all pairs that are left, and starts loading what the next one reads.
    fn compare_batch(
        &self,
        context: &Context<'_>,
        results: &Results<'_>,
        pairs: &[(usize, usize)],
    ) -> usize {
        let letters = context.letters;
        pairs.iter().for_each(|&(position, _)| self.open_ranges.prefetch(position));
        let (mut open_ranges, mut kept) = ([&self.open_ranges.list[0]; BATCH], 0);
        for (index, &(position, place)) in pairs.iter().enumerate() {
            open_ranges[index] = self.open_ranges.at(position);
            let near = open_ranges[index].floor.min(2 * letters.per_word());
            let equal = letters.common_prefix(position, place, near.min(letters.len() - place));
            kept |= u64::from(equal == near) << index;
        }
        ones(kept).for_each(|index| results.prefetch(open_ranges[index].segment));
        ones(kept).for_each(|index| results.prefetch_best(open_ranges[index].segment));
        let entering =
            ones(kept).map(|index| enter(context, results, open_ranges[index], pairs[index]));
        PAIR_COST * pairs.len() + entering.sum::<usize>()
    }
}

/// Enters the match that starts at a pair, if it reaches the floor. Returns what that has cost.
#[inline]
fn enter(
    context: &Context<'_>,
    results: &Results<'_>,
    open: &OpenRange,
    (position, place): (usize, usize),
) -> usize {
    let Context { letters, layout, extender, journal, .. } = context;
    let Some(theirs) = layout.segment_at(place).filter(|theirs| place + open.floor <= theirs.end)
    else {
        return 0;
    };
    // A match that goes on to the left is entered from there.
    if position > open.starts.start
        && place > theirs.start
        && letters.get(position - 1) == letters.get(place - 1)
    {
        return 0;
    }
    let room = (results.queries.ranges[open.segment].end - position).min(theirs.end - place);
    let len = extender.common(Forward, position, place, room);
    let mut cost = len / letters.per_word();
    if len >= open.floor {
        results.offer(open.segment, position, place, len);
        results.cover(open.segment, position..position + len);
        journal.note_match(len, Finder::EXTENSION);
        cost += PAIR_COST;
    }
    cost
}

/// Larger buckets may become crowds.
#[inline]
fn small_bucket(context: &Context<'_>) -> usize {
    context.tuning.direct_pairs * 3 / 8
}

impl OpenRanges {
    fn new(list: Vec<OpenRange>) -> Self {
        let mut directory = memory::large_vec(
            list.last().map_or(0, |last| last.starts.end.div_ceil(DIRECTORY_STEP)),
        );
        for (index, open) in (0..).zip(&list) {
            directory.resize(open.starts.end.div_ceil(DIRECTORY_STEP), index);
        }
        Self { list, directory }
    }

    /// Starts loading the one that has `position`.
    #[inline]
    fn prefetch(&self, position: usize) {
        memory::prefetch(&self.list, self.directory[position / DIRECTORY_STEP] as usize);
    }

    /// The one that has `position`.
    #[inline]
    fn at(&self, position: usize) -> &OpenRange {
        let from = &self.list[self.directory[position / DIRECTORY_STEP] as usize..];
        from.iter()
            .find(|open| position < open.starts.end)
            .expect("the position is in an open range")
    }
}
