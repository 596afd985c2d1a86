//! Anchors for matches whose exact piece is periodic, where a synchronising set has none.
//!
//! Continue a run's period in both directions; a *misperiod* is a letter that breaks it. Two copies
//! of the piece lie in runs with one root. If the match aligns a misperiod of one with a misperiod of
//! the other, those are its anchors, and they are among the nearest `k + 1`. If not, every misperiod
//! in it is a mismatch. The match can then slide left by whole periods until both copies start just
//! after a misperiod, and the next roots are its anchors.

use std::collections::BTreeMap;
use std::ops::Range;

use packed_text::Direction::{self, Backward, Forward};
use sync_sets::{Run, Runs};

use crate::problem::Problem;

/// Anchors can be aligned only if they are of the same kind, in runs with the same root.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Root,
    /// Misperiods, with their place in the period.
    Before(usize),
    After(usize),
}

/// Groups of anchors, each in order. If the best matches have `threshold` letters, and an exact
/// piece of one starts within a tau-run, then some best match aligns two anchors of a group.
pub(crate) fn anchors(problem: &Problem<'_>, tau: usize, threshold: usize) -> Vec<Vec<usize>> {
    let (text, k) = (problem.text, problem.k);
    let runs = Runs::find(text.letters(), tau, problem.workers).within_segments(text.layout());
    let mut groups: BTreeMap<(usize, Kind), Vec<usize>> = BTreeMap::new();
    for run in runs.all() {
        let record = problem.ruler.record(run.span.start).expect("runs lie in records");
        let mut add = |kind, anchor| groups.entry((run.root_id, kind)).or_default().push(anchor);
        let phase = |position: usize| {
            (position % run.period + run.period - run.first_root % run.period) % run.period
        };
        // A piece that does not fit in the run passes its end, in both copies.
        let count = if run.span.len() < threshold / (k + 1) { 1 } else { k + 1 };
        let ends = stops(problem, run, &record, Forward, count);
        ends.iter()
            .filter(|&&end| end < record.end)
            .for_each(|&end| add(Kind::After(phase(end)), end));
        if run.span.len() < threshold / (k + 1) {
            continue;
        }
        // The record's start counts as a misperiod for the roots, but is no anchor itself.
        for (spent, &start) in stops(problem, run, &record, Backward, count).iter().enumerate() {
            if start > record.start {
                add(Kind::Before(phase(start - 1)), start - 1);
            }
            if ends[(k - spent).min(ends.len() - 1)] - start >= threshold {
                let root = start + (run.period - phase(start)) % run.period;
                [root, root + run.period].into_iter().for_each(|root| add(Kind::Root, root));
            }
        }
    }
    let in_order = |mut group: Vec<usize>| {
        group.sort_unstable();
        group.dedup();
        group
    };
    groups.into_values().map(in_order).collect()
}

/// The first `count` places at which reading away from the run meets a misperiod or the record's end.
fn stops(
    problem: &Problem<'_>,
    run: &Run,
    record: &Range<usize>,
    direction: Direction,
    count: usize,
) -> Vec<usize> {
    let (Range { start, end }, period) = (run.span.clone(), run.period);
    let (mut position, border) =
        if direction == Forward { (end, record.end) } else { (start, record.start) };
    let mut stops = Vec::new();
    while stops.len() < count {
        // The run itself is the model, from the place with the same phase.
        let model = match direction {
            Forward => start + (position - start) % period,
            Backward => end - (end - position) % period,
        };
        let limit = (run.span.len() - period).min(position.abs_diff(border));
        let equal = problem.ruler.equal(direction, [position, model], limit);
        position = direction.advance(position, equal);
        if position == border {
            stops.push(position);
            break;
        }
        if equal < limit {
            stops.push(position);
            position = direction.advance(position, 1);
        }
    }
    stops
}
