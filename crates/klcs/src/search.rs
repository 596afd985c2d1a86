//! The public face: options and results.

use std::time::Duration;

use lcs_engine::{Context, Entry, Finder, Options, Scope};
use packed_text::progress::Observer;
use packed_text::{Direction, PackedText};

use crate::error::Error;
use crate::estimate::Only;
use crate::problem::{FAMILIES, Problem};
use crate::{fewest, goal, paper};

/// How to find the answer. Both find the same length and number of mismatches, but may show different pairs.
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
///
/// ```
/// let text = packed_text::PackedText::from_bytes(&["grey", "gray"]);
/// assert_eq!(klcs::Search::new(1).run(&text)?.alignment.unwrap().mismatches, [2]);
/// # Ok::<(), klcs::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Search {
    mismatches: usize,
    strategy: Strategy,
    pub(crate) options: Options,
    pub(crate) only: Option<Only>,
}

/// What a search returns.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// A longest match, and of those one with the fewest mismatches; `None` if there is none of even one letter.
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

impl Search {
    /// Allows up to `mismatches` differences. Any number is valid.
    pub fn new(mismatches: usize) -> Self {
        Self { mismatches, strategy: Strategy::Auto, options: Options::default(), only: None }
    }

    /// Chooses the method.
    pub fn strategy(self, strategy: Strategy) -> Self {
        Self { strategy, ..self }
    }

    /// Stays within about `bytes`, the text included, by making more passes.
    pub fn max_memory(self, bytes: usize) -> Self {
        Self { options: Options { max_memory: Some(bytes), ..self.options }, ..self }
    }

    /// Reports progress to `observer`, which may cancel the search.
    pub fn observer(self, observer: Observer) -> Self {
        Self { options: Options { observer: Some(observer), ..self.options }, ..self }
    }

    /// Compares the two strings of `text`.
    ///
    /// # Errors
    /// If there are not two, the strategy refuses, the memory limit is too low, or the observer cancels.
    pub fn run(&self, text: &PackedText) -> Result<Outcome, Error> {
        if text.layout().string_count() != 2 {
            return Err(Error::StringCount(text.layout().string_count()));
        }
        let context =
            Context::new(text, Scope::across(text.layout()), &self.options).map_err(Error::of)?;
        let alignment = self.run_in(&context)?;
        let round = |entry: Entry| {
            let [extended, in_families] =
                [Finder::EXTENSION, FAMILIES].map(|finder| entry.solved_by(finder));
            let Entry { threshold, method, anchors, longest, finished, time, .. } = entry;
            Round { threshold, method, anchors, extended, in_families, longest, finished, time }
        };
        Ok(Outcome {
            alignment,
            rounds: context.journal.entries().into_iter().map(round).collect(),
        })
    }

    /// The same in a context of two strings, whose memory limit and observer count in the place of
    /// this search's. It is only as stable as `lcs-engine`.
    ///
    /// # Errors
    /// As [`Search::run`].
    #[doc(hidden)]
    pub fn run_in(&self, context: &Context<'_>) -> Result<Option<Alignment>, Error> {
        let mut problem = Problem::new(context, self.mismatches);
        match self.strategy {
            Strategy::Auto => goal::search(&mut problem, self.only).map_err(Error::of)?,
            Strategy::Paper => paper::search(&mut problem)?,
        }
        fewest::settle_tie(&mut problem).map_err(Error::of)?;
        let (len, starts) = (problem.best.len, problem.best.starts());
        let mismatches = problem.ruler.mismatches(Direction::Forward, starts, len).collect();
        Ok((len > 0).then_some(Alignment { len, starts, mismatches }))
    }
}
