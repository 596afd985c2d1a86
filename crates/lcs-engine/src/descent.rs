//! The one loop: rounds at falling thresholds, until the goal wants nothing below them.
//!
//! ```text
//!   0          floor              threshold         ceiling
//!   |  too short  |  a later round's   |  this round's  |  all found
//! ```
//!
//! A round that finishes brings the ceiling down below its threshold. It also comes across shorter
//! matches, which raise the floor. The search is over when the two have crossed.

use crate::context::Context;
use crate::goal::Goal;
use crate::plan::Plan;
use crate::planner::Planner;
use crate::stop::Stop;

/// Above this many nanoseconds per letter, a round is worth avoiding.
const COSTLY: f64 = 1.5;
/// If only a lack of memory leads to a last resort, that may take this many nanoseconds. Asking for
/// more memory is better than a longer wait.
const MAX_FORCED_COST: f64 = 1e10;

/// A round that gives up may have raised the floor to this many times its threshold.
const RISEN: usize = 8;

/// The kinds of rounds. When one gives up, the descent goes on with the next kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tier {
    /// Covers and minimizers, which repetitive text can make slow.
    Cheap,
    /// A synchronising set, as long as the threshold leaves room for a sparse one.
    Synchronising,
    /// [`Goal::last_resort`].
    LastResort,
}

/// Runs rounds for `goal`, starting in `tier` and with no threshold above `ceiling`.
///
/// # Errors
/// If the memory is too little, the observer cancels, or the goal ends the search.
pub fn descend<G: Goal>(
    context: &Context<'_>,
    goal: &mut G,
    mut tier: Tier,
    mut ceiling: usize,
) -> Result<(), Stop> {
    let mut planner = Planner::new(context, goal.schedule(&context.costs()));
    let (costly, mut lacks_memory) = (COSTLY * context.letters.len() as f64, false);
    'rounds: loop {
        ceiling = goal.lower_ceiling(ceiling);
        let floor = goal.floor();
        if floor > ceiling {
            return Ok(());
        }
        let mut plan = match tier {
            Tier::Cheap => planner.cheap(goal, ceiling),
            Tier::Synchronising => {
                planner.synchronising(goal, ceiling).unwrap_or_else(|| planner.cheap(goal, ceiling))
            }
            Tier::LastResort => {
                let is_bearable = |plan: &Plan<_>| !lacks_memory || plan.cost <= MAX_FORCED_COST;
                goal.last_resort(ceiling).filter(is_bearable).ok_or(context.memory.exhausted())?
            }
        };
        plan.has_fallback =
            tier == Tier::Cheap && planner.synchronising(goal, plan.threshold).is_some();
        // Keys are so short that some meet by chance. If none have, the strings are far from random.
        let has_met_nothing = floor <= 1 && planner.rounds > 1;
        let is_costly = tier != Tier::Cheap || plan.cost > costly || has_met_nothing;
        let cost = if is_costly { plan.cost.max(costly) } else { plan.cost };
        for method in goal.shortcuts(&plan, is_costly.then_some(cost)) {
            let shortcut = Plan::new(plan.threshold, cost, method);
            context.attempt(ceiling + 1, &shortcut.method, || goal.run(&shortcut))?;
            if (goal.floor(), goal.lower_ceiling(ceiling)) != (floor, ceiling) {
                continue 'rounds;
            }
        }
        match context.round(plan.threshold, &plan.method, || goal.run(&plan)) {
            Ok(()) => ceiling = planner.record(&plan, floor, ceiling),
            Err(stop @ (Stop::OverBudget | Stop::Crowded)) => {
                lacks_memory |= stop == Stop::Crowded;
                planner.given_up_at = plan.threshold;
                tier = match tier {
                    // Far above it, cheap rounds are sparse again.
                    Tier::Cheap
                        if stop == Stop::OverBudget && goal.floor() / RISEN > plan.threshold =>
                    {
                        Tier::Cheap
                    }
                    Tier::Cheap if planner.synchronising(goal, ceiling).is_some() => {
                        Tier::Synchronising
                    }
                    Tier::Cheap | Tier::Synchronising => Tier::LastResort,
                    Tier::LastResort => return Err(context.memory.exhausted()),
                }
            }
            Err(stop) => return Err(stop),
        }
    }
}
