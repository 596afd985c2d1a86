//! The builder that holds a question and its options.

use std::ops::ControlFlow;

use packed_text::PackedText;
use packed_text::progress::{Meter, Observer, Progress};

use crate::problem::Problem;
use crate::tuning::Tuning;
use crate::{Answer, Error, auto, paper, report, suffix_array};

/// How to find the answer. For exact questions, all strategies give the same one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strategy {
    /// Rounds of sampling and joining, with the paper's algorithms for whatever is hard.
    #[default]
    Auto,
    /// The paper's worst-case algorithms, with no filter in front of them.
    Paper,
    /// The classic method: a suffix array of all strings, at 9 bytes or more per letter.
    SuffixArray,
}

/// A question about strings, with its options.
///
/// It runs on the current rayon pool. Small inputs stay on the calling thread.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Search {
    strategy: Strategy,
    observer: Option<Observer>,
    pub(crate) tuning: Tuning,
}

impl Search {
    /// Asks for one longest substring of all strings.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses the method.
    pub fn strategy(self, strategy: Strategy) -> Self {
        Self { strategy, ..self }
    }

    /// Calls `callback` as the work goes on, often and from any thread. If it returns `Break`, the
    /// search ends soon after with [`Error::Cancelled`].
    pub fn progress(
        self,
        callback: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'static,
    ) -> Self {
        Self { observer: Some(Observer::new(callback)), ..self }
    }

    /// Packs byte strings and answers the question about them.
    ///
    /// # Errors
    /// As [`Search::run`].
    pub fn run_bytes<S: AsRef<[u8]>>(&self, strings: &[S]) -> Result<Answer, Error> {
        self.run(&PackedText::from_bytes(strings))
    }

    /// Answers the question about the strings of `text`.
    ///
    /// # Errors
    /// If the question does not fit the text, or the text is too large for the strategy.
    pub fn run(&self, text: &PackedText) -> Result<Answer, Error> {
        let strings = text.layout().string_count();
        if strings < 2 {
            let needed = "at least 2".to_owned();
            return Err(Error::StringCount {
                question: "a common substring",
                needed,
                found: strings,
            });
        }
        let meter = Meter::new(self.observer.clone());
        let problem = Problem::new(text, strings, &self.tuning, &meter);
        match self.strategy {
            Strategy::Auto => auto::search(&problem)?,
            Strategy::Paper => paper::search(&problem, problem.longest_possible())?,
            Strategy::SuffixArray => suffix_array::search(&problem)?,
        }
        let matches = report::earliest(&problem);
        Ok(Answer { matches, rounds: problem.journal.into_rounds() })
    }
}
