//! Measuring the matches on one diagonal, for which the counts have raised an alarm.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use lcs_engine::Found;
use packed_text::Direction::{Backward, Forward};

use crate::problem::Problem;

/// Skipping may meet each mismatch `k + 1` times, so for more than this a window slides instead.
const MAX_SKIPPING_K: usize = 16;

/// A part of a diagonal that lies within one pair of records.
struct Stretch {
    /// Its positions in the first string. Matches start before `last_start`.
    span: Range<usize>,
    last_start: usize,
    diagonal: usize,
}

pub(super) struct Walker<'a> {
    pub(super) problem: &'a Problem<'a>,
    best: Mutex<Found>,
}

impl<'a> Walker<'a> {
    pub(super) fn new(problem: &'a Problem<'a>) -> Self {
        Self { problem, best: Mutex::default() }
    }

    pub(super) fn best(&self) -> Found {
        *self.best.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The least length of interest from `start` on. A tie is of interest if it is earlier, so that
    /// the result does not depend on the order of the tasks.
    pub(super) fn floor_from(&self, start: usize) -> usize {
        let best = self.best();
        (best.len + usize::from(best.starts()[0] < start)).max(self.problem.best.len + 1)
    }

    /// Measures every match that starts in `starts` on one diagonal, record by record.
    pub(super) fn walk(&self, starts: Range<usize>, diagonal: usize) {
        let (problem, records) = (self.problem, self.problem.context.layout.records());
        let next_record =
            |position: usize| records.get(records.partition_point(|record| record.end <= position));
        let mut start =
            starts.start.max(problem.context.scope.sides()[1].start.saturating_sub(diagonal));
        while let (Some(a), Some(b)) = (next_record(start), next_record(start + diagonal)) {
            start = start.max(a.start).max(b.start.saturating_sub(diagonal));
            // A match that starts more than k letters before the end of a hole ends within it.
            let in_hole = |at: usize| {
                problem.context.layout.holes_in(at..at + 1).first().map_or(0, |hole| hole.end - at)
            };
            let skipped = in_hole(start).max(in_hole(start + diagonal)).saturating_sub(problem.k);
            let end = a.end.min(b.end - diagonal);
            if skipped > 0 && start < starts.end {
                start += skipped;
                continue;
            }
            if start >= starts.end {
                break;
            }
            if start < end {
                let stretch = Stretch { span: start..end, last_start: starts.end, diagonal };
                if problem.k <= MAX_SKIPPING_K {
                    self.skip_along(stretch)
                } else {
                    self.slide_along(stretch)
                }
                start = end;
            }
        }
    }

    /// Reads a window of the wanted length from its end, and moves on past its last `k + 1`th
    /// mismatch. Periodic text raises many alarms, and this passes over most of its letters.
    fn skip_along(&self, Stretch { span, last_start, diagonal }: Stretch) {
        let (ruler, k) = (&self.problem.ruler, self.problem.k);
        let (mut start, mut min_len) = (span.start, self.floor_from(span.start));
        while start < last_start && start + min_len <= span.end {
            let end = start + min_len;
            if let Some(back) = ruler.mismatches(Backward, [end, end + diagonal], min_len).nth(k) {
                start = end - back;
            } else {
                let (starts, room) = ([start, start + diagonal], span.end - start);
                let len = ruler.mismatches(Forward, starts, room).nth(k).unwrap_or(room);
                self.offer(Found::new(starts, len));
                min_len = len + 1;
            }
        }
    }

    /// Goes from mismatch to mismatch, and keeps the last `k`.
    fn slide_along(&self, Stretch { span, last_start, diagonal }: Stretch) {
        let (mut start, mut min_len) = (span.start, self.floor_from(span.start));
        if span.len() < min_len {
            return;
        }
        let mismatches =
            self.problem.ruler.mismatches(Forward, [start, start + diagonal], span.len());
        let mut window = VecDeque::new();
        for end in mismatches.map(|offset| span.start + offset).chain([span.end]) {
            if end - start >= min_len {
                self.offer(Found::new([start, start + diagonal], end - start));
                min_len = end - start + 1;
            }
            window.push_back(end);
            if window.len() > self.problem.k {
                start = window.pop_front().map_or(start, |oldest| oldest + 1);
                if start >= last_start {
                    break;
                }
            }
        }
    }

    fn offer(&self, found: Found) {
        let mut best = self.best.lock().unwrap_or_else(PoisonError::into_inner);
        *best = found.max(*best);
    }
}
