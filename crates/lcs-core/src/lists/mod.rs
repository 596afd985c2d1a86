//! Lists of maximal exact matches: all above a length, or the longest few.
//!
//! These are the rounds of the search for one match, with the length of the last match wanted in
//! the place of the best length. A round lists everything at or above its threshold.

mod collector;
mod pairs;
mod runs;

use anchor_join::text::{Sampler, Sampling};

use self::collector::Collector;
pub(crate) use self::collector::Wanted;
use self::pairs::Lister;
use crate::auto::{Plan, Planner};
use crate::error::Interruption;
use crate::problem::Problem;
use crate::strands::Coordinates;
use crate::{Error, Match, Strategy, suffix_array};

pub(crate) fn search(
    problem: &Problem<'_>,
    coordinates: &Coordinates<'_>,
    wanted: Wanted,
    strategy: Strategy,
) -> Result<Vec<Match>, Error> {
    let collector = Collector::new(problem, coordinates, wanted);
    if strategy == Strategy::SuffixArray {
        by_suffix_array(problem, &collector)?;
        return collector.into_matches();
    }

    let mut ceiling = problem.longest_possible();
    let mut planner = Planner::new(problem);
    let mut is_sturdy = strategy == Strategy::Paper;
    while collector.settled_floor() <= ceiling {
        let floor = collector.floor();
        let Plan { sampling, threshold, .. } = match (wanted.top, is_sturdy) {
            (Some(_), false) => planner.next(floor, ceiling),
            (Some(_), true) => planner.sturdy(floor, ceiling),
            (None, false) => planner.next(floor, floor),
            (None, true) => planner.sturdy(floor, floor),
        };
        let may_give_up = !is_sturdy && planner.can_be_sturdy(threshold);
        if problem.round(threshold, &sampling, || {
            run_round(problem, &collector, &sampling, threshold, may_give_up)
        })? {
            ceiling = threshold - 1;
        } else if may_give_up {
            is_sturdy = true;
        } else {
            return Err(problem.shortage(&sampling));
        }
    }
    collector.into_matches()
}

fn run_round(
    problem: &Problem<'_>,
    collector: &Collector<'_>,
    sampling: &Sampling,
    threshold: usize,
    may_give_up: bool,
) -> Result<(), Interruption> {
    let mut source = problem.sampled(sampling, threshold);
    let mut budget = usize::MAX;
    if may_give_up {
        (source, budget) =
            (source.unless_dense(problem.tuning.free_members), problem.member_budget(threshold));
    }
    let lister = Lister::new(problem, collector, threshold, budget);
    let joined = source.join(problem.join(), |state, groups| {
        groups
            .prefetching(problem.letters)
            .try_for_each(|group| lister.list_group(sampling, group, state))?;
        collector.take(&mut state.batch)
    });
    problem.journal.count_anchors(source.sampled_anchors());
    collector.explain(joined.map(drop))?;
    let Sampler::Synchronising(set) = &sampling.sampler else { return Ok(()) };
    collector.explain(runs::list(
        &lister,
        &problem.memory.runs(problem.text, set.tau(), problem.workers)?,
    ))
}

/// Suffixes that share a threshold's letters are a group in which every position is an anchor.
fn by_suffix_array(problem: &Problem<'_>, collector: &Collector<'_>) -> Result<(), Error> {
    let work = || {
        suffix_array::with_sorted(problem, problem.layout.segments(), |sorted| {
            let mut threshold = problem.longest_possible() + 1;
            while collector.settled_floor() < threshold {
                threshold = if collector.is_ranking() {
                    collector.floor().max(threshold / 2)
                } else {
                    collector.floor()
                };
                let (lister, sampling) = (
                    Lister::new(problem, collector, threshold, usize::MAX),
                    Sampling::everywhere(threshold),
                );
                let state = &mut Default::default();
                let listed = sorted.for_each_group(threshold, &mut |group| {
                    lister.list_group(&sampling, group, state)
                });
                collector.explain(listed.and_then(|()| collector.take(&mut state.batch)))?;
            }
            Ok(())
        })
    };
    problem.round(1, "suffix array", work).map(drop)
}
