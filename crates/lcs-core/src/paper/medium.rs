//! The medium case: synchronising positions for the wavelet solver, and runs for the rest.
//!
//! A match of `3 * tau - 1` letters that does not start periodically has a synchronising position
//! among its first `tau`, at the same offset in every occurrence. So an anchor needs only `tau`
//! letters to its left, which is what makes the wavelet tree shallow.

use anchor_join::Groups;
use anchor_join::text::{Sampled, Sampling};
use packed_text::workers::Workers;

use super::runs;
use crate::Error;
use crate::members::Member;
use crate::problem::Problem;
use crate::round::Finder;

/// Finds the longest matches if they have from `3 * tau - 1` to `ceiling` letters.
pub(crate) fn solve(problem: &Problem<'_>, tau: usize, ceiling: usize) -> Result<(), Error> {
    let sampling = Sampling::synchronising(tau);
    let threshold = sampling.threshold();
    let finished = problem.round(
        threshold,
        format_args!("medium case: synchronising set and runs for tau {tau}"),
        || {
            runs::solve(problem, tau, 1)?;

            // The anchors of one match share their first 2 * tau letters, so the instance falls apart
            // by a hash of those. No anchor is left out; the parts just fit in the cache.
            let source = Sampled::new(problem.text, &sampling, threshold, false, problem.meter)
                .within(problem.memory, problem.workers);
            let parts = source.expected_anchors() / problem.tuning.medium_instance;
            let source = source.with_key_bits(parts.next_power_of_two().ilog2());
            let solve_parts = |(): &mut (), parts: &Groups| {
                for part in parts.prefetching(problem.letters) {
                    problem.fit_beside_join(part.len())?;
                    let members = part.iter().filter_map(|&position| problem.member(position));
                    let clip = |m: Member| Member {
                        left: m.left.min(tau - 1),
                        right: m.right.min(ceiling),
                        ..m
                    };
                    let members: Vec<Member> = members.map(clip).collect();

                    problem.solve(
                        &members,
                        &problem.sorted_families(&members, Workers::Inline),
                        Finder::Wavelet,
                        1,
                    );
                }
                Ok(())
            };
            source.join(problem.join(), solve_parts)?;
            problem.journal.count_anchors(source.sampled_anchors());
            Ok(())
        },
    )?;
    if finished { Ok(()) } else { Err(problem.shortage(&sampling)) }
}
