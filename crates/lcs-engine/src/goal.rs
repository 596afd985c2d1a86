//! What a question tells the engine.

use std::fmt::Display;

use crate::costs::Costs;
use crate::plan::Plan;
use crate::schedule::Schedule;
use crate::stop::Stop;

/// A question that [`descend`](crate::descend) can answer.
pub trait Goal {
    /// The ways in which it runs a round. They are shown in the journal.
    type Method: Display;

    /// The shortest length that it still wants. It rises as matches are found.
    fn floor(&self) -> usize;

    /// How its rounds come down.
    fn schedule(&self, costs: &Costs<'_>) -> Schedule {
        Schedule::exact(costs)
    }

    /// The threshold of the next cheap round, from the floor up to `ceiling`. By default the planner
    /// picks it by the schedule, which suits a goal that one match can end.
    fn next_threshold(&self, _ceiling: usize) -> Option<usize> {
        None
    }

    /// The cheapest round whose threshold is from the floor up to `threshold`.
    fn cheapest(&self, threshold: usize) -> Plan<Self::Method>;

    /// A round with a synchronising set for `tau`. It must also find the matches that start within
    /// runs, where the set has no anchors. `None` if the goal has no such round.
    fn synchronising(&self, _threshold: usize, _tau: usize) -> Option<Self::Method> {
        None
    }

    /// A round that no text makes slow, for some threshold up to `ceiling`; `None` if there is none.
    fn last_resort(&self, _ceiling: usize) -> Option<Plan<Self::Method>> {
        None
    }

    /// Methods that may spare the round of `plan`, which takes `cost` if it is worth avoiding. They are run
    /// in turn, with its threshold and that cost, until one moves the floor or the ceiling. Each may give up.
    fn shortcuts(&self, _plan: &Plan<Self::Method>, _cost: Option<f64>) -> Vec<Self::Method> {
        Vec::new()
    }

    /// Is told that no match above `ceiling` is left to find. Returns that, or a lower one that it has proved.
    fn lower_ceiling(&mut self, ceiling: usize) -> usize {
        ceiling
    }

    /// Runs a round.
    ///
    /// # Errors
    /// If it gives up, or the search must end. What it has found by then may be kept.
    fn run(&mut self, plan: &Plan<Self::Method>) -> Result<(), Stop>;
}
