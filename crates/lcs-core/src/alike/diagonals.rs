//! The quadratic last resort: a walk along every diagonal.

use std::ops::Range;

use itertools::Itertools;
use lcs_engine::{Context, Finder, Pairing, Scope, Sink, Stop};

use super::walk::Walk;

pub(crate) const DIAGONALS: Finder = Finder("walks along diagonals");

/// Nanoseconds for a pair of letters.
const CELL_COST: f64 = 6.0;

/// The records that have a range in play, on each side.
fn records(context: &Context<'_>, scope: Scope<'_>) -> [Vec<Range<usize>>; 2] {
    let record = |range: &Range<usize>| context.ruler().record(range.start);
    scope.sides().map(|side| scope.ranges_in(side).iter().filter_map(record).dedup().collect())
}

pub(super) fn cost(context: &Context<'_>, scope: Scope<'_>) -> f64 {
    let [a, b] =
        records(context, scope).map(|side| side.iter().map(Range::len).sum::<usize>() as f64);
    CELL_COST * a * if scope.pairing == Pairing::Across { b } else { a / 2.0 }
}

/// A diagonal begins where one of its two records does. So each letter is a task, against the starts of the others.
pub(super) fn scan<S: Sink>(
    context: &Context<'_>,
    scope: Scope<'_>,
    walk: &Walk<'_, S>,
    firsts_end: usize,
) -> Result<Vec<S::Batch>, Stop> {
    let sides = records(context, scope);
    let all = sides.concat();
    let mut letters = 0;
    let ends = Vec::from_iter(all.iter().map(|record| {
        letters += record.len();
        letters
    }));
    context.meter.start(letters)?;
    context.journal.count_solved(DIAGONALS, letters);
    context.workers.try_fold(letters, S::Batch::default, |batch, task| {
        let record = ends.partition_point(|&end| end <= task);
        let (at, own) = (all[record].end - (ends[record] - task), &all[record]);
        let others =
            &sides[usize::from(scope.pairing == Pairing::Across && scope.side_of(at) == 0)];
        let others = others.iter().filter(|other| at > own.start || other.start < at);
        let diagonals = others.map(|other| [at.min(other.start), at.max(other.start)]);
        diagonals
            .filter(|starts| starts[0] < firsts_end && walk.sink.wants(*starts, 0))
            .try_for_each(|starts| walk.along(starts, batch))?;
        context.meter.advance(1)
    })
}
