//! The medium case: synchronising positions for the wavelet solver, and runs for the rest.
//!
//! A match of `3 * tau - 1` letters that does not start periodically has a synchronising position
//! among its first `tau`, at the same offset in every occurrence. So an anchor needs only `tau`
//! letters to its left, which is what makes the wavelet tree shallow.

use lcs_engine::{Member, Sampled, Sampling, Scope, Stop};
use packed_text::workers::Workers;

use super::runs::within_runs;
use crate::longest::ties::{Ties, WAVELET};

/// Finds the longest matches if they have from `3 * tau - 1` to `ceiling` letters.
pub(crate) fn medium_case(ties: &Ties<'_>, tau: usize, ceiling: usize) -> Result<(), Stop> {
    within_runs(ties, tau, 1)?;
    // The anchors of one match share their first 2 * tau letters, so the instance falls apart by a
    // hash of those. No anchor is left out; the parts just fit in the cache.
    let (context, sampling) = (ties.context, Sampling::synchronising(tau));
    let mut anchors =
        Sampled::new(context, Scope::within(context.layout), &sampling, sampling.threshold());
    anchors.key_bits =
        (anchors.expected_anchors() / context.tuning.task_anchors).next_power_of_two().ilog2();
    let clip = |m: Member| Member { left: m.left.min(tau - 1), right: m.right.min(ceiling), ..m };
    let joined = anchors.join(|(): &mut (), parts| {
        parts.iter().try_for_each(|part| {
            context.fit_beside_join(part.len())?;
            let members = Vec::from_iter(
                part.iter().filter_map(|&position| context.member(position)).map(clip),
            );
            ties.solve(&members, &context.sorted_families(&members, Workers::Inline), WAVELET, 1);
            Ok(())
        })
    });
    joined.map(drop)
}
