//! The default strategy as a goal of the engine: each round by the method that is cheapest for it.
//!
//! A match of `L` letters with `k` mismatches has an exact piece of `L / (k + 1)`. While such pieces
//! are rare they serve as seeds. When they are not, the match is cut into `k + r` blocks, of which
//! `r` are exact and make a longer key; for one mismatch, a comb does that in one join. The last
//! resort is a scan of all diagonals.
//!
//! Those methods are priced as if the text were random, which real text is not. So once the groups of
//! a round have cost a fair amount, a survey prices a round with rare pieces, which may take over.
//! A round that is expensive even on random text gets that survey before it starts.

use lcs_engine::{
    Budget, Costs, Found, Goal, Plan, Sampler, Sampling, Schedule, Stop, Tier, screen,
};

use crate::estimate::{self, Estimator, Method, Only};
use crate::problem::Problem;
use crate::rare::{self, Estimate};
use crate::seeds::{self, Fallback, Seeding};
use crate::{diagonals, short, shrunk};

/// Above this many nanoseconds per letter, a round is worth an exact search and a survey before it.
const EXPENSIVE: f64 = 40.0;
/// However short the text, a survey takes milliseconds. So work of less than this many times a
/// round's overhead never gets one.
const WORTH_A_SURVEY: f64 = 4000.0;
/// What groups may cost per letter before a survey: about a round of rare pieces.
/// A synchronising set costs more in any case, and its groups have remedies of their own, which fail as k grows.
const PATIENCE: f64 = 16.0;
const SYNCHRONISED_PATIENCE: f64 = 200.0;
/// Groups that cost this share of the patience, and more than random text would, are a warning:
/// the next round takes rare pieces.
const WARNING_SHARE: f64 = 0.3;
/// A survey's price is rough, so rare pieces replace a round only if they seem this many times cheaper.
/// If their threshold is higher, they may have to be followed by that round all the same.
const MARGIN: f64 = 2.0;
const MARGIN_ABOVE: f64 = 8.0;

struct Mismatches<'p, 'a> {
    problem: &'p mut Problem<'a>,
    /// The length that chance gives.
    likely: usize,
    only: Option<Only>,
    rare: Rare,
    has_searched_exactly: bool,
    has_screened: bool,
}

/// Whether the next round may be one of rare pieces.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Rare {
    /// They have been tried on this text, and what is searched now is what they have left.
    Exhausted,
    /// They replace an expensive round if a survey finds them cheaper.
    StandingBy,
    /// Other seeds have given up, or are about to.
    Preferred,
}

pub(crate) fn search(problem: &mut Problem<'_>, only: Option<Only>) -> Result<(), Stop> {
    descend(problem, only, Rare::StandingBy)
}

/// Bounds the answer from both sides by the longest exact match, which is far cheaper to find. If that has
/// `d` letters, no match has more than `k + 1` pieces of `d` and the `k` mismatches between them.
pub(crate) fn bound_by_exact_match(problem: &mut Problem<'_>) -> Result<(), Stop> {
    let (k, mut exact) = (problem.k, Problem::new(problem.context, 0));
    exact.ceiling = problem.ceiling;
    problem
        .real_best()
        .into_iter()
        .for_each(|best| exact.improve(problem.ruler.longest_piece(best)));
    search(&mut exact, None)?;
    problem.ceiling = problem.ceiling.min((k + 1).saturating_mul(exact.best.len).saturating_add(k));
    problem.improve(problem.ruler.extend(exact.best.starts(), k));
    Ok(())
}

fn descend(problem: &mut Problem<'_>, only: Option<Only>, rare: Rare) -> Result<(), Stop> {
    let (context, ceiling, likely) =
        (problem.context, problem.ceiling, estimate::likely_length(problem));
    let has_searched_exactly = problem.k == 0 || rare == Rare::Exhausted;
    lcs_engine::descend(
        context,
        &mut Mismatches { problem, likely, only, rare, has_searched_exactly, has_screened: false },
        Tier::Cheap,
        ceiling,
    )
}

