//! What the planner chooses among.

/// A round that could be run.
#[derive(Clone, Debug)]
pub struct Plan<M> {
    /// It finds every match of this length that the goal still wants.
    pub threshold: usize,
    /// An estimate, in nanoseconds of one core.
    pub cost: f64,
    /// How it finds them.
    pub method: M,
    /// Whether a synchronising set stands by, so that the round should give up early on
    /// repetitive text. The engine sets it.
    pub has_fallback: bool,
}

impl<M> Plan<M> {
    /// A plan with no fallback yet.
    pub fn new(threshold: usize, cost: f64, method: M) -> Self {
        Self { threshold, cost, method, has_fallback: false }
    }

    /// The same plan, with its method wrapped.
    pub fn map<N>(self, wrap: impl FnOnce(M) -> N) -> Plan<N> {
        Plan::new(self.threshold, self.cost, wrap(self.method))
    }
}
