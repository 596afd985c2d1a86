//! Choosing each round's threshold.
//!
//! The *target* is the threshold that would probably end the search: the floor, or the length that
//! chance gives if that is more, since groups flood below it. Lower thresholds cost more, so the
//! planner goes for the target only when it can afford to. Each round has an *allowance*, six times
//! that of the one before. Until the target fits in, the round takes the lowest threshold that does,
//! in the hope of coming across a match that raises the floor. So all rounds but the last are nearly
//! free, and the last runs at the length of a match that is known. If a round at the target finds
//! nothing, the guess at chance was too high, and is lowered by a quarter.

use crate::context::Context;
use crate::goal::{Goal, Plan};

/// Each round may cost this many times the one before. Less would repeat the scans more often;
/// more would overshoot the answer further.
const GROWTH: f64 = 6.0;
/// A round at the target may exceed its allowance by this factor.
const TARGET_BONUS: f64 = 1.75;
/// The same if two rounds have seen only chance matches. More probing would then be in vain.
const UNRELATED_BONUS: f64 = 25.0;
/// A round that may not be the last must cost less than this share of one that will.
const GAMBLE_SHARE: f64 = 0.7;
/// With mismatches, a dense round short of the target costs real text as much as one at it. So the third
/// round may cost this many of the sparsest scan, which mostly takes it there.
const LEAP_WITH_MISMATCHES: f64 = 12.0;

pub(crate) struct Planner<'a> {
    context: &'a Context<'a>,
    allowance: f64,
    /// The length that chance gives, and one that the answer probably reaches.
    likely: usize,
    guess: usize,
    /// The rounds that have finished.
    pub(crate) rounds: usize,
    /// The rounds between the first and the one that costs as much as the sparsest scan. They rarely pay,
    /// since that scan costs the same whatever they come across. But a cover of lopsided strings gets cheaper
    /// with every longer match that is known.
    early_covers: usize,
    /// The threshold at which a cheap round has given up.
    pub(crate) given_up_at: usize,
}

impl<'a> Planner<'a> {
    pub(crate) fn new(context: &'a Context<'a>, likely: Option<usize>) -> Self {
        let likely = likely.unwrap_or_else(|| context.costs().chance.likely_match());
        let allowance = context.tuning.first_round_cost * context.letters.len() as f64
            + context.tuning.round_overhead;
        let early_covers = usize::from(context.costs().is_lopsided());
        Self {
            context,
            allowance,
            likely,
            guess: likely,
            rounds: 0,
            early_covers,
            given_up_at: usize::MAX,
        }
    }

