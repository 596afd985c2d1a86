//! The anchors of runs.
//!
//! Continue a run's period in both directions; a *misperiod* is a letter that breaks it. Two copies
//! of the piece lie in runs with one root. If the match aligns a misperiod of one with a misperiod of
//! the other, those are its anchors, and they are among the nearest `k + 1`. If not, every misperiod
//! in it is a mismatch. The match can then slide left by whole periods until both copies start just
//! after a misperiod, and the next roots are its anchors.

use std::collections::BTreeMap;
use std::ops::Range;

use lcs_engine::Found;
use packed_text::Direction::{self, Backward, Forward};
use smallvec::SmallVec;
use sync_sets::{Run, Runs};

use super::classes::{Misperiod, Splitter, in_order};
use crate::problem::Problem;

/// Hashing and sorting one block of a misperiod, in nanoseconds.
const ENTRY_COST: usize = 100;

/// The best match through the first roots of each string's longest runs. Where runs abound it is
/// nearly the answer, and knowing it spares the comparison of all shorter ones.
pub(crate) fn through_longest_runs(problem: &Problem<'_>, runs: &Runs) -> Found {
    let matches = runs.by_root().into_iter().filter_map(|group| {
        let sides = problem.context.scope.split(&group, |run| run.span.start);
        let root = |side: &[&Run]| Some(side.iter().max_by_key(|run| run.span.len())?.first_root);
        Some(problem.ruler.extend([root(sides[0])?, root(sides[1])?], problem.k))
    });
    matches.max().unwrap_or_default()
}

/// The anchors of runs. If the best matches have `threshold` letters, and an exact piece of one
/// starts within a run, then some best match aligns two anchors of one group.
pub(crate) struct Anchors {
    threshold: usize,
    /// For the roots, a nearly periodic stretch is as good as any shorter one of its kind. So only the
    /// length and the first root of the longest are kept.
    stretches: BTreeMap<StretchKind, (usize, usize)>,
    /// The groups of misperiods before and after runs, by the root's number and the place in the period.
    before: BTreeMap<(usize, usize), Vec<Misperiod>>,
    after: BTreeMap<(usize, usize), Vec<Misperiod>>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct StretchKind {
    root_id: usize,
    period: usize,
    side: usize,
    /// The letters before its first root.
    root_offset: usize,
    misperiods: usize,
}

impl Anchors {
    pub(crate) fn of(problem: &Problem<'_>, runs: &Runs, threshold: usize) -> Self {
        let (before, after) = Default::default();
        let mut anchors = Self { threshold, stretches: BTreeMap::new(), before, after };
        runs.all().iter().for_each(|run| anchors.add(problem, run));
        anchors
    }

    fn add(&mut self, problem: &Problem<'_>, run: &Run) {
        let (k, period) = (problem.k, run.period);
        let record = problem.ruler.record(run.span.start).expect("runs lie in records");
        let phase =
            |position: usize| (position % period + period - run.first_root % period) % period;
        let [starts, ends] = [Backward, Forward].map(|side| stops(problem, run, &record, side));
        let misperiod = |position: usize, nearer: usize, own: &[usize], opposite: &[usize]| {
            let distances = |stops: &[usize]| {
                stops.iter().take(k + 1 - nearer).map(|stop| stop.abs_diff(position)).collect()
            };
            Misperiod {
                position,
                nearer,
                across: distances(opposite),
                beyond: distances(&own[nearer + 1..]),
            }
        };

        // A piece that does not fit in the run passes its end, in both copies.
        let holds_piece = run.span.len() >= self.threshold / (k + 1);
        let aligned = ends.iter().take(if holds_piece { k + 1 } else { 1 });
        for (nearer, &end) in aligned.enumerate().filter(|&(_, &end)| end < record.end) {
            let group = self.after.entry((run.root_id, phase(end))).or_default();
            group.push(misperiod(end, nearer, &ends, &starts));
        }
        if !holds_piece {
            return;
        }
        for (spent, &start) in starts.iter().take(k + 1).enumerate() {
            // The record's start counts as a misperiod for the roots, but is no anchor itself.
            if start > record.start {
                let group = self.before.entry((run.root_id, phase(start - 1))).or_default();
                group.push(misperiod(start - 1, spent, &starts, &ends));
            }
            for (misperiods, end) in
                (spent..=k).zip(&ends).filter(|&(_, end)| end - start >= self.threshold)
            {
                let root_offset = (period - phase(start)) % period;
                let side = problem.context.scope.side_of(start);
                let kind =
                    StretchKind { root_id: run.root_id, period, side, root_offset, misperiods };
                let longest = self.stretches.entry(kind).or_default();
                *longest = (end - start, start + root_offset).max(*longest);
            }
        }
    }

    /// The first two roots of each stretch, grouped by the root's number.
    pub(crate) fn roots(&self) -> Vec<Vec<usize>> {
        let mut groups: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for (kind, &(_, root)) in &self.stretches {
            groups.entry(kind.root_id).or_default().extend([root, root + kind.period]);
        }
        groups.into_values().map(in_order).collect()
    }

    /// Every anchor, in no order and some more than once.
    pub(crate) fn positions(&self) -> impl Iterator<Item = usize> {
        let misperiods = self.before.values().chain(self.after.values()).flatten();
        self.roots().into_iter().flatten().chain(misperiods.map(|misperiod| misperiod.position))
    }

    /// What it costs to split the groups once, in nanoseconds. That grows with the square of k.
    pub(crate) fn splitting_cost(&self, problem: &Problem<'_>) -> usize {
        let is_large =
            |group: &&Vec<Misperiod>| group.len() > 4 * problem.context.tuning.direct_pairs;
        let entries = |it: &Misperiod| it.across.len() * (problem.k + 1 - it.nearer);
        ENTRY_COST * self.after.values().filter(is_large).flatten().map(entries).sum::<usize>()
    }

    /// The groups of misperiods, each in order. Large ones are split for matches of `threshold`
    /// letters, which is no less than the threshold given to [`Anchors::of`], by blocks of each
    /// length in turn.
    pub(crate) fn into_classes(
        self,
        problem: &Problem<'_>,
        threshold: usize,
        block_lens: &[usize],
    ) -> Vec<Vec<usize>> {
        let before = self.before.into_values().map(|group| (group, Backward));
        let after = self.after.into_values().map(|group| (group, Forward));
        let classes =
            problem.context.workers.map(before.chain(after).collect(), |(group, outwards)| {
                Splitter { problem, outwards, threshold, block_lens }.split(&group)
            });
        classes.into_iter().flatten().collect()
    }
}

/// The first `k + 2` places at which reading away from the run meets a misperiod or the record's end.
fn stops(
    problem: &Problem<'_>,
    run: &Run,
    record: &Range<usize>,
    direction: Direction,
) -> SmallVec<[usize; 5]> {
    let (Range { start, end }, period) = (run.span.clone(), run.period);
    let (mut position, border) =
        if direction == Forward { (end, record.end) } else { (start, record.start) };
    let mut stops = SmallVec::new();
    while stops.len() < problem.k + 2 {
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
