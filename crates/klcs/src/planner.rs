//! The default strategy: rounds at falling thresholds, each by the engine that is cheapest for it.
//!
//! A match of `L` letters with `k` mismatches has an exact piece of `L / (k + 1)`. While such pieces
//! are rare they serve as seeds. When they are not, the match is cut into `k + r` blocks, of which
//! `r` are exact and make a longer key. The floor is a scan of all diagonals.

use anchor_join::text::{Costs, Sampling};
use packed_text::progress::Cancelled;

use crate::problem::Problem;
use crate::seeds::{self, Seeding};
use crate::tuning::Engine;
use crate::{diagonals, short};

/// Each round may cost this many times the one before, as in the exact search.
const GROWTH: f64 = 6.0;
/// A round that is likely to be the last may exceed its allowance by this factor.
const LAST_ROUND_BONUS: f64 = 2.0;
/// The same if the strings seem unrelated, or the round is the diagonal scan. More probing would
/// then be in vain; and with little spent before it, the round's progress tells the whole wait.
const UNRELATED_BONUS: f64 = 25.0;
/// A round that may not be the last must cost less than this share of one that will.
const GAMBLE_SHARE: f64 = 0.7;
/// Above this many nanoseconds per letter, a round is costly.
const COSTLY: f64 = 1.5;
/// Shrinking may collect one letter of distinct blocks for this many nanoseconds of the next round.
const SHRINKING_COST: f64 = 50.0;
/// Sorting, fetching and sketching an anchor that is in a group, in nanoseconds.
const GROUPED_ANCHOR_COST: f64 = 45.0;
/// More exact blocks than this need more joins than they can ever save.
const MAX_EXACT_BLOCKS: usize = 5;

enum Method {
    Seeds(Seeding),
    Diagonals,
}

pub(crate) fn search(problem: &mut Problem<'_>) -> Result<(), Cancelled> {
    let tuning = problem.tuning;
    let costs = Costs::new(problem.text, tuning.scan_cost);
    let mut allowance = tuning.first_round_cost * problem.text.len() as f64 + tuning.round_overhead;
    let likely = likely_length(problem, &costs);
    let mut guess = likely;
    // Whether the cheap samplers have failed on this input, and then whether all seeds have.
    let (mut is_sturdy, mut must_scan) = (false, false);
    while problem.best.len < problem.ceiling {
        let (wanted, pieces) = (problem.best.len + 1, problem.k + 1);
        let goal = wanted.max(guess.min(problem.ceiling));
        let sturdy = goal.max((problem.ceiling / 3).min(pieces * (3 * tuning.max_tau - 1)));
        let method = if must_scan {
            allowance = GROWTH * diagonals::cost(problem, costs.chance(), guess);
            Method::Diagonals
        } else if is_sturdy && sturdy / pieces + 1 >= 3 * tuning.min_tau.max(1) {
            let piece = sturdy / pieces;
            Method::Seeds(Seeding::Pieces {
                sampling: Sampling::synchronising(tuning.max_tau.min((piece + 1) / 3)),
                piece,
            })
        } else {
            let method = Estimator { problem, costs, likely }.choose(goal, &mut allowance);
            allowance = (GROWTH * allowance).max(costs.of_sparsest_scan() + tuning.round_overhead);
            method
        };

        // Repetitive strings may shrink to a fraction. Finding out may cost a share of the next round.
        let letters = problem.text.len() as f64;
        let budget =
            (tuning.short_share * letters).min(allowance / GROWTH / SHRINKING_COST) as usize;
        if (is_sturdy || allowance > GROWTH * COSTLY * letters) && short::settles(problem, budget)?
        {
            break;
        }
        let Method::Seeds(seeding) = method else {
            problem.round(wanted, "scan of the diagonals".to_owned(), |problem| {
                diagonals::scan(problem, costs.chance(), guess)
            })?;
            break;
        };
        let threshold = seeding.threshold(problem.k).max(wanted);
        // Matches a little below the threshold are worth stumbling on: they spare a long descent.
        let level = wanted.max(guess.min(threshold) * 7 / 8);
        let can_turn_sturdy = !is_sturdy && threshold / pieces + 1 >= 3 * tuning.min_tau.max(1);
        let budget = match tuning.engine {
            _ if can_turn_sturdy => {
                tuning.group_cost_per_letter * problem.text.len() as f64 + tuning.round_overhead
            }
            None => diagonals::cost(problem, costs.chance(), threshold) + tuning.round_overhead,
            Some(_) => f64::MAX,
        };
        let work = |problem: &Problem<'_>| {
            seeds::round(problem, &seeding, level, budget as usize, can_turn_sturdy)
        };
        if problem.round(threshold, seeding.to_string(), work)? {
            guess = guess.min(if threshold <= goal { threshold * 3 / 4 } else { threshold });
        } else {
            (is_sturdy, must_scan) = (true, !can_turn_sturdy);
        }
    }
    Ok(())
}

