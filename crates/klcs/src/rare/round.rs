//! Passes over ever fewer regions, and what becomes of the rest.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use lcs_engine::{Distinct, Found, Sampled, Sampler, Sampling, Stop};

use super::frequencies::Frequencies;
use super::pieces::{Choice, Chooser};
use super::planes::Planes;
use super::regions::{Regions, add_region, letters_in, segments_in, whole};
use super::survey::{self, Pass};
use super::verify::{State, Verifier};
use crate::diagonals;
use crate::problem::Problem;
use crate::shrunk::{self, Solve};

/// A pass counts the pieces of the other string at one position in this many, or at this many
/// positions if that is finer.
const RESOLUTION: usize = 64;
const MIN_SAMPLES: usize = 1 << 16;

/// Finds the best match if it has `threshold` letters, two or more. `solve` gets the windows that stay hard.
pub(crate) fn round(
    problem: &mut Problem<'_>,
    threshold: usize,
    solve: Solve<'_>,
) -> Result<(), Stop> {
    let next_pass = |problem: &Problem<'_>, regions: &Regions, window| {
        let scan =
            diagonals::cost_of(problem, regions.each_ref().map(|side| letters_in(side)), window);
        survey::best_pass(problem, regions, window).filter(|pass| pass.cost < scan)
    };
    round_with(problem, threshold, next_pass, solve)
}

pub(super) fn round_with(
    problem: &mut Problem<'_>,
    threshold: usize,
    next_pass: impl Fn(&Problem<'_>, &Regions, usize) -> Option<Pass>,
    solve: Solve<'_>,
) -> Result<(), Stop> {
    let context = problem.context;
    let (mut regions, mut planes, mut stalls) = (whole(problem, threshold), None, 0);
    let window = |problem: &Problem<'_>| threshold.max(problem.best.len + 1);
    // A pass stalls if nine tenths of its letters stay hard. After two of those, `solve` takes over.
    while stalls < 2
        && let Some(pass) = next_pass(problem, &regions, window(problem))
    {
        let (window, before) = (window(problem), letters_in(&regions[pass.side]));
        let method = format!(
            "rare pieces of {} in {before} letters of string {}",
            pass.piece_len,
            pass.side + 1
        );
        regions[pass.side] = context.round(window, method, || {
            let planes = planes.get_or_insert_with(|| Planes::of(context.letters, context.workers));
            let (best, hard) = run_pass(problem, planes, &regions, window, pass)?;
            problem.improve(best);
            Ok(hard)
        })?;
        regions.iter_mut().for_each(|side| side.retain(|region| region.len() > problem.best.len));
        stalls += usize::from(10 * letters_in(&regions[pass.side]) > 9 * before);
    }
    drop(planes);
    if regions.iter().all(|side| !side.is_empty()) {
        for side in &mut regions {
            let mut seen = Distinct::default();
            side.retain(|region| seen.insert(context.text, region, 0));
        }
        let lengths = window(problem)..=problem.ceiling;
        let work = || {
            shrunk::search(problem, &regions, lengths, solve).map(|found| problem.improve(found))
        };
        context.round(threshold, "windows without rare pieces", work)?;
    }
    Ok(())
}

/// The best match through the chosen pieces, and the regions of the hard windows.
fn run_pass(
    problem: &Problem<'_>,
    planes: &Planes,
    regions: &Regions,
    window: usize,
    pass: Pass,
) -> Result<(Found, Vec<Range<usize>>), Stop> {
    let context = problem.context;
    let mut segments = regions.each_ref().map(|side| segments_in(problem, side));
    let others = &segments[1 - pass.side];
    let resolution = (letters_in(others) / MIN_SAMPLES).clamp(1, RESOLUTION);
    let frequencies = Frequencies::of(context.letters, others, pass.piece_len, resolution, 0);
    let chooser = Chooser {
        layout: context.layout,
        frequencies: &frequencies,
        max_frequency: pass.max_frequency,
        window,
        needed: problem.k + 1,
    };
    let (chosen, hard) = choose(problem, chooser, &regions[pass.side])?;
    drop(frequencies);

    let count: usize = chosen.iter().map(|word| word.count_ones() as usize).sum();
    let spacing = letters_in(&segments[pass.side]).max(1) as f64 / count.max(1) as f64;
    let sampling = Sampling {
        sampler: Sampler::Chosen { side: pass.side, positions: chosen, spacing },
        key_len: pass.piece_len,
    };
    let ranges = segments.each_mut().map(std::mem::take).concat();
    // Matches somewhat below the threshold are worth coming across.
    let floor = (problem.best.len + 1).max(window * 3 / 4);
    let verifier =
        Verifier { problem, planes, piece_len: pass.piece_len, floor, min_len: floor.into() };
    let anchors = Sampled::new(context, context.scope.only(&ranges), &sampling, 0);
    let states = anchors.join(|state: &mut State, batch| {
        verifier.solve_all(batch.groups().iter(), batch.groups().positions(), state)
    })?;
    Ok((states.iter().map(|state| state.best).max().unwrap_or_default(), hard))
}

/// A bit for each position, set where a chosen piece starts; and the regions of the hard windows.
fn choose(
    problem: &Problem<'_>,
    chooser: Chooser<'_>,
    regions: &[Range<usize>],
) -> Result<(Vec<u64>, Vec<Range<usize>>), Stop> {
    let (context, window) = (problem.context, chooser.window);
    // A task takes the windows that start in its share of the text.
    let share = (16 * context.tuning.task_anchors).max(16 * window);
    let chosen = Vec::from_iter((0..context.letters.len().div_ceil(64)).map(|_| AtomicU64::new(0)));
    let tasks = Vec::from_iter((0..context.letters.len()).step_by(share));
    context.meter.start(tasks.len())?;
    let hard = context.workers.map(tasks, |from| {
        let mut choice = Choice::default();
        let later = &regions[regions.partition_point(|region| region.end <= from)..];
        for region in later.iter().take_while(|region| region.start < from + share) {
            let span = region.start.max(from)..region.end.min(from + share - 1 + window);
            if span.len() >= window {
                chooser.choose(span, &mut choice);
            }
        }
        choice
            .anchors
            .iter()
            .for_each(|&start| _ = chosen[start / 64].fetch_or(1 << (start % 64), Relaxed));
        context.meter.advance(1).map(|()| choice.hard)
    });
    let mut merged = Vec::new();
    for region in hard.into_iter().collect::<Result<Vec<_>, _>>()?.into_iter().flatten() {
        add_region(&mut merged, region.start..region.end + 1 - window, window);
    }
    Ok((chosen.into_iter().map(AtomicU64::into_inner).collect(), merged))
}