impl Mismatches<'_, '_> {
    fn estimator(&self) -> Estimator<'_> {
        Estimator { problem: self.problem, likely: self.likely, only: self.only }
    }

    fn search_exactly(&mut self) -> Result<(), Stop> {
        self.has_searched_exactly = true;
        bound_by_exact_match(self.problem)?;
        // Seeds are priced by what chance gives, and unlike strings fall far short of that.
        if self.rare == Rare::StandingBy && self.seems_unlike() {
            self.rare = Rare::Preferred;
        }
        Ok(())
    }

    fn seems_unlike(&self) -> bool {
        screen::suits(self.problem.context, self.floor() - self.problem.k, self.problem.ceiling)
    }

    /// Without mismatches, unlike strings shrink to what they share.
    fn screen(&mut self) -> Result<(), Stop> {
        let (floor, Self { problem, only, .. }) = (self.floor(), self);
        let ceiling = problem.ceiling;
        problem.ceiling = screen::lower(problem.context, floor, ceiling, |parts| {
            let lengths = problem.best.len + 1..=ceiling;
            problem.improve(shrunk::search(problem, &parts, lengths, &|rest| search(rest, *only))?);
            Ok(problem.best.len + 1)
        })?;
        Ok(())
    }

    fn is_expensive(&self, cost: f64) -> bool {
        let context = self.problem.context;
        cost > EXPENSIVE * context.letters.len() as f64
            && cost > WORTH_A_SURVEY * context.tuning.round_overhead
    }

    /// Whether rare pieces go next, whatever they cost.
    fn must_take_rare_pieces(&self) -> bool {
        self.rare == Rare::Preferred
            || self.rare == Rare::StandingBy && self.only == Some(Only::RarePieces)
    }

    /// Runs a round of rare pieces if a survey finds that better than one at the threshold and cost of `plan`.
    fn try_rare_pieces(&mut self, plan: &Plan<Method>) -> Result<(), Stop> {
        // Above a floor that chance gives, there is nothing to come across.
        let seems_unrelated = self.floor() <= self.likely * 5 / 4;
        let is_cheaper = |rare: &Estimate| {
            if rare.threshold > plan.threshold && seems_unrelated {
                return false;
            }
            rare.cost * if rare.threshold > plan.threshold { MARGIN_ABOVE } else { MARGIN }
                < plan.cost
        };
        let rare = rare::estimate(self.problem)
            .filter(|rare| self.must_take_rare_pieces() || is_cheaper(rare));
        let (threshold, only) = (rare.ok_or(Stop::OverBudget)?.threshold, self.only);
        rare::round(self.problem, threshold, &|hard| descend(hard, only, Rare::Exhausted))
            .inspect_err(|_| self.rare = Rare::Exhausted)?;
        self.problem.ceiling = threshold - 1;
        Ok(())
    }

    /// A round of seeds whose groups may cost `amount`. Returns its outcome, and what they have cost.
    fn seeds_within(
        &self,
        plan: &Plan<Method>,
        seeding: &Seeding,
        amount: f64,
        fallback: Fallback,
    ) -> (Result<Found, Stop>, f64) {
        let amount = amount + self.problem.context.tuning.round_overhead;
        let (budget, min_len) =
            (Budget::new(amount as usize), self.estimator().min_len(plan.threshold));
        let outcome = seeds::round(self.problem, seeding, min_len, &budget, fallback);
        (outcome, amount - budget.left() as f64)
    }

    /// A round of seeds. Its groups may cost as much as the best alternative would.
    fn run_seeds(&mut self, plan: &Plan<Method>, seeding: &Seeding) -> Result<Found, Stop> {
        let (tuning, letters) =
            (self.problem.context.tuning, self.problem.context.letters.len() as f64);
        let within =
            |goal: &Self, amount, fallback| goal.seeds_within(plan, seeding, amount, fallback);
        if plan.has_fallback {
            return within(self, tuning.group_cost * letters, Fallback::Available).0;
        }
        let scan =
            if self.only.is_none() { self.estimator().scan(plan.threshold).cost } else { f64::MAX };
        let is_synchronised = matches!(seeding, Seeding::Pieces { sampling, .. } if matches!(sampling.sampler, Sampler::Synchronising(_)));
        let remedied = SYNCHRONISED_PATIENCE / self.problem.k.max(1) as f64;
        let per_letter = if is_synchronised { remedied.max(PATIENCE) } else { PATIENCE };
        let patience = plan.cost.max(per_letter * letters) + WORTH_A_SURVEY * tuning.round_overhead;
        if self.only.is_some() || self.rare == Rare::Exhausted || scan < 4.0 * patience {
            return within(self, scan, Fallback::None).0;
        }
        let (mut outcome, mut spent) = within(self, patience, Fallback::Available);
        if outcome == Err(Stop::OverBudget) {
            // A survey starts from the floor. With next to none, it would find no window worth a pass.
            if !self.has_searched_exactly {
                self.search_exactly()?;
            }
            if self.problem.ceiling < plan.threshold.max(self.floor()) {
                return Ok(Found::default());
            }
            let Some(rare) = rare::estimate(self.problem).filter(|rare| rare.cost < scan) else {
                return within(self, scan, Fallback::None).0;
            };
            if rare.cost > MARGIN_ABOVE * patience {
                (outcome, spent) = within(self, rare.cost / MARGIN, Fallback::None);
            }
        }
        // The next round would have shorter pieces, and so far larger groups.
        if outcome.is_err() || !is_synchronised && spent > plan.cost.max(WARNING_SHARE * patience) {
            self.rare = Rare::Preferred;
        }
        outcome
    }
}

