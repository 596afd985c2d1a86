//! Looking up a batch in a seed index, which is rebuilt when the floors have outgrown its keys.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use lcs_engine::{Budget, Context, Finder, Stop};
use lcs_runtime::memory;

use super::index::{CROWD, Pass, SeedIndex};
use crate::queries::results::{OpenRange, Results, RoundBounds};

/// What an open position takes at most: its entry, its sieves, and its share of a crowd.
const BYTES_PER_POSITION: usize = 24;
/// However much memory is free, an index has this many positions at most.
const MAX_POSITIONS: usize = 1 << 25;
/// Even a fresh index meets keys in vain. This many nanoseconds of that for each place are free.
const FREE_COST: f64 = 1.0;
const BLOCKS_PER_TASK: usize = 8;

/// The open positions that one index may have.
pub(in crate::queries) fn capacity(context: &Context<'_>) -> usize {
    let bytes = context.tuning.join_memory.unwrap_or(context.memory.alone() / 2);
    (bytes / BYTES_PER_POSITION).clamp(1, MAX_POSITIONS)
}

pub(in crate::queries) struct Searcher<'a> {
    pub(in crate::queries) context: &'a Context<'a>,
    pub(in crate::queries) results: &'a Results<'a>,
    /// The nanoseconds that stale indexes may waste before a suffix array takes over the batch.
    pub(in crate::queries) budget: Budget,
}

/// An index in use.
#[derive(Debug)]
pub(in crate::queries) struct ActiveIndex {
    index: SeedIndex,
    /// What the keys that it meets may still cost.
    credit: usize,
}

impl Searcher<'_> {
    /// Finds the improving matches of `segments` at `starts`, with as many indexes in turn as the memory demands.
    pub(in crate::queries) fn run(
        &self,
        segments: &[usize],
        starts: &[Range<usize>],
        bounds: RoundBounds,
    ) -> Result<(), Stop> {
        let open_ranges = |from, starts: &[Range<usize>]| {
            clip(
                self.results.open_ranges(segments.iter().copied(), RoundBounds { from, ..bounds }),
                starts,
            )
        };
        let (capacity, mut room, mut shares) = (capacity(self.context), 0, Vec::<Vec<_>>::new());
        for Range { mut start, end } in
            open_ranges(bounds.from, starts).into_iter().map(|open| open.starts)
        {
            while start < end {
                if room == 0 {
                    shares.push(Vec::new());
                    room = capacity;
                }
                let len = room.min(end - start);
                shares.last_mut().into_iter().for_each(|share| share.push(start..start + len));
                (start, room) = (start + len, room - len);
            }
        }
        shares.iter().try_for_each(|share| self.search(&mut None, |from| open_ranges(from, share)))
    }

    /// Finds those of all records, with the index of earlier batches while that serves.
    pub(in crate::queries) fn run_standing(
        &self,
        active: &mut Option<ActiveIndex>,
    ) -> Result<(), Stop> {
        let segments = 0..self.results.queries.ranges.len();
        self.search(active, |from| {
            self.results.open_ranges(segments.clone(), RoundBounds { from, ..RoundBounds::ALL })
        })
    }

    /// `open_ranges` gives those that remain once the batch has been searched up to some place.
    fn search(
        &self,
        active: &mut Option<ActiveIndex>,
        open_ranges: impl Fn(usize) -> Vec<OpenRange>,
    ) -> Result<(), Stop> {
        let (mut places, mut granted) = (self.context.scope.sides()[1].clone(), 0);
        loop {
            let ActiveIndex { index, credit } = match active.take() {
                Some(active) if granted == 0 => active,
                spent => match (open_ranges(places.start), spent) {
                    (open_ranges, _) if open_ranges.is_empty() => return Ok(()),
                    // If it is not stale, this corpus just comes close to the queries often.
                    (open_ranges, Some(ActiveIndex { index, .. }))
                        if open_ranges == index.open_ranges() =>
                    {
                        ActiveIndex { index, credit: 2 * granted }
                    }
                    (open_ranges, spent) => {
                        self.budget.spend(spent.map_or(0, |spent| spent.index.cost))?;
                        let index = SeedIndex::of(self.context, open_ranges, places.clone());
                        ActiveIndex { credit: index.cost.max(2 * granted), index }
                    }
                },
            };
            granted = credit + (FREE_COST * places.len() as f64) as usize;
            let left = Budget::new(granted.min(self.budget.left()));
            let reached = self.pass(&index, places.clone(), &left)?;
            *active = Some(ActiveIndex { credit: left.left().min(credit), index });
            let Some(reached) = reached else { return Ok(()) };
            self.budget.spend(granted)?;
            places.start = reached;
        }
    }

    /// If the credit runs out, returns the first place that may not have been searched.
    fn pass(
        &self,
        index: &SeedIndex,
        places: Range<usize>,
        credit: &Budget,
    ) -> Result<Option<usize>, Stop> {
        let Context { workers, meter, journal, tuning, .. } = self.context;
        let (block_len, reached) = (tuning.task_anchors, AtomicUsize::new(usize::MAX));
        let task_len = BLOCKS_PER_TASK * block_len;
        meter.start(places.len())?;
        let passed =
            workers.try_fold(places.len().div_ceil(task_len), Pass::default, |pass, task| {
                let first = places.start + task * task_len;
                let end = places.end.min(first + task_len);
                let searched = (first..end).step_by(block_len).try_for_each(|start| {
                    let block = start..end.min(start + block_len);
                    index
                        .pass(self.context, self.results, block, credit, pass)
                        .inspect_err(|_| _ = reached.fetch_min(start, Relaxed))
                });
                journal.count_solved(Finder::EXTENSION, std::mem::take(&mut pass.compared));
                journal.count_solved(CROWD, std::mem::take(&mut pass.crowds));
                searched.and(meter.advance(end - first))
            });
        journal.count_anchors(places.end.min(reached.load(Relaxed)) - places.start);
        match passed {
            Err(Stop::OverBudget) => Ok(Some(reached.into_inner())),
            passed => passed.map(|_| None),
        }
    }
}

/// The parts of `open_ranges` within `ranges`. Both are in order.
pub(in crate::queries) fn clip(
    open_ranges: Vec<OpenRange>,
    mut ranges: &[Range<usize>],
) -> Vec<OpenRange> {
    let mut clipped = memory::large_vec(ranges.len());
    for open in open_ranges {
        let Range { start, end } = open.starts;
        ranges = &ranges[ranges.iter().take_while(|range| range.end <= start).count()..];
        let overlapping = ranges.iter().take_while(|range| range.start < end);
        clipped.extend(
            overlapping.map(|range| OpenRange {
                starts: range.start.max(start)..range.end.min(end),
                ..open
            }),
        );
    }
    clipped
}
