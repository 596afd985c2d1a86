//! Choosing each round's threshold and sampler from a cost model.

use anchor_join::text::{Chance, Costs, Sampling, lowest_affordable};

use crate::problem::Problem;

/// A round that is likely to be the last may exceed its allowance by this factor.
const LAST_ROUND_BONUS: f64 = 1.5;
/// Thresholds this close are at most two rounds apart.
const NEAR: f64 = 2.0 * Costs::GROWTH;
/// At this multiple of the sparsest scan's cost, windows are about 50 positions wide.
const STUMBLING_SCAN: f64 = 1.6;
/// After a synchronising round without a long enough match, the threshold is divided by this.
const STURDY_STEP: usize = 3;

pub(crate) struct Plan {
    pub(crate) sampling: Sampling,
    pub(crate) threshold: usize,
    pub(crate) is_costly: bool,
}

pub(crate) struct Planner<'a> {
    problem: &'a Problem<'a>,
    costs: Costs<'a>,
    /// What the next round may cost.
    allowance: f64,
    known: usize,
    has_probed: bool,
    /// The answer is probably at least this.
    guess: usize,
}

impl<'a> Planner<'a> {
    pub(crate) fn new(problem: &'a Problem<'a>) -> Self {
        let tuning = problem.tuning;
        let allowance = tuning.first_round_cost * problem.len() as f64 + tuning.round_overhead;
        let costs = Costs::new(problem.text, tuning.scan_cost);
        Self {
            problem,
            costs,
            allowance,
            known: 0,
            has_probed: false,
            guess: costs.chance().likely_match(),
        }
    }

    pub(crate) fn chance(&self) -> Chance {
        self.costs.chance()
    }

    /// Whether a synchronising set for `threshold` would be sparse enough to be of help.
    pub(crate) fn can_be_sturdy(&self, threshold: usize) -> bool {
        threshold + 1 >= 3 * self.problem.tuning.min_tau
    }

    /// Like [`Planner::next`], with a synchronising set.
    pub(crate) fn sturdy(&self, known: usize, ceiling: usize) -> Plan {
        let max_tau = self.problem.tuning.max_tau;
        let threshold = (ceiling / STURDY_STEP).min(3 * max_tau - 1).max(known).max(2).min(ceiling);
        let sampling = match max_tau.min((threshold + 1) / 3) {
            0 => self.cheapest(threshold).0,
            tau => Sampling::synchronising(tau),
        };
        Plan { sampling, threshold, is_costly: true }
    }

    /// A round with a threshold from `known`, a length that is known to be reached, up to `ceiling`.
    pub(crate) fn next(&mut self, known: usize, ceiling: usize) -> Plan {
        self.known = known;
        let top = self.cheapest(ceiling).1;
        // With a tenth to spare, the first round can come down as far as the cost stays flat.
        self.allowance = self.allowance.max(1.1 * top);
        // If a probe has seen only chance matches, the answer is probably short. The first scan then
        // serves to stumble on it, and a denser one does that far better for little more.
        if self.has_probed && known <= self.chance().likely_match() {
            self.allowance = self.allowance.max(STUMBLING_SCAN * self.costs.of_sparsest_scan());
        }
        self.has_probed = true;
        // Below the length of chance matches, groups flood. That is as far as one step goes.
        let goal = known.max(self.guess.min(ceiling));
        // With little room above the goal, a round before it cannot pay.
        let is_near = ceiling as f64 <= NEAR * goal as f64;
        let last_allowance =
            (LAST_ROUND_BONUS * self.allowance).max(if is_near { NEAR * top } else { 0.0 });
        let chosen = match self.cheapest(goal).1 <= last_allowance {
            true => goal,
            false => lowest_affordable(goal..=ceiling, |length| {
                self.cheapest(length).1 <= self.allowance
            }),
        };
        let (sampling, cost) = self.cheapest(chosen);
        let threshold = sampling.threshold().max(known);
        // If a round that was meant to be the last misses, the guess was too high.
        self.guess = self.guess.min(if chosen == goal { threshold * 2 / 3 } else { threshold });
        // Covers between the first and the sparsest scan rarely pay: they cost a good part of that
        // scan, and stumble on far less.

        self.allowance = (Costs::GROWTH * self.allowance).max(self.costs.of_sparsest_scan());
        Plan { sampling, threshold, is_costly: cost > Costs::COSTLY * self.problem.len() as f64 }
    }

    /// The sampling with the least cost that finds all matches of `threshold` letters.
    fn cheapest(&self, threshold: usize) -> (Sampling, f64) {
        self.costs.cheapest(threshold, self.costs.key_len(threshold, self.known))
    }
}
