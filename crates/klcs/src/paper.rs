//! The paper's algorithm as a goal of the engine, with no filter in front of it.
//!
//! If the longest exact match has `d` letters, the answer lies between `d` and `(k + 1) d + k`. Each
//! half of that range gets its own anchors: a synchronising set, and the misperiods of its runs.
//! All of them make one instance of maxPairLCP with mismatches.

use lcs_engine::{Goal, Plan, Stop, Tier};
use sync_sets::Synchronizer;

use crate::error::Error;
use crate::problem::{FAMILIES, Problem};
use crate::{families, goal, misperiods};

/// It refuses above this many entries, which take minutes.
const MAX_ENTRIES: f64 = 1e10;

struct Paper<'p, 'a>(&'p mut Problem<'a>);

pub(crate) fn search(problem: &mut Problem<'_>) -> Result<(), Error> {
    let (context, k) = (problem.context, problem.k);
    if problem.best.len < problem.ceiling {
        goal::bound_by_exact_match(problem).map_err(Error::of)?;
    }
    if problem.best.len < problem.ceiling {
        // The lowest round that may be needed has the most anchors.
        let anchors = context.letters.len() / tau(k, problem.best.len + 1).div_ceil(2).max(1);
        let entries = families::entries(anchors, k, problem.ceiling).min(1e300);
        if entries > MAX_ENTRIES {
            return Err(Error::TooManyMismatches { mismatches: k, entries, limit: MAX_ENTRIES });
        }
        context
            .memory
            .check(context.workers.count().min(k + 1).saturating_mul(families::bytes(anchors, k)))
            .map_err(Error::of)?;
    }
    let ceiling = problem.ceiling;
    lcs_engine::descend(context, &mut Paper(problem), Tier::LastResort, ceiling).map_err(Error::of)
}

/// The largest tau for which a match of `threshold` letters has an exact piece of `3 * tau - 1`.
fn tau(k: usize, threshold: usize) -> usize {
    (threshold / (k + 1) + 1) / 3
}

impl Goal for Paper<'_, '_> {
    type Method = String;

    fn floor(&self) -> usize {
        self.0.best.len + 1
    }

    fn cheapest(&self, threshold: usize) -> Plan<String> {
        let method = match tau(self.0.k, threshold) {
            0 => "families of all positions".to_owned(),
            tau => format!("families of a synchronising set and misperiods for tau {tau}"),
        };
        Plan::new(threshold, 0.0, method)
    }

    fn last_resort(&self, ceiling: usize) -> Option<Plan<String>> {
        // The anchors for the upper half also serve the shorter lengths that have the same tau.
        let tau = tau(self.0.k, self.floor().max(ceiling / 2 + 1));
        Some(self.cheapest(self.floor().max((self.0.k + 1) * (3 * tau).saturating_sub(1))))
    }

    fn run(&mut self, &Plan { threshold, .. }: &Plan<String>) -> Result<(), Stop> {
        let (context, problem) = (self.0.context, &mut *self.0);
        context.meter.start(1)?;
        let anchors = match tau(problem.k, threshold) {
            0 => Vec::from_iter(0..context.letters.len()),
            tau => {
                let mut anchors =
                    Synchronizer::new(tau).positions(context.letters, context.workers);
                anchors.extend(
                    misperiods::Anchors::of(problem, &context.runs(tau)?, threshold).positions(),
                );
                misperiods::in_order(anchors)
            }
        };
        context.journal.count_anchors(anchors.len());
        context.journal.count_solved(FAMILIES, anchors.len());
        // A shorter match that these anchors come across may spare the next round.
        let (sides, wanted) = (problem.sides(&anchors), problem.best.len + 1);
        problem.improve(families::best_match(problem, sides, wanted, context.workers)?);
        problem.ceiling = threshold - 1;
        Ok(())
    }
}