    pub(crate) fn cheap<G: Goal>(&self, goal: &G, ceiling: usize) -> Plan<G::Method> {
        if let Some(threshold) = goal.next_threshold(ceiling) {
            return goal.cheapest(threshold);
        }
        let (target, at_ceiling) =
            (self.target(goal.floor(), ceiling), goal.cheapest(ceiling).cost);
        // Chance rarely exceeds its likely length by a quarter.
        let seems_unrelated = goal.floor() <= self.likely * 5 / 4;
        // With a tenth to spare, the first round can come down as far as the cost stays flat. But with
        // mismatches, every pair that a denser round comes across is dear.
        let is_exact = goal.pieces() == 1;
        let mut allowance =
            self.allowance.max(if is_exact { 1.1 * at_ceiling } else { at_ceiling });
        // A denser scan has short keys, which flood unless the letters look random, as those of genomes do.
        let costs = self.context.costs();
        let longest = self.context.journal.longest();
        let seems_short = seems_unrelated || is_exact && longest < costs.denser_threshold();
        if seems_short && costs.looks_random() && self.rounds > self.early_covers {
            allowance = allowance.max(costs.of_denser_scan());
        }
        if !is_exact && self.rounds > 1 + self.early_covers {
            allowance = allowance.max(LEAP_WITH_MISMATCHES * costs.of_sparsest_scan());
        }
        let at_target = goal.cheapest(target);
        // With mismatches the cost climbs in steep steps, so a round one letter higher often pays.
        let near = if is_exact { 2.0 * GROWTH } else { GROWTH };
        let reasons_to_go_now = [
            at_target.cost <= TARGET_BONUS * allowance,
            at_target.cost <= UNRELATED_BONUS * allowance
                && seems_unrelated
                && self.rounds > 1 + self.early_covers,
            // With little room above the target, a round before it cannot pay.
            at_target.cost <= near * at_ceiling && ceiling as f64 <= 2.0 * GROWTH * target as f64,
        ];
        if reasons_to_go_now.contains(&true) {
            if is_exact {
                // The length that chance gives is only an estimate, and a second scan would double the time.
                // But only in letters that look random is it known what a lower threshold costs.
                let surer = if costs.looks_random() { costs.chance.surer_match() } else { target };
                let safe = goal.floor().max(surer).min(target);
                return gamble_or(at_target, goal.cheapest(safe));
            }
            // More often than not, chance gives four bits' worth of letters more than its likely
            // length, and a round one above that proves it.
            let hopeful = self.likely + 1 + costs.chance.letters_for(4.0);
            return match seems_unrelated && (target..=ceiling).contains(&hopeful) {
                true => gamble_or(goal.cheapest(hopeful), at_target),
                false => at_target,
            };
        }
        let (mut low, mut high) = (target, ceiling);
        while low < high {
            let middle = low.midpoint(high);
            if goal.cheapest(middle).cost <= allowance { high = middle } else { low = middle + 1 }
        }
        goal.cheapest(high)
    }

    /// A round with a synchronising set, if one would be sparse. These cost much the same at any
    /// threshold, so they start where the cheap rounds gave up, and come down by thirds. With
    /// mismatches, groups far below the answer are very dear, so those start from the top.
    pub(crate) fn synchronising<G: Goal>(
        &self,
        goal: &G,
        ceiling: usize,
    ) -> Option<Plan<G::Method>> {
        let (pieces, [min_tau, max_tau]) = (goal.pieces(), self.context.tuning.taus);
        let [least, most] = [min_tau, max_tau].map(|tau| pieces.saturating_mul(3 * tau - 1));
        let start = if pieces > 1 { usize::MAX } else { self.given_up_at };
        let threshold = (ceiling / 3).min(start).clamp(least, most.max(least)).max(goal.floor());
        let tau = max_tau.min((threshold / pieces + 1) / 3);
        // The same set serves the lengths just below, which may spare a round.
        let threshold =
            if pieces == 1 && threshold < most { goal.floor().max(3 * tau - 1) } else { threshold };
        let method = goal.synchronising(threshold, tau).filter(|_| threshold <= ceiling)?;
        Some(Plan::new(threshold, 0.0, method))
    }

    /// Notes that a round has finished, and returns the new ceiling.
    pub(crate) fn record<M>(&mut self, plan: &Plan<M>, floor: usize, ceiling: usize) -> usize {
        let was_at_target = plan.threshold <= self.target(floor, ceiling);
        self.guess =
            self.guess.min(if was_at_target { plan.threshold * 3 / 4 } else { plan.threshold });
        self.allowance = GROWTH * self.allowance.max(plan.cost);
        if self.rounds >= self.early_covers {
            let sparsest =
                self.context.costs().of_sparsest_scan() + self.context.tuning.round_overhead;
            self.allowance = self.allowance.max(sparsest);
        }
        self.rounds += 1;
        plan.threshold.min(ceiling + 1) - 1
    }

    fn target(&self, floor: usize, ceiling: usize) -> usize {
        floor.max(self.guess.min(ceiling))
    }
}

/// The `gamble` if it is much cheaper than the `safe` round, which has the lower threshold.
fn gamble_or<M>(gamble: Plan<M>, safe: Plan<M>) -> Plan<M> {
    if gamble.cost < GAMBLE_SHARE * safe.cost { gamble } else { safe }
}
