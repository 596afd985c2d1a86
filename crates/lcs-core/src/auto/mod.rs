//! The default strategy: rounds at falling thresholds, until the best match proves itself.
//!
//! A round finds every match of at least its threshold, and usually stumbles on shorter ones too.
//! Each round may cost a few times more than the one before, so all but the last are nearly free,
//! and the last runs at the length of a match that is already known. When a round passes its work
//! budget, a sturdier method takes over: first a synchronising set, then the paper's algorithm.

mod groups;
mod plan;

use anchor_join::text::{Sampled, Sampler, Sampling};

use self::groups::GroupSolver;
use self::plan::{Plan, Planner};
use crate::error::Interruption;
use crate::problem::Problem;
use crate::{Error, paper};

pub(crate) fn search(problem: &Problem<'_>) -> Result<(), Error> {
    // No match above the ceiling is left to find.
    let mut ceiling = problem.longest_possible();
    let mut planner = Planner::new(problem);
    while problem.longest.floor() <= ceiling {
        let Plan { sampling, threshold, is_costly } = planner.next(ceiling);
        // Repetitive strings have few distinct blocks, and then the short case is far cheaper.
        if is_costly && paper::short::settles(problem, ceiling)? {
            break;
        }
        if problem.round(threshold, &sampling, || run_round(problem, &sampling, threshold))? {
            ceiling = threshold - 1;
        } else if !planner.turn_sturdy(ceiling) {
            return paper::search(problem, ceiling);
        }
    }
    Ok(())
}

fn run_round(
    problem: &Problem<'_>,
    sampling: &Sampling,
    threshold: usize,
) -> Result<(), Interruption> {
    let tuning = problem.tuning;
    let mut source = Sampled::new(
        problem.text,
        sampling,
        threshold,
        problem.quorum == problem.strings(),
        problem.meter,
    );
    // The solvers may take a third as many members as a synchronising set would have in all.
    let mut budget =
        problem.len() / (threshold / 2).clamp(8, 4 * tuning.max_tau.max(2)) + tuning.free_members;
    if let Sampler::Synchronising(set) = &sampling.sampler {
        paper::runs::solve(problem, set.tau(), threshold);
        // The paper's path would solve every anchor, so only a swollen set is worth leaving.
        budget += 2 * source.expected_anchors();
    } else if threshold + 1 >= 3 * tuning.min_tau {
        source = source.unless_dense(tuning.free_members);
    }
    let solver = GroupSolver::new(problem, sampling, threshold, budget);
    let states = source.join(problem.join(), |state, groups| solver.solve_batch(state, groups));
    problem.journal.count_anchors(source.sampled_anchors());
    solver.finish(states?);
    Ok(())
}
