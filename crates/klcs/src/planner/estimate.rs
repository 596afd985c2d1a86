//! What each engine would cost at a threshold, and so which one a round should use.

use anchor_join::text::{Costs, Sampling, lowest_affordable};

use super::Method;
use crate::diagonals;
use crate::problem::Problem;
use crate::seeds::{self, Seeding};
use crate::tuning::Engine;

/// A round that is likely to be the last may exceed its allowance by this factor.
const LAST_ROUND_BONUS: f64 = 2.0;
/// The same if the strings seem unrelated, or the round is the diagonal scan. More probing would
/// then be in vain; and with little spent before it, the round's progress tells the whole wait.
const UNRELATED_BONUS: f64 = 25.0;
/// A round that may not be the last must cost less than this share of one that will.
const GAMBLE_SHARE: f64 = 0.7;
/// Sorting, fetching and sketching an anchor that is in a group, in nanoseconds.
const GROUPED_ANCHOR_COST: f64 = 45.0;
/// More exact blocks than this need more joins than they can ever save.
const MAX_EXACT_BLOCKS: usize = 5;

/// Unrelated strings nearly always have a match this long: the expected number of them is eight.
pub(super) fn likely_length(problem: &Problem<'_>, costs: &Costs<'_>) -> usize {
    let (k, bits) = (problem.k, costs.chance().bits_per_letter());
    let log_length = |string| (problem.text.layout().string(string).len().max(1) as f64).log2();
    let (pairs, equal) = (log_length(0) + log_length(1), (-bits).exp2());
    // The log of the chance that `len` letters have exactly `k` mismatches. It rises, then falls.
    let mut log_chance = k as f64 * (1.0 - equal).log2();
    let mut len = k;
    while len < problem.ceiling {
        let step = ((len + 1) as f64 / (len + 1 - k) as f64).log2() - bits;
        log_chance += step;
        if step < 0.0 && pairs + log_chance < 3.0 {
            break;
        }
        len += 1;
    }
    len
}

/// The least length that a round looks for if the answer is about `expected`. Matches a little
/// below that are worth stumbling on: they spare a long descent.
pub(super) fn level(problem: &Problem<'_>, expected: usize) -> usize {
    (problem.best.len + 1).max(expected * 7 / 8)
}

pub(super) struct Estimator<'a> {
    pub(super) problem: &'a Problem<'a>,
    pub(super) costs: Costs<'a>,
    /// The length that chance gives.
    pub(super) likely: usize,
}

impl Estimator<'_> {
    /// The method for `goal` if that is affordable, or else for the lowest threshold that is.
    pub(super) fn choose(&self, goal: usize, allowance: &mut f64) -> Method {
        let top = self.cheapest(self.problem.ceiling).1;
        *allowance = allowance.max(top);
        let (method, cost) = self.cheapest(goal);
        // Chance rarely exceeds its likely length by a quarter.
        let seems_unrelated =
            self.problem.rounds.len() > 1 && self.problem.best.len <= self.likely * 5 / 4;
        let bonus = if seems_unrelated || matches!(method, Method::Diagonals) {
            UNRELATED_BONUS
        } else {
            LAST_ROUND_BONUS
        };
        // With little room above the goal, a round before it cannot pay.
        let is_near = self.problem.ceiling as f64 <= Costs::GROWTH * goal as f64;
        if cost <= bonus * *allowance || is_near && cost <= Costs::GROWTH * top {
            *allowance = allowance.max(cost);
            // In DNA, chance gives two letters more than the likely length three times in four, and a
            // round one above that proves it. That gamble pays if the round is much cheaper.
            let hopeful = self.likely + 3;
            let gamble = (goal <= self.likely + 1 && hopeful <= self.problem.ceiling)
                .then(|| self.cheapest(hopeful));
            return gamble
                .filter(|gamble| gamble.1 < GAMBLE_SHARE * cost)
                .map_or(method, |gamble| gamble.0);
        }
        let is_affordable = |threshold| self.cheapest(threshold).1 <= *allowance;
        self.cheapest(lowest_affordable(goal..=self.problem.ceiling, is_affordable)).0
    }

    fn cheapest(&self, threshold: usize) -> (Method, f64) {
        let allows = |engine| self.problem.tuning.engine.is_none_or(|only| only == engine);
        let pieces = allows(Engine::Seeds).then(|| self.pieces(threshold)).into_iter().flatten();
        let blocks = allows(Engine::Blocks).then(|| self.blocks(threshold)).into_iter().flatten();
        let seeds = pieces.chain(blocks).min_by(|a, b| a.1.total_cmp(&b.1));
        let scan = diagonals::cost(
            self.problem,
            self.costs.chance(),
            threshold.min(self.likely.max(self.problem.best.len)),
        );
        match seeds {
            Some((seeding, cost)) if cost < scan || !allows(Engine::Diagonals) => {
                (Method::Seeds(seeding), cost)
            }
            _ => (Method::Diagonals, scan),
        }
    }

    /// Seeds with each length of key that may be the best.
    fn pieces(&self, threshold: usize) -> impl Iterator<Item = (Seeding, f64)> {
        let pieces = self.problem.k + 1;
        let piece = threshold / pieces;
        let shortest = self.costs.key_len(piece, self.problem.best.len / pieces);
        (shortest..=piece.min(shortest.max(self.costs.chance().rare_key() + 1))).map(
            move |key_len| {
                let (sampling, cost) = self.costs.cheapest(piece, key_len);
                let cost = cost + self.group_cost(&sampling, sampling.key_len, threshold);
                (Seeding::Pieces { sampling, piece }, cost)
            },
        )
    }

    fn blocks(&self, threshold: usize) -> impl Iterator<Item = (Seeding, f64)> {
        let k = self.problem.k;
        (2..=MAX_EXACT_BLOCKS).filter(move |exact| k + exact <= threshold).map(move |exact| {
            let sampling = Sampling::everywhere(threshold / (k + exact));
            let joins: f64 = (1..exact).map(|chosen| (k + chosen) as f64 / chosen as f64).product();
            let cost = joins
                * (self.costs.of(&sampling)
                    + self.group_cost(&sampling, exact * sampling.key_len, threshold));
            (Seeding::Blocks { sampling, exact }, cost)
        })
    }

    /// What the anchors that meet by chance on keys of `key_len` letters will cost.
    fn group_cost(&self, sampling: &Sampling, key_len: usize, threshold: usize) -> f64 {
        let level = level(self.problem, self.likely.min(threshold));
        // Further blocks are equal in every pair, so they tell nothing on their side.
        let level = level.saturating_sub(2 * (key_len - sampling.key_len));
        let ([a, b], pairs) = self.costs.meetings(sampling, key_len);
        self.problem.tuning.round_overhead
            + GROUPED_ANCHOR_COST * (a + b).min(2.0 * pairs)
            + seeds::pair_cost(self.problem, sampling.key_len, level) * pairs
    }
}
