//! Settling the open windows, with a table of the distinct ones.
//!
//! A window that is marked need not be looked at: its earliest copy is never marked, and stands in
//! for it. And where one window equals another, the next ones mostly do too, and are marked at once.
//! So repetitive text is passed over in long strides, and only distinct windows take memory. If they
//! take too much, each pass has a range of the hashes.

use std::ops::Range;

use lcs_engine::{Budget, Finder, Rolling, Stop, Windows};
use packed_text::Direction::Forward;
use smallvec::SmallVec;

use super::marks::{Marks, STRIDE};
use super::table::{Table, Verdict};

pub(crate) const TABLE: Finder = Finder("table of windows");
pub(crate) const ROLLED: Finder = Finder("table of rolled windows");

/// The windows whose slots are on their way from memory at one time.
const BLOCK: usize = 16;
/// A task has this many windows for each anchor of a join's task.
const WINDOWS_PER_ANCHOR: usize = 16;
/// Hashing each window afresh is quicker than rolling while it has up to this many bits, times
/// `Tuning::direct_pairs`. That factor is there so that tests can shrink the limit.
const HASHED_BITS_PER_PAIR: usize = 48;
/// The table needs a byte for this many open windows, or it could take hundreds of passes.
const WINDOWS_PER_BYTE: usize = 4;
/// A thread charges the windows that it has added once they are one in this many of those that the
/// table has room for, or [`MAX_UNCHARGED`].
const UNCHARGED_SHARE: usize = 64;
const MAX_UNCHARGED: usize = 1024;

/// Marks each window that is `open` and has an earlier copy that is.
pub(super) fn settle(marks: &Marks<'_>, open: &Windows) -> Result<(), Stop> {
    let (context, count) = (marks.context, open.count_without(&marks.later));
    if count == 0 {
        return Ok(());
    }
    context.memory.check(count / WINDOWS_PER_BYTE)?;
    let bytes = context.tuning.join_memory.unwrap_or(context.memory.for_join());
    // A quarter of the slots stays empty, and more for what the threads have not charged yet.
    let room = count.min(bytes / size_of::<u64>() * 3 / 4).max(1);
    let max_uncharged = (room / UNCHARGED_SHARE).clamp(1, MAX_UNCHARGED);
    let slots = room * 4 / 3 + (max_uncharged + BLOCK) * context.workers.count() + 1;
    let mut table = Table::new(slots, context.letters.len());

    let (mut first, mut last_offset) = (0, u64::MAX);
    loop {
        let last = last_offset.saturating_add(first);
        let pass = Pass {
            marks,
            open,
            table: &table,
            hashes: (first, last),
            room: Budget::new(room),
            max_uncharged,
        };
        match pass.run() {
            Ok(()) if last == u64::MAX => return Ok(()),
            Ok(()) => first = last + 1,
            Err(Stop::OverBudget) if last_offset > 0 => last_offset /= 2,
            Err(stop) => return Err(stop),
        }
        table.clear();
    }
}

struct Pass<'a> {
    marks: &'a Marks<'a>,
    open: &'a Windows,
    table: &'a Table,
    /// The first and the last of its hashes.
    hashes: (u64, u64),
    /// The windows that the table may still take, and how many a thread may add before it charges them.
    room: Budget,
    max_uncharged: usize,
}

#[derive(Default)]
struct State {
    added: usize,
    visited: usize,
    /// Windows that are known to equal those at some distance, and that distance.
    matched: (Range<usize>, usize),
}

