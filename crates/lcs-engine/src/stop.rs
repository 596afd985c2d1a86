//! Counting work, so that a fast path can notice that it is slow and stop.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use lcs_runtime::Shortage;

/// Why a round ends early. After the first two, another method takes over; the rest end the search.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// A fast path has noticed that it is not fast on this text.
    OverBudget,
    /// One group is too large for the memory.
    Crowded,
    /// The memory limit would have to be this many bytes.
    OutOfMemory(usize),
    /// The result has more items than may be held.
    TooManyResults,
    /// The method cannot handle a text of this size.
    TooLarge,
    /// The observer has asked to stop.
    Cancelled,
}

impl From<Shortage> for Stop {
    fn from(Shortage { needed }: Shortage) -> Self {
        Self::OutOfMemory(needed)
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

    /// What has not been spent.
    pub fn left(&self) -> usize {
        self.0.load(Relaxed)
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
