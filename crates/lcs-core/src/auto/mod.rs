//! The default strategy: rounds at falling thresholds, until the best match proves itself.
//!
//! A round finds every match of at least its threshold, and usually stumbles on shorter ones too.
//! Each round may cost a few times more than the one before, so all but the last are nearly free,
//! and the last runs at the length of a match that is already known. When a round passes its work
//! budget, a sturdier method takes over: first a synchronising set, then the paper's algorithm.

mod census;
mod groups;
mod plan;

use anchor_join::text::{Sampler, Sampling};

use self::groups::GroupSolver;
pub(crate) use self::plan::{Plan, Planner};
use crate::error::Interruption;
use crate::problem::Problem;
use crate::{Error, paper};

pub(crate) fn search(problem: &Problem<'_>) -> Result<(), Error> {
    // No match above the ceiling is left to find.
    let mut ceiling = problem.longest_possible();
    let mut planner = Planner::new(problem);
    // Whether the cheap samplers have failed on this input, and the length at which a census has.
    let (mut is_sturdy, mut failed_census) = (false, usize::MAX);
    while problem.longest.floor() <= ceiling {
        let known = problem.longest.floor();
        let Plan { sampling, threshold, is_costly } =
            if is_sturdy { planner.sturdy(known, ceiling) } else { planner.next(known, ceiling) };
        // Before a costly round, two methods that give up cheaply if they do not apply.
        if is_costly {
            if let Some(len) = census::first_length(problem, planner.chance(), ceiling)
                .filter(|&len| len < failed_census)
            {
                if census::settles(problem, len, &mut ceiling)? {
                    break;
                }
                failed_census = len;
                continue;
            }
            if paper::short::settles(problem, ceiling)? {
                break;
            }
        }
        if problem.round(threshold, &sampling, || {
            run_round(problem, &sampling, threshold, planner.can_be_sturdy(threshold))
        })? {
            ceiling = threshold - 1;
        } else if std::mem::replace(&mut is_sturdy, true) || !planner.can_be_sturdy(ceiling) {
            return paper::search(problem, ceiling);
        }
    }
    Ok(())
}

fn run_round(
    problem: &Problem<'_>,
    sampling: &Sampling,
    threshold: usize,
    can_be_sturdy: bool,
) -> Result<(), Interruption> {
    let mut source = problem.sampled(sampling, threshold);
    let mut budget = problem.member_budget(threshold);
    if let Sampler::Synchronising(set) = &sampling.sampler {
        paper::runs::solve(problem, set.tau(), threshold)?;
        // The paper's path would solve every anchor, so only a swollen set is worth leaving.
        budget += 2 * source.expected_anchors();
    } else if can_be_sturdy {
        source = source.unless_dense(problem.tuning.free_members);
    }
    let solver = GroupSolver::new(problem, sampling, threshold, budget);
    let states = source.join(problem.join(), |state, groups| solver.solve_batch(state, groups));
    problem.journal.count_anchors(source.sampled_anchors());
    solver.finish(states?);
    Ok(())
}