/// Unrelated strings nearly always have a match this long: the expected number of them is eight.
fn likely_length(problem: &Problem<'_>, costs: &Costs<'_>) -> usize {
    let (k, bits) = (problem.k, costs.chance().bits_per_letter());
    let (pairs, equal) = (lengths(problem).map(f64::log2).iter().sum::<f64>(), (-bits).exp2());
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

fn lengths(problem: &Problem<'_>) -> [f64; 2] {
    [0, 1].map(|string| problem.text.layout().string(string).len().max(1) as f64)
}

struct Estimator<'a> {
    problem: &'a Problem<'a>,
    costs: Costs<'a>,
    /// The length that chance gives.
    likely: usize,
}

impl Estimator<'_> {
    /// The method for `goal` if that is affordable, or else for the lowest threshold that is.
    fn choose(&self, goal: usize, allowance: &mut f64) -> Method {
        let top = self.cheapest(self.problem.ceiling).1;
        *allowance = allowance.max(top);
        let (method, cost) = self.cheapest(goal);
        let seems_unrelated =
            self.problem.rounds.len() > 1 && self.problem.best.len <= self.likely * 5 / 4;
        let bonus = if seems_unrelated || matches!(method, Method::Diagonals) {
            UNRELATED_BONUS
        } else {
            LAST_ROUND_BONUS
        };
        // With little room above the goal, a round before it cannot pay.
        let is_near = self.problem.ceiling as f64 <= GROWTH * goal as f64;
        if cost <= bonus * *allowance || is_near && cost <= GROWTH * top {
            *allowance = allowance.max(cost);
            // Chance gives two letters more than the likely length three times in four, and a round
            // one above that proves it. That gamble pays if the round is much cheaper.
            let hopeful = self.likely + 3;
            let gamble = (goal <= self.likely + 1 && hopeful <= self.problem.ceiling)
                .then(|| self.cheapest(hopeful));
            return gamble
                .filter(|gamble| gamble.1 < GAMBLE_SHARE * cost)
                .map_or(method, |gamble| gamble.0);
        }
        let (mut low, mut high) = (goal, self.problem.ceiling);
        while low < high {
            let middle = low.midpoint(high);
            if self.cheapest(middle).1 <= *allowance { high = middle } else { low = middle + 1 }
        }
        self.cheapest(high).0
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
        let level = (self.problem.best.len + 1).max(self.likely.min(threshold) * 7 / 8);
        // Further blocks are equal in every pair, so they tell nothing on their side.
        let level = level.saturating_sub(2 * (key_len - sampling.key_len));
        let [a, b] = lengths(self.problem);
        let anchors = a / sampling.spacing(0) + b / sampling.spacing(1);
        // Of all equal keys, a sampling catches one pair in about its reach.
        let pairs = a * b / sampling.reach() as f64
            * (-self.costs.chance().bits_per_letter() * key_len as f64).exp2();
        self.problem.tuning.round_overhead
            + GROUPED_ANCHOR_COST * anchors.min(2.0 * pairs)
            + seeds::pair_cost(self.problem, sampling.key_len, level) * pairs
    }
}
