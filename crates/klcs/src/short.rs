//! Short matches between repetitive strings, found in their distinct blocks alone.
//!
//! Such strings make huge groups at every length of key. But a block of `2 * step` letters holds any
//! match of `step + 1`, and a block that a string repeats adds nothing. If no match is that long, the
//! blocks hold them all.

use lcs_engine::{Found, Stop, distinct_blocks};

use crate::problem::Problem;
use crate::shrunk::{self, Solve};

/// True if it has found the best match. It gives up if that would take more than `cost`.
pub(crate) fn settles(
    problem: &mut Problem<'_>,
    cost: f64,
    solve: Solve<'_>,
) -> Result<bool, Stop> {
    let context = problem.context;
    // The strings must shrink by a fair share, so that shrinking them again comes to an end.
    let budget = ((cost / context.tuning.block_cost) as usize).min(context.letters.len() / 4 * 3);
    // Repetitive strings have so few blocks of this size that any method is quick on them.
    let short = context.tuning.short_match.div_ceil(8).saturating_mul(problem.k + 1);
    let is_worth_trying = problem.best.len < short && short < problem.ceiling / 2;
    let steps = is_worth_trying.then_some(short).into_iter().chain([problem.ceiling]);
    // Each string has at least one block.
    for step in steps.take_while(|&step| budget >= 4 * step) {
        let (threshold, method) = (problem.ceiling + 1, format!("distinct blocks of {}", 2 * step));
        let work = || search(problem, step, budget, solve).map(|found| problem.improve(found));
        if context.attempt(threshold, method, work)?.is_none() {
            break;
        }
        if problem.best.len <= step {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Finds the best match, or else one of `step + 1` letters.
fn search(
    problem: &Problem<'_>,
    step: usize,
    budget: usize,
    solve: Solve<'_>,
) -> Result<Found, Stop> {
    let layout = problem.context.layout;
    let records = |string| &layout.records()[layout.records_of(string)];
    let mut first = distinct_blocks(problem.context, records, step, budget)?;
    let second =
        first.split_off(first.partition_point(|block| block.start < layout.string(1).start));
    let blocks = [first, second];
    shrunk::search(problem, &blocks, problem.best.len + 1..=problem.ceiling.min(step + 1), solve)
}
