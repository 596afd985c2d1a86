//! Matches that start with a periodic stretch, where a synchronising set has no anchors.
//!
//! Such a match either stays within a run or passes its end. If it stays, it can slide left by
//! whole periods until it holds one of the run's first two Lyndon roots. If it passes, the runs of
//! all its occurrences end at the same place in it. Either way, all that precedes an anchor is a
//! piece of one periodic string, so the instances are prefix families.
//!
//! ```text
//!   stays:    x b[a b]a b a b y        passes:    x a b a b a[b]c d e y
//!               z[a b]a b a b a w                     z b a b a[b]c d e w
//!                 ^ a root                                      ^ the run's last letter
//! ```

use lce_index::SortedStrings;
use lcs_engine::{Finder, Member, Stop};
use packed_text::Direction;
use pair_lcp::Solver;
use sync_sets::Run;

use crate::longest::ties::Ties;

pub(crate) const RUN_ROOTS: Finder = Finder("prefix solver on run roots");
pub(crate) const RUN_ENDS: Finder = Finder("prefix solver on run ends");

/// Offers the longest matches, of `at_least` letters, whose first `3 * tau - 1` lie in a tau-run.
pub(crate) fn within_runs(ties: &Ties<'_>, tau: usize, at_least: usize) -> Result<(), Stop> {
    let (context, runs) = (ties.context, ties.context.runs(tau)?);
    context.journal.count_anchors(3 * runs.all().len());

    for group in runs.by_root() {
        let members: Vec<Member> = group.into_iter().flat_map(first_two_roots).collect();
        if context.has_quorum(&members) {
            let families = context.families(
                &members,
                [by_length(&members, |m| m.left), by_length(&members, |m| m.right)],
            );
            ties.solve(&members, &families, (Solver::Prefix, RUN_ROOTS), at_least);
        }
    }
    for group in runs.by_root_and_tail() {
        let last_letter =
            |run: &Run| Some(Member { left: run.span.len() - 1, ..ties.member(run.span.end - 1)? });
        let members: Vec<Member> = group.into_iter().filter_map(last_letter).collect();
        if context.has_quorum(&members) {
            let right = context.sort_side(&members, Direction::Forward, context.workers);
            let families = context.families(&members, [by_length(&members, |m| m.left), right]);
            ties.solve(&members, &families, (Solver::Prefix, RUN_ENDS), at_least);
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
