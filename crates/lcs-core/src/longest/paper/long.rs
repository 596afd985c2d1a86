//! The long case: the anchors of a difference cover, as one instance for the general solver.

use itertools::Itertools;
use lcs_engine::{Finder, MEMBER_BYTES, Stop};
use pair_lcp::Solver;
use sync_sets::Cover;

use crate::longest::ties::Ties;

/// Finds the longest matches if they have at least the cover's period.
pub(crate) fn long_case(ties: &Ties<'_>, cover: &Cover) -> Result<(), Stop> {
    let (context, layout) = (ties.context, ties.context.layout);
    context.memory.check(layout.end() / cover.stride(0) * MEMBER_BYTES)?;
    context.meter.start(1)?;
    let samples = context
        .scope
        .covered_strings()
        .enumerate()
        .map(|(string, span)| cover.positions(string, span));
    let positions = samples.kmerge().dedup();
    let members = Vec::from_iter(positions.filter_map(|position| context.member(position)));
    context.journal.count_anchors(members.len());
    ties.solve(
        &members,
        &context.sorted_families(&members, context.workers),
        (Solver::General, Finder::GENERAL),
        1,
    );
    Ok(())
}