impl Goal for Mismatches<'_, '_> {
    type Method = Method;

    fn floor(&self) -> usize {
        self.problem.best.len + 1
    }

    /// Each pair that a round comes across is expensive here, and the cost climbs in steep steps.
    fn schedule(&self, costs: &Costs<'_>) -> Schedule {
        if self.problem.k == 0 {
            return Schedule { likely: self.likely, ..Schedule::exact(costs) };
        }
        Schedule {
            pieces: self.problem.k + 1,
            likely: self.likely,
            safe: None,
            // More often than not, chance gives four bits' worth of letters more than its likely length, and
            // a round one above that proves it.
            hopeful: Some(self.likely + 1 + costs.chance.letters_for(4.0)),
            short: 0,
            least_allowance: 1.0,
            // On real text, a dense round short of the target costs as much as one at it. Going there at once
            // halves the time for chrX against P. falciparum with three mismatches.
            leap: 12.0,
            near: 6.0,
            // Groups far below the answer are very expensive.
            restarts: true,
        }
    }

    fn cheapest(&self, threshold: usize) -> Plan<Method> {
        self.estimator().cheapest(threshold)
    }

    fn synchronising(&self, threshold: usize, tau: usize) -> Option<Method> {
        Some(Method::Seeds(Seeding::Pieces {
            sampling: Sampling::synchronising(tau),
            piece: threshold / (self.problem.k + 1),
        }))
    }

    fn last_resort(&self, ceiling: usize) -> Option<Plan<Method>> {
        Some(self.estimator().scan(ceiling))
    }

    fn shortcuts(&self, plan: &Plan<Method>, cost: Option<f64>) -> Vec<Method> {
        let (is_expensive, is_unlike) =
            (self.is_expensive(plan.cost), cost.is_some() && self.seems_unlike());
        let needs_floor = is_expensive || is_unlike || self.rare == Rare::Preferred;
        let may_survey = is_expensive && self.only.is_none() && self.rare != Rare::Exhausted;
        let step = cost.and_then(|cost| short::step(self.problem, cost));
        let methods = [
            step.map(|step| Method::DistinctBlocks { step }),
            (is_unlike && self.problem.k == 0 && !self.has_screened).then_some(Method::Screen),
            (needs_floor && !self.has_searched_exactly && self.only.is_none())
                .then_some(Method::ExactSearch),
            (may_survey || self.must_take_rare_pieces()).then_some(Method::RarePieces),
        ];
        methods.into_iter().flatten().collect()
    }

    fn lower_ceiling(&mut self, ceiling: usize) -> usize {
        self.problem.ceiling = self.problem.ceiling.min(ceiling);
        self.problem.ceiling
    }

    fn run(&mut self, plan: &Plan<Method>) -> Result<(), Stop> {
        let (only, likely) = (self.only, self.likely.min(self.problem.ceiling));
        let found = match &plan.method {
            Method::Diagonals => diagonals::scan(self.problem, likely)?,
            Method::Seeds(seeding) => self.run_seeds(plan, seeding)?,
            &Method::DistinctBlocks { step } => {
                return short::search(self.problem, step, plan.cost, &|shrunk| {
                    search(shrunk, only)
                });
            }
            Method::Screen => {
                self.has_screened = true;
                return self.screen();
            }
            Method::ExactSearch => return self.search_exactly(),
            Method::RarePieces => return self.try_rare_pieces(plan),
        };
        self.problem.improve(found);
        Ok(())
    }
}
