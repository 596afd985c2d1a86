//! Joining the strings of a packed text on sampled keys.
//!
//! A [`Sampling`] leaves an anchor near the start of every fragment of its threshold, at the same
//! offset in all copies of the fragment, and with its key inside. [`Sampled`] feeds those anchors to
//! a join, so that the copies meet in one group.

mod blocks;
mod chance;
mod memory;
mod refine;
mod sampled;
mod sampling;
mod stretches;

use packed_text::progress::Cancelled;

pub use self::blocks::{Distinct, distinct_blocks};
pub use self::chance::Chance;
pub use self::memory::{Memory, OutOfMemory};
pub use self::refine::Refiner;
pub use self::sampled::Sampled;
pub use self::sampling::{Costs, Sampler, Sampling};

/// Why a join over text ends early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// A fast path has noticed that it is not fast on this text.
    OverBudget,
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
pub struct Budget(std::sync::atomic::AtomicUsize);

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
        use std::sync::atomic::Ordering::Relaxed;
        self.0
            .try_update(Relaxed, Relaxed, |left| left.checked_sub(amount))
            .map(drop)
            .or(Err(Stop::OverBudget))
    }
}
