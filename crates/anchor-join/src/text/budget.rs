//! Counting work, so that a fast path can notice that it is slow and stop.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use packed_text::progress::Cancelled;

/// Why a join over text ends early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// A fast path has noticed that it is not fast on this text.
    OverBudget,
    /// It would pass a limit on memory.
    OverMemory,
    /// The observer has asked to stop.
    Cancelled,
}

impl From<Cancelled> for Stop {
    fn from(Cancelled: Cancelled) -> Self {
        Self::Cancelled
    }
}

/// An allowance that threads spend together.
#[derive(Debug)]
pub struct Budget(AtomicUsize);

impl Budget {
    /// An allowance of `amount`, in any unit.
    pub fn new(amount: usize) -> Self {
        Self(amount.into())
    }

    /// Takes `amount` from it.
    ///
    /// # Errors
    /// [`Stop::OverBudget`] if less is left.
    pub fn spend(&self, amount: usize) -> Result<(), Stop> {
        self.0
            .try_update(Relaxed, Relaxed, |left| left.checked_sub(amount))
            .map(drop)
            .or(Err(Stop::OverBudget))
    }
}
