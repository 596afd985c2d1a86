//! Taking a batch past a watch, and renewing that when it has gone stale.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use lcs_engine::{Budget, Context, Finder, Stop};

use super::index::{CROWD, Pass, Watch};
use crate::queries::board::{Board, Outlook, Want};

/// What a wanted position takes at most: its entry, its sieves, and its share of a crowd.
const BYTES_PER_POSITION: usize = 24;
/// With no limit on memory, a watch has this many positions at most.
const MAX_POSITIONS: usize = 1 << 25;
/// Even a fresh watch meets keys in vain. This many nanoseconds of that for each place are free.
const FREE_COST: f64 = 1.0;
const BLOCKS_PER_TASK: usize = 8;

/// The wanted positions that one watch may have.
pub(in crate::queries) fn capacity(context: &Context<'_>) -> usize {
    let bytes = context.tuning.join_memory.unwrap_or(context.memory.alone() / 2);
    (bytes / BYTES_PER_POSITION).clamp(1, MAX_POSITIONS)
}

pub(in crate::queries) struct Watcher<'a> {
    pub(in crate::queries) context: &'a Context<'a>,
    pub(in crate::queries) board: &'a Board<'a>,
    /// The nanoseconds that stale watches may waste before a suffix array takes over the batch.
    pub(in crate::queries) budget: Budget,
}

/// A watch in use.
#[derive(Debug)]
pub(in crate::queries) struct ActiveWatch {
    watch: Watch,
    /// What the keys that it meets may still cost.
    credit: usize,
}

impl Watcher<'_> {
    /// Finds all that `segments` want at `starts`, with as many watches in turn as the memory demands.
    pub(in crate::queries) fn run(
        &self,
        segments: &[usize],
        starts: &[Range<usize>],
        outlook: Outlook,
    ) -> Result<(), Stop> {
        let wants = |from, starts: &[Range<usize>]| {
            clip(self.board.wants(segments.iter().copied(), Outlook { from, ..outlook }), starts)
        };
        let (capacity, mut room, mut shares) = (capacity(self.context), 0, Vec::<Vec<_>>::new());
        for Range { mut start, end } in
            wants(outlook.from, starts).into_iter().map(|want| want.starts)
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
        shares.iter().try_for_each(|share| self.watch(&mut None, |from| wants(from, share)))
    }

    /// Finds all that any record wants, with the watch of earlier batches while that serves.
    pub(in crate::queries) fn run_standing(
        &self,
        active: &mut Option<ActiveWatch>,
    ) -> Result<(), Stop> {
        let segments = 0..self.board.queries.ranges.len();
        self.watch(active, |from| {
            self.board.wants(segments.clone(), Outlook { from, ..Outlook::ALL })
        })
    }

    /// `wants` gives those that remain once the batch has been searched up to some place.
    fn watch(
        &self,
        active: &mut Option<ActiveWatch>,
        wants: impl Fn(usize) -> Vec<Want>,
    ) -> Result<(), Stop> {
        let (mut places, mut granted) = (self.context.scope.sides()[1].clone(), 0);
        loop {
            let ActiveWatch { watch, credit } = match active.take() {
                Some(active) if granted == 0 => active,
                spent => match (wants(places.start), spent) {
                    (wants, _) if wants.is_empty() => return Ok(()),
                    // If it is not stale, this corpus just comes close to the queries often.
                    (wants, Some(ActiveWatch { watch, .. })) if wants == watch.wants() => {
                        ActiveWatch { watch, credit: 2 * granted }
                    }
                    (wants, spent) => {
                        self.budget.spend(spent.map_or(0, |spent| spent.watch.cost))?;
                        let watch = Watch::of(self.context, wants, places.clone());
                        ActiveWatch { credit: watch.cost.max(2 * granted), watch }
                    }
                },
            };
            granted = credit + (FREE_COST * places.len() as f64) as usize;
            let left = Budget::new(granted.min(self.budget.left()));
            let reached = self.pass(&watch, places.clone(), &left)?;
            *active = Some(ActiveWatch { credit: left.left().min(credit), watch });
            let Some(reached) = reached else { return Ok(()) };
            self.budget.spend(granted)?;
            places.start = reached;
        }
    }

    /// If the credit runs out, returns the first place that may not have been searched.
    fn pass(
        &self,
        watch: &Watch,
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
                    watch
                        .pass(self.context, self.board, block, credit, pass)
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

/// The parts of `wants` within `ranges`. Both are in order.
fn clip(wants: Vec<Want>, mut ranges: &[Range<usize>]) -> Vec<Want> {
    let mut clipped = Vec::with_capacity(ranges.len());
    for want in wants {
        let Range { start, end } = want.starts;
        ranges = &ranges[ranges.iter().take_while(|range| range.end <= start).count()..];
        let overlapping = ranges.iter().take_while(|range| range.start < end);
        clipped.extend(
            overlapping
                .map(|range| Want { starts: range.start.max(start)..range.end.min(end), ..want }),
        );
    }
    clipped
}
