//! The public face: options, results and errors.

use std::time::Duration;

use anchor_join::text::{Memory, OutOfMemory};
use packed_text::progress::{Cancelled, Meter, Observer};
use packed_text::{Direction, PackedText};

use crate::problem::Problem;
use crate::tuning::Tuning;
use crate::{paper, planner};

/// How to find the answer. Both find the same length, but may show different pairs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strategy {
    /// Whichever method a cost estimate favours.
    #[default]
    Auto,
    /// The paper's algorithm alone. Its work grows as `log(n)^k`, so it refuses all but small `k`.
    Paper,
}

/// A search with its options. It runs on the current rayon pool, and gives the same result for any
/// number of threads.
#[derive(Clone, Debug)]
#[must_use]
pub struct Search {
    mismatches: usize,
    strategy: Strategy,
    max_memory: Option<usize>,
    observer: Option<Observer>,
    pub(crate) tuning: Tuning,
}

/// What a search returns.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// A longest match; `None` if there is none of even one letter.
    pub alignment: Option<Alignment>,
    /// The work that found it.
    pub rounds: Vec<Round>,
}

/// Two equally long substrings.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Alignment {
    /// Their length.
    pub len: usize,
    /// Their positions in the packed text.
    pub starts: [usize; 2],
    /// The offsets at which they differ, in order.
    pub mismatches: Vec<usize>,
}

/// One pass over the strings.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Round {
    /// If it finished, no match of this length escaped it.
    pub threshold: usize,
    /// Its method, in words for people.
    pub method: String,
    /// The positions that it looked at.
    pub anchors: usize,
    /// The pairs of them that it extended.
    pub extended: usize,
    /// The anchors that it gave to the families of modified strings.
    pub in_families: usize,
    /// The longest match known when it ended.
    pub longest: usize,
    /// False if it passed its work budget and left the job to another method.
    pub finished: bool,
    /// How long it took.
    pub time: Duration,
}

/// Why a search gives no answer.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The text has this many strings, and not two.
    #[error("mismatches need exactly 2 strings, not {0}")]
    StringCount(usize),
    /// [`Strategy::Paper`] would take hours or more.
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

impl From<OutOfMemory> for Error {
    fn from(shortage: OutOfMemory) -> Self {
        Self::OutOfMemory(shortage.needed)
    }
}

impl From<Cancelled> for Error {
    fn from(Cancelled: Cancelled) -> Self {
        Self::Cancelled
    }
}

impl Search {
    /// Allows up to `mismatches` differences. Any number is valid.
    pub fn new(mismatches: usize) -> Self {
        Self {
            mismatches,
            strategy: Strategy::Auto,
            max_memory: None,
            observer: None,
            tuning: Tuning::default(),
        }
    }

    /// Chooses the method.
    pub fn strategy(self, strategy: Strategy) -> Self {
        Self { strategy, ..self }
    }

    /// Stays within about `bytes`, the text included, by making more passes.
    pub fn max_memory(self, bytes: usize) -> Self {
        Self { max_memory: Some(bytes), ..self }
    }

    /// Reports progress to `observer`, which may cancel the search.
    pub fn observer(self, observer: Observer) -> Self {
        Self { observer: Some(observer), ..self }
    }

    /// Compares the two strings of `text`.
    ///
    /// # Errors
    /// If there are not two, the strategy refuses, the memory limit is too low, or the observer cancels.
    pub fn run(&self, text: &PackedText) -> Result<Outcome, Error> {
        if text.layout().string_count() != 2 {
            return Err(Error::StringCount(text.layout().string_count()));
        }
        let meter = Meter::new(self.observer.clone());
        let mut problem = Problem::new(
            text,
            self.mismatches,
            &self.tuning,
            &meter,
            Memory::new(text, 0, self.max_memory)?,
        );
        match self.strategy {
            Strategy::Auto => planner::search(&mut problem)?,
            Strategy::Paper => paper::search(&mut problem)?,
        }
        let best = problem.best;
        let alignment = (best.len > 0).then(|| Alignment {
            len: best.len,
            starts: best.starts(),
            mismatches: problem
                .ruler
                .mismatches(Direction::Forward, best.starts(), best.len)
                .collect(),
        });
        Ok(Outcome { alignment, rounds: problem.rounds })
    }
}
