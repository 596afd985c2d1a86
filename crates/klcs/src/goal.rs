//! The default strategy as a goal of the engine: each round by the method that is cheapest for it.
//!
//! A match of `L` letters with `k` mismatches has an exact piece of `L / (k + 1)`. While such pieces
//! are rare they serve as seeds. When they are not, the match is cut into `k + r` blocks, of which
//! `r` are exact and make a longer key. The last resort is a scan of all diagonals.
//!
//! Those methods are priced as if the text were random, which real text is not. So before a round
//! that might be long, a survey prices one with rare pieces. That runs in its place if it is cheaper,
//! or after it, once the round has cost as much.

use lcs_engine::{Goal, Plan, Sampling, Stop, Tier};

use crate::estimate::{self, Estimator, Method, Only};
use crate::problem::Problem;
use crate::rare::{self, Estimate};
use crate::seeds::{self, Seeding};
use crate::{diagonals, short};

/// Above this many nanoseconds per letter, a round is worth an exact search before it, and the
/// alternative to a scan is worth a survey.
const DEAR: f64 = 40.0;

struct Mismatches<'p, 'a> {
    problem: &'p mut Problem<'a>,
    /// The length that chance gives.
    likely: usize,
    only: Option<Only>,
    rare: Rare,
    has_searched_exactly: bool,
}

/// How it stands with rare pieces.
#[derive(Clone, Copy)]
enum Rare {
    /// They have been tried on this text, and what is searched now is what they have left.
    Exhausted,
    /// They would do the next round for this much, if at all.
    StandingBy(Option<Estimate>),
    /// Other seeds have given up.
    Preferred,
}

pub(crate) fn search(problem: &mut Problem<'_>, only: Option<Only>) -> Result<(), Stop> {
    descend(problem, only, Rare::StandingBy(None))
}

fn descend(problem: &mut Problem<'_>, only: Option<Only>, rare: Rare) -> Result<(), Stop> {
    let (context, ceiling, likely) =
        (problem.context, problem.ceiling, estimate::likely_length(problem));
    let has_searched_exactly = problem.k == 0 || matches!(rare, Rare::Exhausted);
    lcs_engine::descend(
        context,
        &mut Mismatches { problem, likely, only, rare, has_searched_exactly },
        Tier::Cheap,
        ceiling,
    )
}

impl Mismatches<'_, '_> {
    fn estimator(&self) -> Estimator<'_> {
        Estimator { problem: self.problem, likely: self.likely, only: self.only }
    }

    /// A long shared stretch is a floor that makes the pieces long, and is far cheaper to find.
    fn search_exactly(&mut self) -> Result<(), Stop> {
        let mut exact = Problem::new(self.problem.context, 0);
        search(&mut exact, None)?;
        self.problem.improve(self.problem.ruler.extend(exact.best.starts(), self.problem.k));
        self.has_searched_exactly = true;
        Ok(())
    }

    /// Runs a round of rare pieces if that seems better than `plan`, and returns the new ceiling.
    fn consider_rare_pieces(&mut self, plan: &Plan<Method>) -> Result<usize, Stop> {
        let (ceiling, letters) = (self.problem.ceiling, self.problem.context.letters.len() as f64);
        let is_forced = self.only == Some(Only::RarePieces);
        let is_worth_a_survey = self.only.is_none()
            && !plan.has_fallback
            && self.estimator().scan(ceiling).cost > DEAR * letters;
        if matches!(self.rare, Rare::Exhausted) || !(is_forced || is_worth_a_survey) {
            return Ok(ceiling);
        }
        match rare::estimate(self.problem) {
            Some(Estimate { threshold, cost })
                if cost < plan.cost || is_forced || matches!(self.rare, Rare::Preferred) =>
            {
                let only = self.only;
                match rare::round(self.problem, threshold, &|hard| {
                    descend(hard, only, Rare::Exhausted)
                }) {
                    Ok(()) => return Ok(threshold - 1),
                    Err(Stop::Crowded) => self.rare = Rare::Exhausted,
                    Err(stop) => return Err(stop),
                }
            }
            estimate => self.rare = Rare::StandingBy(estimate),
        }
        Ok(ceiling)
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

    fn prepare(
        &mut self,
        plan: &Plan<Method>,
        ceiling: usize,
        cost: Option<f64>,
    ) -> Result<usize, Stop> {
        self.problem.ceiling = ceiling;
        // Repetitive strings may shrink to a fraction. Finding out may cost a share of the round.
        if let Some(cost) = cost
            && short::settles(self.problem, cost, &|shrunk| search(shrunk, self.only))?
        {
            return Ok(0);
        }
        let is_dear = plan.cost > DEAR * self.problem.context.letters.len() as f64
            && plan.cost > 100.0 * self.problem.context.tuning.round_overhead;
        if !self.has_searched_exactly
            && self.only.is_none()
            && (is_dear || matches!(self.rare, Rare::Preferred))
        {
            let floor = self.floor();
            self.search_exactly()?;
            if self.floor() > floor {
                return Ok(ceiling);
            }
        }
        self.consider_rare_pieces(plan)
    }

    fn run(&mut self, plan: &Plan<Method>) -> Result<(), Stop> {
        let (problem, estimator, tuning) =
            (&*self.problem, self.estimator(), self.problem.context.tuning);
        let found = match &plan.method {
            Method::Diagonals => diagonals::scan(problem, self.likely.min(problem.ceiling))?,
            Method::Seeds(seeding) => {
                let scan = if self.only.is_none() {
                    estimator.scan(plan.threshold).cost
                } else {
                    f64::MAX
                };
                let budget = match self.rare {
                    _ if plan.has_fallback => {
                        tuning.group_cost * problem.context.letters.len() as f64
                    }
                    Rare::StandingBy(Some(rare)) => scan.min(rare.cost / 4.0),
                    _ => scan,
                };
                let outcome = seeds::round(
                    problem,
                    seeding,
                    estimator.min_len(plan.threshold),
                    budget + tuning.round_overhead,
                    plan.has_fallback,
                );
                if outcome.is_err()
                    && !plan.has_fallback
                    && matches!(self.rare, Rare::StandingBy(Some(_)))
                {
                    self.rare = Rare::Preferred;
                }
                outcome?
            }
        };
        self.problem.improve(found);
        Ok(())
    }
}
