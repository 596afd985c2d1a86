//! The long case: the anchors of a difference cover, as one instance for the general solver.

use sync_sets::Cover;

use crate::Error;
use crate::members::{MEMBER_BYTES, Member};
use crate::problem::Problem;
use crate::round::Finder;

/// The cover for these strings; `None` if its period would not fit in a word.
pub(super) fn cover(problem: &Problem<'_>) -> Option<Cover> {
    let stride = problem.tuning.long_stride;
    stride.checked_pow(problem.strings().try_into().ok()?)?;
    Some(Cover::with_strides(&vec![stride; problem.strings()]))
}

/// Finds the longest matches if they have at least the cover's period.
pub(super) fn solve(problem: &Problem<'_>, cover: &Cover) -> Result<(), Error> {
    problem.memory.check(problem.len() / cover.stride(0) * MEMBER_BYTES)?;
    let method = format_args!("long case: cover with stride {}", cover.stride(0));
    problem.round(cover.period(), method, || {
        problem.meter.start(1)?;
        let positions =
            (0..problem.strings()).flat_map(|s| cover.positions(s, problem.layout.string(s)));
        let members: Vec<Member> =
            positions.filter_map(|position| problem.member(position)).collect();
        problem.journal.count_anchors(members.len());
        problem.solve(
            &members,
            &problem.sorted_families(&members, problem.workers),
            Finder::General,
            1,
        );
        Ok(())
    })?;
    Ok(())
}
