//! Short matches between repetitive strings, found in their distinct blocks alone.
//!
//! Such strings make huge groups at every length of key. But a block of `2 * step` letters holds any
//! match of `step + 1`, and a block that a string repeats adds nothing. If no match is that long, the
//! blocks hold them all.

use lcs_engine::{Stop, distinct_blocks};

use crate::problem::Problem;
use crate::shrunk::{self, Solve};

/// The letters of blocks that can be searched for `cost`.
fn budget(problem: &Problem<'_>, cost: f64) -> usize {
    // The strings must shrink by a fair share, so that shrinking them again comes to an end.
    ((cost / problem.context.tuning.block_cost) as usize).min(problem.context.letters.len() / 4 * 3)
}

/// The step that is worth trying for `cost`, if any.
pub(crate) fn step(problem: &Problem<'_>, cost: f64) -> Option<usize> {
    // Repetitive strings have so few blocks of this size that any method is quick on them.
    let short = problem.context.tuning.short_match.div_ceil(8).saturating_mul(problem.k + 1);
    let is_short = problem.best.len < short && short < problem.ceiling / 2;
    // Each string has at least one block.
    Some(if is_short { short } else { problem.ceiling })
        .filter(|step| budget(problem, cost) >= 4 * step)
}

/// Finds the best match, or else one of `step + 1` letters. It gives up if that would take more than `cost`.
pub(crate) fn search(
    problem: &mut Problem<'_>,
    step: usize,
    cost: f64,
    solve: Solve<'_>,
) -> Result<(), Stop> {
    let layout = problem.context.layout;
    let records = |string| &layout.records()[layout.records_of(string)];
    let mut first = distinct_blocks(problem.context, records, step, budget(problem, cost))?;
    let second =
        first.split_off(first.partition_point(|block| block.start < layout.string(1).start));
    let lengths = problem.best.len + 1..=problem.ceiling.min(step + 1);
    problem.improve(shrunk::search(problem, &[first, second], lengths, solve)?);
    if problem.best.len <= step {
        problem.ceiling = 0;
    }
    Ok(())
}
