//! Why a search gives no answer.

use lcs_engine::Stop;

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
        /// A minimum length whose list is short enough, if one was quick to find.
        workable_length: Option<u64>,
    },
    /// The longest substrings have more occurrences than allowed.
    #[error("the longest substrings have more than {limit} occurrences, too many to hold")]
    #[non_exhaustive]
    TooManyOccurrences {
        /// The most that may be listed.
        limit: usize,
    },
    /// More pairs of strings have a match than are allowed.
    #[error("more than {limit} pairs of strings have a match, too many to hold")]
    #[non_exhaustive]
    TooManyPairs {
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

impl Error {
    pub(crate) fn of(stop: Stop) -> Self {
        match stop {
            Stop::OutOfMemory(needed) => Self::OutOfMemory { needed },
            Stop::Cancelled => Self::Cancelled,
            _ => Self::TooLarge("the input is too large for a suffix array".to_owned()),
        }
    }

    /// For a search whose list may have `limit` matches.
    pub(crate) fn of_list(stop: Stop, limit: usize) -> Self {
        match stop {
            Stop::TooManyResults => Self::TooManyMatches { limit, workable_length: None },
            stop => Self::of(stop),
        }
    }

    pub(crate) fn of_mismatches(error: klcs::Error) -> Self {
        match error {
            klcs::Error::OutOfMemory(needed) => Self::OutOfMemory { needed },
            klcs::Error::Cancelled => Self::Cancelled,
            refusal => Self::TooLarge(refusal.to_string()),
        }
    }
}
