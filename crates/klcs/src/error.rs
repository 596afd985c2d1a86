//! Why a search gives no answer.

use lcs_engine::Stop;

/// Why a search gives no answer.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The text has this many strings, and not two.
    #[error("mismatches need exactly 2 strings, not {0}")]
    StringCount(usize),
    /// [`Strategy::Paper`](crate::Strategy::Paper) would take hours or more.
    #[error(
        "with {mismatches} mismatches the paper's algorithm would build about {entries:.0e} modified strings, \
         a number that grows as log(n)^k (the limit is {limit:.0e}); the auto strategy has no such limit"
    )]
    #[non_exhaustive]
    TooManyMismatches {
        /// What was asked for.
        mismatches: usize,
        /// The estimated work.
        entries: f64,
        /// The most work that is taken on.
        limit: f64,
    },
    /// The memory limit is too low. It would have to be at least this many bytes.
    #[error("this search needs at least {0} bytes of memory")]
    OutOfMemory(usize),
    /// The observer has asked to stop.
    #[error("the search was cancelled")]
    Cancelled,
}

impl Error {
    /// These searches end early for just two reasons.
    pub(crate) fn of(stop: Stop) -> Self {
        if let Stop::OutOfMemory(needed) = stop {
            Self::OutOfMemory(needed)
        } else {
            Self::Cancelled
        }
    }
}
