//! The watch itself: from places of the corpus to matches on the board.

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
use crate::queries::board::{self, Board, Want};

// Costs in nanoseconds of one core.
/// Entering a wanted position, and sorting it into a crowd.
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
/// The directory of wants has an entry for this many positions.
const DIRECTORY_STEP: usize = 32;

pub(in crate::queries) const CROWD: Finder = Finder("crowds");

#[derive(Debug)]
pub(in crate::queries) struct Watch {
    wants: Wants,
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

/// Wants in the order of their positions.
#[derive(Debug)]
struct Wants {
    list: Vec<Want>,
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

impl Watch {
    /// A watch for `wants`, of which there are some, fitted to the corpus at `places`.
    pub(super) fn of(context: &Context<'_>, wants: Vec<Want>, places: Range<usize>) -> Self {
        let cost =
            (POSITION_COST * board::count(&wants) as f64 + context.tuning.round_overhead) as usize;
        let (classes, wants) = (Class::all(context, &wants, places), Wants::new(wants));
        let with_large = |class: Class| {
            let is_large =
                |&bucket: &usize| class.table.bucket(bucket).len() > small_bucket(context);
            let large = (0..class.table.sieve.words.len())
                .filter(is_large)
                .map(|bucket| (bucket, Large::default()))
                .collect();
            (class, large)
        };
        Self { wants, classes: classes.into_iter().map(with_large).collect(), cost }
    }

    pub(super) fn wants(&self) -> &[Want] {
        &self.wants.list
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
            let wanted =
                positions.map(|position| Fragment { position, len: self.wants.at(position).floor });
            Crowd::of(context, &Vec::from_iter(wanted))
        }))
    }

    /// Enters the wanted matches that start at `places`. The keys that are met are paid from `credit`.
    pub(super) fn pass(
        &self,
        context: &Context<'_>,
        board: &Board<'_>,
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
                        memory::prefetch(&self.wants.directory, position / DIRECTORY_STEP);
                        pass.pairs.push((position, place));
                    }
                }
                if pass.pairs.len() >= context.tuning.task_anchors || cost > MAX_UNPAID {
                    pass.compared += pass.pairs.len();
                    credit.spend(
                        std::mem::take(&mut cost)
                            + self.compare_all(context, board, &mut pass.pairs),
                    )?;
                }
            }
            pass.compared += pass.pairs.len();
            credit.spend(cost + self.compare_all(context, board, &mut pass.pairs))?;
        }
        Ok(())
    }

    /// Returns what that has cost.
    fn compare_all(
        &self,
        context: &Context<'_>,
        board: &Board<'_>,
        pairs: &mut Vec<(usize, usize)>,
    ) -> usize {
        let batches = pairs.chunks(BATCH);
        let cost = batches.map(|batch| self.compare_batch(context, board, batch)).sum();
        pairs.clear();
        cost
    }

    /// Each step takes all pairs that are left, and starts loading what the next one reads.
    fn compare_batch(
        &self,
        context: &Context<'_>,
        board: &Board<'_>,
        pairs: &[(usize, usize)],
    ) -> usize {
        let letters = context.letters;
        pairs.iter().for_each(|&(position, _)| self.wants.prefetch(position));
        let (mut wants, mut kept) = ([&self.wants.list[0]; BATCH], 0);
        for (index, &(position, place)) in pairs.iter().enumerate() {
            wants[index] = self.wants.at(position);
            let near = wants[index].floor.min(2 * letters.per_word());
            let equal = letters.common_prefix(position, place, near.min(letters.len() - place));
            kept |= u64::from(equal == near) << index;
        }
        ones(kept).for_each(|index| board.prefetch(wants[index].segment));
        ones(kept).for_each(|index| board.prefetch_leader(wants[index].segment));
        let entering = ones(kept).map(|index| enter(context, board, wants[index], pairs[index]));
        PAIR_COST * pairs.len() + entering.sum::<usize>()
    }
}

/// Enters the match that starts at a pair, if it is wanted. Returns what that has cost.
#[inline]
fn enter(
    context: &Context<'_>,
    board: &Board<'_>,
    want: &Want,
    (position, place): (usize, usize),
) -> usize {
    let Context { letters, layout, extender, journal, .. } = context;
    let Some(theirs) = layout.segment_at(place).filter(|theirs| place + want.floor <= theirs.end)
    else {
        return 0;
    };
    // A match that goes on to the left is entered from there.
    if position > want.starts.start
        && place > theirs.start
        && letters.get(position - 1) == letters.get(place - 1)
    {
        return 0;
    }
    let room = (board.queries.ranges[want.segment].end - position).min(theirs.end - place);
    let len = extender.common(Forward, position, place, room);
    let mut cost = len / letters.per_word();
    if len >= want.floor {
        board.offer(want.segment, position, place, len);
        board.cover(want.segment, position..position + len);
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

impl Wants {
    fn new(list: Vec<Want>) -> Self {
        let mut directory = Vec::new();
        for (index, want) in (0..).zip(&list) {
            directory.resize(want.starts.end.div_ceil(DIRECTORY_STEP), index);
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
    fn at(&self, position: usize) -> &Want {
        let from = &self.list[self.directory[position / DIRECTORY_STEP] as usize..];
        from.iter().find(|want| position < want.starts.end).expect("the position is wanted")
    }
}
