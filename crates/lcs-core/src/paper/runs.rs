//! Matches that start with a periodic stretch, where a synchronising set has no anchors.
//!
//! Such a match either stays within a run or passes its end. If it stays, it can slide left by
//! whole periods until it holds one of the run's first two Lyndon roots. If it passes, the runs of
//! all its occurrences end at the same place in it. Either way, all that precedes an anchor is a
//! piece of one periodic string, so the instances are prefix families.

use lce_index::SortedStrings;
use packed_text::Direction;
use sync_sets::Run;

use crate::Error;
use crate::members::Member;
use crate::problem::Problem;
use crate::round::Finder;

/// Offers the longest matches, of `at_least` letters, whose first `3 * tau - 1` lie in a tau-run.
pub(crate) fn solve(problem: &Problem<'_>, tau: usize, at_least: usize) -> Result<(), Error> {
    let runs = problem.memory.runs(problem.text, tau, problem.workers)?;
    problem.journal.count_anchors(3 * runs.all().len());

    for group in runs.by_root() {
        let members: Vec<Member> = group.into_iter().flat_map(first_two_roots).collect();
        if problem.has_quorum(&members) {
            let families = problem.families(
                &members,
                by_length(&members, |m| m.left),
                by_length(&members, |m| m.right),
            );
            problem.solve(&members, &families, Finder::RunRoots, at_least);
        }
    }
    for group in runs.by_root_and_tail() {
        let last_letter = |run: &Run| {
            Some(Member { left: run.span.len() - 1, ..problem.member(run.span.end - 1)? })
        };
        let members: Vec<Member> = group.into_iter().filter_map(last_letter).collect();
        if problem.has_quorum(&members) {
            let right = problem.sort_side(&members, Direction::Forward, problem.workers);
            let families = problem.families(&members, by_length(&members, |m| m.left), right);
            problem.solve(&members, &families, Finder::RunEnds, at_least);
        }
    }
    Ok(())
}

fn first_two_roots(run: &Run) -> [Member; 2] {
    [run.first_root, run.first_root + run.period].map(|position| Member {
        position,
        left: position - run.span.start,
        right: run.span.end - position,
    })
}

fn by_length(members: &[Member], length: impl Fn(&Member) -> usize) -> SortedStrings {
    SortedStrings::of_prefixes(&members.iter().map(length).collect::<Vec<_>>())
}
