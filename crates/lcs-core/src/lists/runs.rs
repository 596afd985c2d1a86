//! Maximal matches that start within runs, where a synchronising set has no anchors.
//!
//! Two runs with one root match at every shift by a period. If that aligns their ends, the match may
//! go on, and the ends are its anchors. Any other such match is just the overlap of the runs.

use std::cmp::Reverse;

use lcs_engine::{Found, Pairs, Sink, Stop};
use packed_text::Direction::Backward;
use sync_sets::{Run, Runs};

use super::entries::Entry;
use super::lister::{Anchor, Lister};

pub(super) fn list(lister: &Lister<'_>, runs: &Runs) -> Result<(), Stop> {
    let context = lister.context;
    let batch = &mut Vec::new();
    for group in runs.by_root_and_tail() {
        // A match that reaches past both runs' starts has an earlier anchor.
        let last_letter =
            |run: &Run| Some(Anchor::new(context.member(run.span.end - 1)?, run.span.len()));
        lister.list(&Vec::from_iter(group.into_iter().filter_map(last_letter)), batch)?;
    }

    for group in runs.by_root() {
        let pairs = context.scope.pairs(&group, |run| run.span.start);
        // Within one text, a run also overlaps itself.
        let (Pairs::Across(_, seconds) | Pairs::Among(seconds)) = pairs;
        // Among runs that start at the same phase, the longer has the longer overlaps.
        let mut seconds = seconds.to_vec();
        seconds.sort_by_key(|run| (root_offset(run), Reverse(run.span.len())));
        let phases = Vec::from_iter(seconds.chunk_by(|a, b| root_offset(a) == root_offset(b)));
        for &first in pairs.firsts() {
            lister.collector.take(batch)?;
            let wanted = lister.wanted_from(first.span.start);
            for phase in &phases {
                let reaches = |second: &&&Run| {
                    longest_overlap([first, second]) >= wanted.max(lister.collector.floor())
                };
                phase
                    .iter()
                    .take_while(reaches)
                    .filter(|second| first.span.start <= second.span.start)
                    .try_for_each(|second| list_overlaps(lister, [first, second], wanted, batch))?;
            }
        }
    }
    lister.collector.take(batch)
}

/// The letters before a run's first root.
fn root_offset(run: &Run) -> usize {
    run.first_root - run.span.start
}

/// The first offset in `other` that has the phase at which `leading` starts.
fn offset_in(other: &Run, leading: &Run) -> usize {
    (root_offset(other) + other.period - root_offset(leading)) % other.period
}

fn longest_overlap([a, b]: [&Run; 2]) -> usize {
    let led_by = |leading: &Run, other: &Run| {
        leading.span.len().min(other.span.len() - offset_in(other, leading))
    };
    led_by(a, b).max(led_by(b, a))
}

/// Both runs have at least `wanted` letters.
fn list_overlaps(
    lister: &Lister<'_>,
    runs: [&Run; 2],
    wanted: usize,
    batch: &mut Vec<Entry>,
) -> Result<(), Stop> {
    let (context, period) = (lister.context, runs[0].period);
    lister.collector.expect((runs[0].span.len().max(runs[1].span.len()) - wanted) / period / 2)?;
    let mut floor_from = lister.collector.floor_by_start();
    // An overlap starts with one of the runs, at a place of the other that has the same phase.
    for (leading, other) in [(0, 1), (1, 0)] {
        let first = runs[other].span.start + offset_in(runs[other], runs[leading]);
        for start in (first..runs[other].span.end).step_by(period) {
            let mut starts = [start; 2];
            starts[leading] = runs[leading].span.start;
            let rooms = [0, 1].map(|side| runs[side].span.end - starts[side]);
            let len = rooms[0].min(rooms[1]);
            if len < wanted.max(lister.collector.floor()).max(floor_from(starts[0])) {
                break;
            }
            let can_go_left = starts
                .iter()
                .all(|&start| context.member(start).is_some_and(|member| member.left > 0));
            let goes_left =
                can_go_left && context.letters.common(Backward, starts[0], starts[1], 1) == 1;
            if rooms[0] != rooms[1] && !goes_left {
                lister.collector.push(batch, Found::new(starts, len))?;
                // The batch was handed over, and may have filled the list with ties.
                if batch.is_empty() {
                    floor_from = lister.collector.floor_by_start();
                }
            }
        }
    }
    Ok(())
}