impl Pass<'_> {
    fn run(&self) -> Result<(), Stop> {
        let context = self.marks.context;
        let sources = &self.marks.sources;
        context.meter.start(context.layout.end())?;
        self.sweep(sources.clone(), true)?;
        self.sweep(0..sources.start, false)?;
        self.sweep(sources.end..context.layout.end(), false)
    }

    /// Looks up the pending windows of `side`. New ones are added to the table if they `may_enter`.
    fn sweep(&self, side: Range<usize>, may_enter: bool) -> Result<(), Stop> {
        let (context, len) = (self.marks.context, self.marks.len);
        let rolls = len.saturating_mul(context.letters.width() as usize)
            > HASHED_BITS_PER_PAIR * context.tuning.direct_pairs;
        // Starting to roll costs a window's length, so tasks are longer.
        let task_len = (WINDOWS_PER_ANCHOR * context.tuning.task_anchors).max(4 * len);
        let swept = context.workers.try_fold(
            side.len().div_ceil(task_len),
            State::default,
            |state, task| {
                let first = side.start + task * task_len;
                let task = first..side.end.min(first + task_len);
                for segment in context.layout.segments_in(task.clone()) {
                    let starts = segment.start.max(task.start)
                        ..(segment.end + 1).saturating_sub(len).min(task.end);
                    let Some(first) = self.first_pending(starts.clone()) else { continue };
                    let (mut starts, end) = (first..starts.end, segment.end);
                    if rolls {
                        let hashed = Rolling::new(len).hashes(context.letters, starts);
                        self.visit_all(
                            hashed.filter(|&(start, _)| self.is_pending(start)),
                            end,
                            may_enter,
                            state,
                        )?;
                    } else {
                        let hashed = std::iter::from_fn(|| {
                            let start = self.first_pending(starts.clone())?;
                            starts.start = start + 1;
                            Some((start, context.letters.hash(start, len)))
                        });
                        self.visit_all(hashed, end, may_enter, state)?;
                    }
                }
                context.journal.count_solved(
                    if rolls { ROLLED } else { TABLE },
                    std::mem::take(&mut state.visited),
                );
                context.meter.advance(task.len())
            },
        );
        swept.map(drop)
    }

    #[inline]
    fn first_pending(&self, starts: Range<usize>) -> Option<usize> {
        self.open.first_without(&self.marks.later, starts)
    }

    #[inline]
    fn is_pending(&self, start: usize) -> bool {
        self.open.has(start) && !self.marks.later.has(start)
    }

    /// The `windows`, each with its hash, are of one segment that has this `end`.
    #[inline]
    fn visit_all(
        &self,
        windows: impl Iterator<Item = (usize, u64)>,
        end: usize,
        may_enter: bool,
        state: &mut State,
    ) -> Result<(), Stop> {
        let mut windows =
            windows.filter(|window| (self.hashes.0..=self.hashes.1).contains(&window.1));
        let mut block = SmallVec::<[_; BLOCK]>::new();
        loop {
            block.extend(
                windows.by_ref().take(BLOCK).inspect(|window| self.table.prefetch(window.1)),
            );
            if block.is_empty() {
                return Ok(());
            }
            for window in block.drain(..).filter(|window| !self.marks.later.has(window.0)) {
                let judge = |other| self.judge(window.0..end, other, &mut state.matched);
                state.added += usize::from(self.table.visit(window, may_enter, judge));
                state.visited += 1;
            }
            if state.added >= self.max_uncharged {
                self.room.spend(std::mem::take(&mut state.added))?;
            }
        }
    }

    /// Compares the window at the start of `letters` with the `other`, and marks what that shows.
    #[inline]
    fn judge(
        &self,
        letters: Range<usize>,
        other: usize,
        matched: &mut (Range<usize>, usize),
    ) -> Verdict {
        let (marks, context, start) = (self.marks, self.marks.context, letters.start);
        let distance = other.wrapping_sub(start);
        if !(matched.0.contains(&start) && matched.1 == distance) {
            let room = context.member(other).map_or(0, |member| member.right).min(letters.len());
            let limit = room.min(marks.len + marks.len.max(STRIDE));
            let shared = context.extender.common(Forward, start, other, limit);
            if shared < marks.len {
                return Verdict::Different;
            }
            *matched = (start..start + shared + 1 - marks.len, distance);
            marks.mark([start, other], matched.0.len());
        }
        if marks.rank(start) < marks.rank(other) { Verdict::Replace } else { Verdict::Keep }
    }
}
