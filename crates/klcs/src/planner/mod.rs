//! The default strategy: rounds at falling thresholds, each by the engine that is cheapest for it.
//!
//! A match of `L` letters with `k` mismatches has an exact piece of `L / (k + 1)`. While such pieces
//! are rare they serve as seeds. When they are not, the match is cut into `k + r` blocks, of which
//! `r` are exact and make a longer key. The floor is a scan of all diagonals.

mod estimate;

use anchor_join::text::{Costs, Sampling};

use self::estimate::Estimator;
use crate::problem::Problem;
use crate::seeds::{self, Seeding};
use crate::{Error, diagonals, short};

/// Shrinking may collect one letter of distinct blocks for this many nanoseconds of the next round.
const SHRINKING_COST: f64 = 50.0;
/// If only a lack of memory leads to the diagonal scan, it may take this many nanoseconds. Asking
/// for more memory is better than a longer wait.
const MAX_FORCED_SCAN: f64 = 1e10;

enum Method {
    Seeds(Seeding),
    Diagonals,
}

/// How far the methods have had to give way on this input.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Cheapest,
    /// The cheap samplers have failed, so a synchronising set is used where it is sparse.
    Sturdy,
    /// All seeds have failed.
    Scan,
}

struct Descent<'p, 'a> {
    problem: &'p mut Problem<'a>,
    costs: Costs<'a>,
    stage: Stage,
    /// What the next round may cost.
    allowance: f64,
    /// The length that chance gives, and one that the answer probably reaches.
    likely: usize,
    guess: usize,
}

pub(crate) fn search(problem: &mut Problem<'_>) -> Result<(), Error> {
    let (tuning, costs) = (problem.tuning, Costs::new(problem.text, problem.tuning.scan_cost));
    let allowance = tuning.first_round_cost * problem.text.len() as f64 + tuning.round_overhead;
    let likely = estimate::likely_length(problem, &costs);
    let mut descent =
        Descent { problem, costs, stage: Stage::Cheapest, allowance, likely, guess: likely };
    while descent.problem.best.len < descent.problem.ceiling {
        let method = descent.next_method();
        if descent.settles_by_shrinking()? {
            break;
        }
        match method {
            Method::Seeds(seeding) => descent.seed(&seeding)?,
            Method::Diagonals => return descent.scan(),
        }
    }
    Ok(())
}

impl Descent<'_, '_> {
    /// The lowest threshold that the next round should have.
    fn goal(&self) -> usize {
        (self.problem.best.len + 1).max(self.guess.min(self.problem.ceiling))
    }

    /// The tau of a synchronising set for matches of `threshold` letters, if that is sparse.
    fn tau(&self, threshold: usize) -> Option<usize> {
        let (tuning, piece) = (self.problem.tuning, threshold / (self.problem.k + 1));
        Some(tuning.max_tau.min((piece + 1) / 3)).filter(|&tau| tau >= tuning.min_tau)
    }

    fn scan_cost(&self, level: usize) -> f64 {
        diagonals::cost(self.problem, self.costs.chance(), level)
    }

    fn next_method(&mut self) -> Method {
        let Problem { k, ceiling, tuning, .. } = *self.problem;
        // After a synchronising round without a long enough match, the threshold falls to a third.
        let sturdy = self.goal().max((ceiling / 3).min((k + 1) * (3 * tuning.max_tau - 1)));
        match (self.stage, self.tau(sturdy)) {
            (Stage::Scan, _) => {
                self.allowance = Costs::GROWTH * self.scan_cost(self.guess);
                Method::Diagonals
            }
            (Stage::Sturdy, Some(tau)) => Method::Seeds(Seeding::Pieces {
                sampling: Sampling::synchronising(tau),
                piece: sturdy / (k + 1),
            }),
            _ => {
                let estimator =
                    Estimator { problem: self.problem, costs: self.costs, likely: self.likely };
                let method = estimator.choose(self.goal(), &mut self.allowance);
                let sparsest = self.costs.of_sparsest_scan() + tuning.round_overhead;
                self.allowance = (Costs::GROWTH * self.allowance).max(sparsest);
                method
            }
        }
    }

    /// Repetitive strings may shrink to a fraction. Finding out may cost a share of the next round.
    fn settles_by_shrinking(&mut self) -> Result<bool, Error> {
        let (letters, round_cost) =
            (self.problem.text.len() as f64, self.allowance / Costs::GROWTH);
        let budget = (self.problem.tuning.short_share * letters).min(round_cost / SHRINKING_COST);
        let is_due = self.stage != Stage::Cheapest || round_cost > Costs::COSTLY * letters;
        Ok(is_due && short::settles(self.problem, budget as usize)?)
    }

    fn seed(&mut self, seeding: &Seeding) -> Result<(), Error> {
        let (tuning, wanted, goal) = (self.problem.tuning, self.problem.best.len + 1, self.goal());
        let threshold = seeding.threshold(self.problem.k).max(wanted);
        let level = estimate::level(self.problem, self.guess.min(threshold));
        let can_turn_sturdy = self.stage == Stage::Cheapest && self.tau(threshold).is_some();
        let budget = match tuning.engine {
            _ if can_turn_sturdy => tuning.group_cost_per_letter * self.problem.text.len() as f64,
            None => self.scan_cost(threshold),
            Some(_) => f64::MAX,
        };
        let budget = (budget + tuning.round_overhead) as usize;
        let meeting_share = seeding.meeting_share(&self.costs);
        let work = |problem: &Problem<'_>| {
            seeds::round(problem, seeding, meeting_share, level, budget, can_turn_sturdy)
        };
        if self.problem.round(threshold, seeding.to_string(), work)? {
            // A round that was meant to be the last has missed, so the guess was too high.
            self.guess =
                self.guess.min(if threshold <= goal { threshold * 3 / 4 } else { threshold });
        } else {
            self.stage = if can_turn_sturdy { Stage::Sturdy } else { Stage::Scan };
        }
        Ok(())
    }

    fn scan(self) -> Result<(), Error> {
        if self.stage == Stage::Scan
            && self.problem.lacks_memory
            && self.scan_cost(self.guess) > MAX_FORCED_SCAN
        {
            return Err(self.problem.shortage());
        }
        let work =
            |problem: &Problem<'_>| diagonals::scan(problem, self.costs.chance(), self.guess);
        self.problem.round(self.problem.best.len + 1, "scan of the diagonals".to_owned(), work)?;
        Ok(())
    }
}
