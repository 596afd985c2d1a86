//! Why a search gives no answer.

use anchor_join::text::{OutOfMemory, Stop};
use packed_text::progress::Cancelled;

/// Why a search gives no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The question needs another number of strings.
    #[error("{question} needs {needed} strings, but there {}", count_of(*found))]
    #[non_exhaustive]
    StringCount {
        /// What was asked.
        question: &'static str,
        /// How many strings that takes, in words.
        needed: String,
        /// How many were given.
        found: usize,
    },
    /// The chosen strategy cannot handle this input.
    #[error("{0}")]
    TooLarge(String),
    /// The options do not go together, or not with this text.
    #[error("{0}")]
    Unsupported(&'static str),
    /// The memory limit is too low.
    #[error("this search needs at least {needed} bytes of memory")]
    #[non_exhaustive]
    OutOfMemory {
        /// A limit that gets past the step that failed, in bytes.
        needed: usize,
    },
    /// The list of maximal matches would be longer than allowed.
    #[error(
        "there are more than {limit} matches, too many to hold; ask for a greater minimum length, or only for the top ones"
    )]
    #[non_exhaustive]
    TooManyMatches {
        /// The most that may be listed.
        limit: usize,
    },
    /// The longest substrings have more occurrences than allowed.
    #[error("the longest substrings have more than {limit} occurrences, too many to hold")]
    #[non_exhaustive]
    TooManyOccurrences {
        /// The most that may be listed.
        limit: usize,
    },
    /// The progress callback has asked to stop.
    #[error("the search was cancelled")]
    Cancelled,
}

fn count_of(strings: usize) -> String {
    if strings == 1 { "is 1".to_owned() } else { format!("are {strings}") }
}

impl From<OutOfMemory> for Error {
    fn from(shortage: OutOfMemory) -> Self {
        Self::OutOfMemory { needed: shortage.needed }
    }
}

impl From<Cancelled> for Error {
    fn from(Cancelled: Cancelled) -> Self {
        Self::Cancelled
    }
}

/// Why a round ended early.
#[derive(Debug)]
pub(crate) enum Interruption {
    /// A fast path noticed that it is not fast here. What it has found remains true.
    OverBudget,
    Failed(Error),
}

impl<E: Into<Error>> From<E> for Interruption {
    fn from(error: E) -> Self {
        Self::Failed(error.into())
    }
}

impl From<Stop> for Interruption {
    fn from(stop: Stop) -> Self {
        if stop == Stop::Cancelled { Cancelled.into() } else { Self::OverBudget }
    }
}
