//! How boldly the rounds of a goal come down.

use crate::costs::Costs;

/// What the planner must know of a goal to pick its thresholds. Lengths are in letters.
#[derive(Clone, Copy, Debug)]
pub struct Schedule {
    /// A match has an exact piece of its length divided by this.
    pub pieces: usize,
    /// The length that unrelated strings reach by chance.
    pub likely: usize,
    /// Two thresholds for a last round on such strings: one that is nearly sure to find a match, and one that
    /// only may. The second is taken if it is much cheaper. Without them, both are the likely length.
    pub safe: Option<usize>,
    /// See `safe`.
    pub hopeful: Option<usize>,
    /// While no match of this length is known, a denser scan is worth its small extra cost.
    pub short: usize,
    /// A round may always cost this many times one at the ceiling, and so come down as far as the cost is flat.
    pub least_allowance: f64,
    /// From the third on, a round may cost this many times the sparsest scan.
    pub leap: f64,
    /// If the last round costs at most this many times one at the ceiling, none is tried before it.
    pub near: f64,
    /// Whether the rounds with a synchronising set start at the ceiling, and not where the cheap ones gave up.
    pub restarts: bool,
}

impl Schedule {
    /// That for exact matches.
    pub fn exact(costs: &Costs<'_>) -> Self {
        Self {
            pieces: 1,
            likely: costs.chance.likely_match(),
            // A second scan would double the time. But only for letters that look random is it known what a
            // lower threshold costs.
            safe: costs.looks_random().then(|| costs.chance.surer_match()),
            hopeful: None,
            short: costs.denser_threshold(),
            least_allowance: 1.1,
            leap: 0.0,
            near: 12.0,
            restarts: false,
        }
    }
}
