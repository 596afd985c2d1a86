//! A scan of every alignment of the two strings, at a cost that hardly depends on `k`.
//!
//! Each 16-bit lane follows one diagonal and keeps the number of mismatches in a sliding window,
//! which moves by as many letters as fit in a lane. The window is just short enough to fit in any
//! match that would beat the best so far. The rare diagonals on which a count falls to `k` are then
//! walked. If `k` is too large for 16 bits to tell, all of them are.

use std::ops::Range;

use lcs_engine::{Finder, Found, Stop};
use lcs_runtime::workers::Workers;

use super::gram::{Gram, Kept, LANES, MAX_GRAM};
use super::walk::Walker;
use crate::problem::Problem;

/// Diagonals in one task, which share the unpacking of the letters.
const TASK_DIAGONALS: usize = 32 * LANES;
/// One step of one lane, in nanoseconds.
const STEP_COST: f64 = 0.15;

/// The time for all diagonals if the best match has about `len` letters, in nanoseconds of one core.
/// The alarms of periodic text can make it several times as long.
pub(crate) fn cost(problem: &Problem<'_>, len: usize) -> f64 {
    cost_of(problem, problem.context.scope.sides().map(|side| side.len()), len)
}

/// The same for strings of `a` and `b` letters.
pub(crate) fn cost_of(problem: &Problem<'_>, [a, b]: [usize; 2], len: usize) -> f64 {
    let diagonals = b + rows_per_task(problem, [a, b], len) + LANES;
    STEP_COST * diagonals as f64 * a.div_ceil(Gram::of(problem, len).letters) as f64
}

/// A task's diagonals stick out of the second string by as many letters as it has rows, so a short
/// second string gets low tasks. But a window has to be filled before it slides, so a task is several
/// windows high.
fn rows_per_task(problem: &Problem<'_>, [a, b]: [usize; 2], len: usize) -> usize {
    problem.context.tuning.task_anchors.div_ceil(2).min(b / 4 + LANES).max(4 * len).min(a)
}

/// Finds the best match, if it beats the one that is known. `guess` is its likely length.
pub(crate) fn scan(problem: &Problem<'_>, guess: usize) -> Result<Found, Stop> {
    let (context, [first, second]) = (problem.context, problem.context.scope.sides());
    let rows = rows_per_task(problem, [first.len(), second.len()], guess.max(problem.best.len));
    let bands = (second.len() + rows).div_ceil(TASK_DIAGONALS);
    let tasks = first.len().div_ceil(rows) * bands;
    context.meter.start(tasks)?;

    context.journal.count_anchors(first.len() + second.len());

    let walker = Walker::new(problem);
    // A nanosecond here is about what a letter costs elsewhere.
    let workers = if context.workers == Workers::Pool {
        Workers::Pool
    } else {
        Workers::for_letters(cost(problem, guess) as usize)
    };
    workers.try_fold(tasks, Default::default, |scratch, task| {
        let start = first.start + task / bands * rows;
        let starts = start..first.end.min(start + rows);
        // A diagonal is the distance between the two copies. The least has just one cell here.
        let least = second.start - (starts.end - 1) + task % bands * TASK_DIAGONALS;
        let diagonals = least..(second.end - start).min(least + TASK_DIAGONALS);
        context
            .journal
            .count_solved(Finder::EXTENSION, scan_task(&walker, starts, diagonals, rows, scratch));
        context.meter.advance(1)
    })?;
    Ok(walker.best())
}

/// Covers the matches that start in `starts` of the first string, on these diagonals.
/// Returns how many of them it has walked.
fn scan_task(
    walker: &Walker<'_>,
    starts: Range<usize>,
    diagonals: Range<usize>,
    max_window: usize,
    (grams, kept): &mut ([Vec<u16>; 2], Vec<Kept>),
) -> usize {
    let (problem, letters, mut walked) = (walker.problem, walker.problem.context.letters, 0);
    let max_window = max_window.min(u16::MAX.into());
    let span = starts.len() + max_window + 2 * MAX_GRAM;
    let parts =
        [(starts.start, span), (starts.start + diagonals.start, span + diagonals.len() + LANES)];
    for (grams, (start, len)) in grams.iter_mut().zip(parts) {
        // Lanes past the end of the text keep stale letters, which can only raise a false alarm.
        grams.resize(len, 0);
        let start = start.min(letters.len());
        letters.unpack_grams(start, &mut grams[..len.min(letters.len() - start)]);
    }

    for offset in (0..diagonals.len()).step_by(LANES) {
        // A match holds the window that starts at the first step within it.
        let min_len = walker.floor_from(starts.start);
        if min_len > problem.ceiling {
            break;
        }
        let gram = Gram::of(problem, min_len);
        let step = gram.letters;
        let window = (min_len + 1 - step).min(max_window) / step;
        let steps = (starts.len() - 1).div_ceil(step);
        let least = letters.isa().vectorize(
            #[inline(always)]
            || gram.least_counts(&grams[0], &grams[1][offset..], window, steps, kept),
        );
        for (diagonal, count) in (diagonals.start + offset..diagonals.end).zip(least) {
            if usize::from(count) <= problem.k {
                walker.walk(starts.clone(), diagonal);
                walked += 1;
            }
        }
    }
    walked
}
