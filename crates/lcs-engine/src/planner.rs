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
use crate::goal::Goal;
use crate::plan::Plan;
use crate::schedule::Schedule;

/// Each round may cost this many times the one before. Less would repeat the scans more often;
/// more would overshoot the answer further.
const GROWTH: f64 = 6.0;
/// A round at the target may exceed its allowance by this factor.
const TARGET_BONUS: f64 = 1.75;
/// The same if two rounds have seen only chance matches. More probing would then be in vain.
const UNRELATED_BONUS: f64 = 25.0;
/// The schedule's hopeful threshold may need another round after it. So it is taken only if its round costs less
/// than this share of one at the safe threshold.
const HOPEFUL_SHARE: f64 = 0.7;

pub(crate) struct Planner<'a> {
    context: &'a Context<'a>,
    allowance: f64,
    schedule: Schedule,
    /// A length that the answer probably reaches.
    guess: usize,
    /// The rounds that have finished.
    pub(crate) rounds: usize,
    /// The threshold at which a cheap round has given up.
    pub(crate) given_up_at: usize,
}

impl<'a> Planner<'a> {
    pub(crate) fn new(context: &'a Context<'a>, schedule: Schedule) -> Self {
        let allowance = context.tuning.first_round_cost * context.letters.len() as f64
            + context.tuning.round_overhead;
        Self {
            context,
            allowance,
            schedule,
            guess: schedule.likely,
            rounds: 0,
            given_up_at: usize::MAX,
        }
    }

    pub(crate) fn cheap<G: Goal>(&self, goal: &G, ceiling: usize) -> Plan<G::Method> {
        if let Some(threshold) = goal.next_threshold(ceiling) {
            return goal.cheapest(threshold);
        }
        let (schedule, costs, floor) = (self.schedule, self.context.costs(), goal.floor());
        let (target, at_ceiling) = (self.target(floor, ceiling), goal.cheapest(ceiling).cost);
        // Chance rarely exceeds its likely length by a quarter.
        let seems_unrelated = floor <= schedule.likely * 5 / 4;
        let mut allowance = self.allowance.max(schedule.least_allowance * at_ceiling);
        // A denser scan has short keys, which flood unless the letters look random, as those of genomes do.
        if (seems_unrelated || floor < schedule.short) && costs.looks_random() && self.rounds > 0 {
            allowance = allowance.max(costs.of_denser_scan());
        }
        if self.rounds > 1 {
            allowance = allowance.max(schedule.leap * costs.of_sparsest_scan());
        }
        let at_target = goal.cheapest(target).cost;
        let reasons_to_go_now = [
            at_target <= TARGET_BONUS * allowance,
            at_target <= UNRELATED_BONUS * allowance && seems_unrelated && self.rounds > 1,
            // With little room above the target, a round before it cannot pay.
            at_target <= schedule.near * at_ceiling
                && ceiling as f64 <= 2.0 * GROWTH * target as f64,
        ];
        if reasons_to_go_now.contains(&true) {
            let safe = schedule.safe.map_or(target, |safe| safe.clamp(floor, target));
            let hopeful =
                schedule.hopeful.filter(|it| seems_unrelated && (target..=ceiling).contains(it));
            let (safe, hopeful) = (goal.cheapest(safe), goal.cheapest(hopeful.unwrap_or(target)));
            return if hopeful.cost < HOPEFUL_SHARE * safe.cost { hopeful } else { safe };
        }
        let (mut low, mut high) = (target, ceiling);
        while low < high {
            let middle = low.midpoint(high);
            if goal.cheapest(middle).cost <= allowance { high = middle } else { low = middle + 1 }
        }
        goal.cheapest(high)
    }

    /// A round with a synchronising set, if one would be sparse. These cost much the same at any
    /// threshold, so they come down by thirds.
    pub(crate) fn synchronising<G: Goal>(
        &self,
        goal: &G,
        ceiling: usize,
    ) -> Option<Plan<G::Method>> {
        let (pieces, [min_tau, max_tau]) = (self.schedule.pieces, self.context.tuning.taus);
        let [least, most] = [min_tau, max_tau].map(|tau| pieces.saturating_mul(3 * tau - 1));
        let start = if self.schedule.restarts { usize::MAX } else { self.given_up_at };
        let threshold = (ceiling / 3).min(start).clamp(least, most.max(least)).max(goal.floor());
        let tau = max_tau.min((threshold / pieces + 1) / 3);
        // The same set serves the lengths just below, which may spare a round.
        let threshold =
            if threshold < most { goal.floor().max(pieces * (3 * tau - 1)) } else { threshold };
        let method = goal.synchronising(threshold, tau).filter(|_| threshold <= ceiling)?;
        Some(Plan::new(threshold, 0.0, method))
    }

    /// Notes that a round has finished, and returns the new ceiling.
    pub(crate) fn record<M>(&mut self, plan: &Plan<M>, floor: usize, ceiling: usize) -> usize {
        let was_at_target = plan.threshold <= self.target(floor, ceiling);
        self.guess =
            self.guess.min(if was_at_target { plan.threshold * 3 / 4 } else { plan.threshold });
        // No round between the first and the sparsest scan pays, since that costs the same whatever they find.
        let sparsest = self.context.costs().of_sparsest_scan() + self.context.tuning.round_overhead;
        self.allowance = sparsest.max(GROWTH * self.allowance.max(plan.cost));
        self.rounds += 1;
        plan.threshold.min(ceiling + 1) - 1
    }

    fn target(&self, floor: usize, ceiling: usize) -> usize {
        floor.max(self.guess.min(ceiling))
    }
}
