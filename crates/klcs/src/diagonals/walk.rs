//! Measuring the matches on one diagonal, for which the counts have raised an alarm.

use std::ops::Range;
use std::sync::PoisonError;

use packed_text::Direction::{Backward, Forward};

use super::{Scan, State};
use crate::ruler::Found;

/// Skipping may meet each mismatch `k + 1` times, so for more than this a window slides instead.
const MAX_SKIPPING_K: usize = 16;

/// A part of a diagonal that lies within one pair of records.
struct Stretch {
    /// Its positions in the first string. Matches start before `last_start`.
    span: Range<usize>,
    last_start: usize,
    diagonal: usize,
}

impl Scan<'_> {
    /// Measures every match that starts in `starts` on one diagonal, record by record.
    pub(super) fn walk(&self, starts: Range<usize>, diagonal: usize, state: &mut State) {
        let (problem, records) = (self.problem, self.problem.text.layout().records());
        let next_record =
            |position: usize| records.get(records.partition_point(|record| record.end <= position));
        state.harvest.extended += 1;
        let mut start =
            starts.start.max(problem.text.layout().string(1).start.saturating_sub(diagonal));
        while let (Some(a), Some(b)) = (next_record(start), next_record(start + diagonal)) {
            start = start.max(a.start).max(b.start.saturating_sub(diagonal));
            // A match that starts more than k letters before the end of a hole ends within it.
            let in_hole = |at: usize| {
                problem.text.layout().holes_in(at..at + 1).first().map_or(0, |hole| hole.end - at)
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
                    self.skip_along(stretch, state)
                } else {
                    self.slide_along(stretch, state)
                }
                start = end;
            }
        }
    }

    /// Reads a window of the wanted length from its end, and moves on past its last `k + 1`th
    /// mismatch. Periodic text raises many alarms, and this passes over most of its letters.
    fn skip_along(&self, Stretch { span, last_start, diagonal }: Stretch, state: &mut State) {
        let (ruler, k) = (&self.problem.ruler, self.problem.k);
        let (mut start, mut level) = (span.start, self.level(span.start));
        while start < last_start && start + level <= span.end {
            let end = start + level;
            if let Some(back) = ruler.mismatches(Backward, [end, end + diagonal], level).nth(k) {
                start = end - back;
            } else {
                let (starts, room) = ([start, start + diagonal], span.end - start);
                let len = ruler.mismatches(Forward, starts, room).nth(k).unwrap_or(room);
                self.offer(Found::new(starts, len), state);
                level = len + 1;
            }
        }
    }

    /// Goes from mismatch to mismatch, and keeps the last `k`.
    fn slide_along(&self, Stretch { span, last_start, diagonal }: Stretch, state: &mut State) {
        let (mut start, mut level) = (span.start, self.level(span.start));
        if span.len() < level {
            return;
        }
        let mismatches =
            self.problem.ruler.mismatches(Forward, [start, start + diagonal], span.len());
        state.window.clear();
        for end in mismatches.map(|offset| span.start + offset).chain([span.end]) {
            if end - start >= level {
                self.offer(Found::new([start, start + diagonal], end - start), state);
                level = end - start + 1;
            }
            state.window.push_back(end);
            if state.window.len() > self.problem.k {
                start = state.window.pop_front().map_or(start, |oldest| oldest + 1);
                if start >= last_start {
                    break;
                }
            }
        }
    }

    fn offer(&self, found: Found, state: &mut State) {
        let mut best = self.best.lock().unwrap_or_else(PoisonError::into_inner);
        *best = found.max(*best);
        state.harvest.best = *best;
    }
}
