//! The builder that holds a question and its options.

mod run;

use std::ops::ControlFlow;

use packed_text::progress::{Observer, Progress};

use crate::Error;
use crate::tuning::Tuning;

/// How to find the answer. For exact questions, all strategies give the same one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strategy {
    /// Rounds of sampling and joining, with the paper's algorithms for whatever is hard.
    #[default]
    Auto,
    /// The paper's worst-case algorithms, with no filter in front of them.
    Paper,
    /// The classic method, for exact questions: a suffix array, at 9 bytes or more per letter.
    SuffixArray,
}

/// A question about strings, with its options.
///
/// By default it asks for one longest substring of all strings. It runs on the current rayon pool;
/// small inputs stay on the calling thread.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Search {
    strategy: Strategy,
    at_least: Option<usize>,
    mismatches: usize,
    both_strands: bool,
    all: bool,
    min_length: Option<u64>,
    top: Option<usize>,
    max_matches: Option<usize>,
    max_memory: Option<usize>,
    observer: Option<Observer>,
    pub(crate) tuning: Tuning,
}

impl Search {
    /// The default question.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses the method.
    pub fn strategy(self, strategy: Strategy) -> Self {
        Self { strategy, ..self }
    }

    /// Asks for a substring of at least this many strings, which is 2 or more.
    /// Each string that has it gets an occurrence.
    pub fn at_least(self, strings: usize) -> Self {
        Self { at_least: Some(strings), ..self }
    }

    /// Lets the substrings of two strings differ in up to `count` places. Any number is valid.
    pub fn mismatches(self, count: usize) -> Self {
        Self { mismatches: count, ..self }
    }

    /// Lets strings after the first match as their reverse complement; with [`Search::at_least`],
    /// any string. The text must be over [`Alphabet::dna`](packed_text::Alphabet::dna).
    pub fn both_strands(self, yes: bool) -> Self {
        Self { both_strands: yes, ..self }
    }

    /// Asks for every distinct longest substring, each with all its occurrences.
    pub fn all(self, yes: bool) -> Self {
        Self { all: yes, ..self }
    }

    /// Asks for every maximal exact match of two strings that has at least `letters` letters: each
    /// pair of places that extends neither left nor right.
    pub fn min_length(self, letters: u64) -> Self {
        Self { min_length: Some(letters), ..self }
    }

    /// Asks for the `count` longest maximal exact matches of two strings.
    pub fn top(self, count: usize) -> Self {
        Self { top: Some(count), ..self }
    }

    /// Refuses to list more matches, or occurrences, than this. The default is 40 million.
    pub fn max_matches(self, count: usize) -> Self {
        Self { max_matches: Some(count), ..self }
    }

    /// Stays within about `bytes`, the text included, by making more passes. If that cannot be done,
    /// the search ends with [`Error::OutOfMemory`].
    pub fn max_memory(self, bytes: usize) -> Self {
        Self { max_memory: Some(bytes), ..self }
    }

    /// Calls `callback` as the work goes on, often and from any thread. If it returns `Break`, the
    /// search ends with [`Error::Cancelled`].
    pub fn progress(
        self,
        callback: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'static,
    ) -> Self {
        Self { observer: Some(Observer::new(callback)), ..self }
    }

    /// Checks that the options go together, which needs no text.
    ///
    /// # Errors
    /// [`Error::Unsupported`] if they do not.
    pub fn validate(&self) -> Result<(), Error> {
        let has_mismatches = self.mismatches > 0;
        let faults = [
            (
                self.at_least.is_some_and(|strings| strings < 2),
                "a substring is common to at least 2 strings",
            ),
            (self.min_length == Some(0), "the least length of a match is 1"),
            (self.top == Some(0), "the least number of matches to list is 1"),
            (
                self.all && self.is_list(),
                "all longest substrings and a list of maximal matches are different questions",
            ),
            (
                has_mismatches && self.all,
                "mismatches cannot be combined with all longest substrings",
            ),
            (
                has_mismatches && self.is_list(),
                "mismatches cannot be combined with a list of maximal matches",
            ),
            (
                has_mismatches && self.strategy == Strategy::SuffixArray,
                "the suffix-array strategy does not support mismatches",
            ),
        ];
        faults
            .into_iter()
            .find(|fault| fault.0)
            .map_or(Ok(()), |fault| Err(Error::Unsupported(fault.1)))
    }

    fn is_list(&self) -> bool {
        self.min_length.is_some() || self.top.is_some()
    }
}
