//! The quadratic floor: every alignment of the two strings, at a cost that hardly depends on `k`.
//!
//! Each 16-bit lane follows one diagonal and keeps the number of mismatches in a sliding window,
//! which moves by as many letters as fit in a lane. The window is just short enough to fit in any
//! match that would beat the best so far. The rare diagonals on which a count falls to `k` are then
//! walked. If `k` is too large for 16 bits to tell, all of them are.

mod gram;
mod walk;

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use anchor_join::text::{Chance, Stop};
use packed_text::workers::Workers;

use self::gram::{Gram, LANES, MAX_GRAM};
use crate::problem::{Harvest, Problem};
use crate::ruler::Found;

/// Diagonals in one task, which share the unpacking of the letters.
const TASK_DIAGONALS: usize = 32 * LANES;
/// One step of one lane, in nanoseconds.
const STEP_COST: f64 = 0.15;

/// The time for all diagonals if the best match has about `level` letters, in nanoseconds of one core.
/// The alarms of periodic text can make it several times as long.
pub(crate) fn cost(problem: &Problem<'_>, chance: Chance, level: usize) -> f64 {
    let [a, b] = [0, 1].map(|string| problem.text.layout().string(string).len());
    let diagonals = b + a.min(problem.tuning.diagonal_rows) + LANES;
    STEP_COST * diagonals as f64 * a.div_ceil(Gram::of(problem, chance, level).letters) as f64
}

/// Finds the best match, if it beats the one that is known. `guess` is its likely length.
pub(crate) fn scan(problem: &Problem<'_>, chance: Chance, guess: usize) -> Result<Harvest, Stop> {
    let [first, second] = [0, 1].map(|string| problem.text.layout().string(string));
    // A window has to be filled before it slides, so a task is several windows long.
    let rows = problem.tuning.diagonal_rows.max(4 * guess.max(problem.best.len)).min(first.len());
    let bands = (second.len() + rows).div_ceil(TASK_DIAGONALS);
    let tasks = first.len().div_ceil(rows) * bands;
    problem.meter.start(tasks)?;

    let scan = Scan { problem, chance, best: Mutex::default() };
    // A nanosecond here is about what a letter costs elsewhere.
    let workers = if problem.workers == Workers::Pool {
        Workers::Pool
    } else {
        Workers::for_letters(cost(problem, chance, guess) as usize)
    };
    let states = workers.try_fold(tasks, State::default, |state, task| {
        let start = first.start + task / bands * rows;
        let starts = start..first.end.min(start + rows);
        // A diagonal is the distance between the two copies. The least has just one cell here.
        let least = second.start - (starts.end - 1) + task % bands * TASK_DIAGONALS;
        scan.task(starts, least..(second.end - start).min(least + TASK_DIAGONALS), rows, state);
        problem.meter.advance(1)
    })?;
    let anchors = Harvest { anchors: first.len() + second.len(), ..Harvest::default() };
    Ok(states.iter().map(|state| state.harvest).fold(anchors, Harvest::merge))
}

struct Scan<'a> {
    problem: &'a Problem<'a>,
    chance: Chance,
    best: Mutex<Found>,
}

#[derive(Default)]
struct State {
    harvest: Harvest,
    grams: [Vec<u16>; 2],
    window: VecDeque<usize>,
}

impl Scan<'_> {
    /// The least length of interest from `start` on. A tie is of interest if it is earlier, so that
    /// the result does not depend on the order of the tasks.
    fn level(&self, start: usize) -> usize {
        let best = *self.best.lock().unwrap_or_else(PoisonError::into_inner);
        (best.len + usize::from(best.starts()[0] < start)).max(self.problem.best.len + 1)
    }

    /// Covers the matches that start in `starts` of the first string, on these diagonals.
    fn task(
        &self,
        starts: Range<usize>,
        diagonals: Range<usize>,
        max_window: usize,
        state: &mut State,
    ) {
        let letters = self.problem.text.letters();
        let max_window = max_window.min(u16::MAX.into());
        let span = starts.len() + max_window + 2 * MAX_GRAM;
        let parts = [
            (starts.start, span),
            (starts.start + diagonals.start, span + diagonals.len() + LANES),
        ];
        for (grams, (start, len)) in state.grams.iter_mut().zip(parts) {
            // Lanes past the end of the text keep stale letters, which can only raise a false alarm.
            grams.resize(len, 0);
            let start = start.min(letters.len());
            letters.unpack_grams(start, &mut grams[..len.min(letters.len() - start)]);
        }

        for offset in (0..diagonals.len()).step_by(LANES) {
            // A match holds the window that starts at the first step within it.
            let level = self.level(starts.start);
            if level > self.problem.ceiling {
                return;
            }
            let gram = Gram::of(self.problem, self.chance, level);
            let step = gram.letters;
            let window = (level + 1 - step).min(max_window) / step;
            let steps = (starts.len() - 1).div_ceil(step);
            let least = letters.isa().vectorize(
                #[inline(always)]
                || gram.least_counts(&state.grams[0], &state.grams[1][offset..], window, steps),
            );
            for (diagonal, count) in (diagonals.start + offset..diagonals.end).zip(least) {
                if usize::from(count) <= self.problem.k {
                    self.walk(starts.clone(), diagonal, state);
                }
            }
        }
    }
}
