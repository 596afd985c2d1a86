//! The medium case: synchronising positions for the wavelet solver, and runs for the rest.
//!
//! A match of `3 * tau - 1` letters that does not start periodically has a synchronising position
//! among its first `tau`, at the same offset in every occurrence. So an anchor needs only `tau`
//! letters to its left, which is what makes the wavelet tree shallow.

use lce_index::RangeMin;
use lcs_engine::{Finder, Member, Sampled, Sampling, Scope, Sink, Stop};
use lcs_runtime::workers::Workers;
use packed_text::Direction::{Backward, Forward};
use pair_lcp::Solver;

use super::runs::within_runs;
use crate::longest::ties::Ties;

/// Finds the longest matches if they have `3 * tau - 1` letters or more.
pub(crate) fn medium_case(ties: &Ties<'_>, tau: usize) -> Result<(), Stop> {
    within_runs(ties, tau, 1)?;
    // The anchors of one match share their first 2 * tau letters, so the instance falls apart by a
    // hash of those. No anchor is left out; the parts just fit in the cache.
    let (context, sampling) = (ties.context, Sampling::synchronising(tau));
    let mut anchors =
        Sampled::new(context, Scope::within(context.layout), &sampling, sampling.threshold());
    anchors.key_bits =
        (anchors.expected_anchors() / context.tuning.task_anchors).next_power_of_two().ilog2();
    let clip = |m: Member| Member { left: m.left.min(tau - 1), ..m };
    let joined = anchors.join(|(): &mut (), parts| {
        parts.iter().try_for_each(|part| {
            context.fit_beside_join(part.len())?;
            let mut members = Vec::with_capacity(part.len());
            members.extend(part.iter().filter_map(|&position| ties.member(position)).map(clip));
            solve(ties, &members);
            Ok(())
        })
    });
    joined.map(drop)
}

/// Sorts what follows the anchors first. That shows which members would fall short even if all that
/// precedes them matched, and those need no place in the wavelet tree.
fn solve(ties: &Ties<'_>, members: &[Member]) {
    let context = ties.context;
    let right = context.sort_side(members, Forward, Workers::Inline);
    let (origins, mut partners) = (Vec::from_iter(context.origins(members)), Vec::new());
    let list = right
        .order()
        .iter()
        .zip(right.lcps())
        .map(|(&member, &lcp)| (origins[member as usize], lcp));
    pair_lcp::longest_with_other_origin(list, &mut partners);

    let floor = ties.floor();
    let is_hopeful =
        |member: usize, rank: u32| members[member].left + partners[rank as usize] >= floor;
    let ranks =
        right.ranks().into_iter().enumerate().filter(|&(member, rank)| is_hopeful(member, rank));
    let (hopeful, ranks): (Vec<Member>, Vec<u32>) =
        ranks.map(|(member, rank)| (members[member], rank)).unzip();
    if context.has_quorum(&hopeful) {
        let left = context.sort_side(&hopeful, Backward, Workers::Inline);
        let right = right.select(&ranks, &RangeMin::new(right.lcps().to_vec()));
        ties.solve(
            &hopeful,
            &context.families(&hopeful, [left, right]),
            (Solver::Wavelet, Finder::WAVELET),
            1,
        );
    }
}
