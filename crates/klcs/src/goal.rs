//! The default strategy as a goal of the engine: each round by the method that is cheapest for it.
//!
//! A match of `L` letters with `k` mismatches has an exact piece of `L / (k + 1)`. While such pieces
//! are rare they serve as seeds. When they are not, the match is cut into `k + r` blocks, of which
//! `r` are exact and make a longer key. The last resort is a scan of all diagonals.

use lcs_engine::{Goal, Plan, Sampling, Stop, Tier};

use crate::estimate::{Estimator, Method, Only};
use crate::problem::Problem;
use crate::seeds::{self, Seeding};
use crate::{diagonals, short};

struct Mismatches<'p, 'a> {
    problem: &'p mut Problem<'a>,
    /// The length that chance gives.
    likely: usize,
    only: Option<Only>,
}

pub(crate) fn search(problem: &mut Problem<'_>, only: Option<Only>) -> Result<(), Stop> {
    let (context, ceiling, likely) =
        (problem.context, problem.ceiling, crate::estimate::likely_length(problem));
    lcs_engine::descend(context, &mut Mismatches { problem, likely, only }, Tier::Cheap, ceiling)
}

impl Mismatches<'_, '_> {
    fn estimator(&self) -> Estimator<'_> {
        Estimator { problem: self.problem, likely: self.likely, only: self.only }
    }
}

impl Goal for Mismatches<'_, '_> {
    type Method = Method;

    fn floor(&self) -> usize {
        self.problem.best.len + 1
    }

    fn likely_length(&self) -> Option<usize> {
        Some(self.likely)
    }

    fn pieces(&self) -> usize {
        self.problem.k + 1
    }

    fn cheapest(&self, threshold: usize) -> Plan<Method> {
        self.estimator().cheapest(threshold)
    }

    fn synchronising(&self, threshold: usize, tau: usize) -> Option<Method> {
        Some(Method::Seeds(Seeding::Pieces {
            sampling: Sampling::synchronising(tau),
            piece: threshold / self.pieces(),
        }))
    }

    fn last_resort(&self, ceiling: usize) -> Option<Plan<Method>> {
        Some(self.estimator().scan(ceiling))
    }

    /// Repetitive strings may shrink to a fraction. Finding out may cost a share of the round.
    fn prepare(&mut self, ceiling: usize, cost: Option<f64>) -> Result<usize, Stop> {
        self.problem.ceiling = ceiling;
        let solve = |shrunk: &mut Problem<'_>| search(shrunk, self.only);
        Ok(if cost.map_or(Ok(false), |cost| short::settles(self.problem, cost, &solve))? {
            0
        } else {
            ceiling
        })
    }

    fn run(&mut self, plan: &Plan<Method>) -> Result<(), Stop> {
        let (problem, estimator, tuning) =
            (&*self.problem, self.estimator(), self.problem.context.tuning);
        let found = match &plan.method {
            Method::Diagonals => diagonals::scan(problem, self.likely.min(problem.ceiling))?,
            Method::Seeds(seeding) => {
                let budget = match self.only {
                    _ if plan.has_fallback => {
                        tuning.group_cost * problem.context.letters.len() as f64
                    }
                    None => estimator.scan(plan.threshold).cost,
                    Some(_) => f64::MAX,
                };
                seeds::round(
                    problem,
                    seeding,
                    estimator.min_len(plan.threshold),
                    budget + tuning.round_overhead,
                    plan.has_fallback,
                )?
            }
        };
        self.problem.improve(found);
        Ok(())
    }
}
