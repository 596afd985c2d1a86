//! The public face: options and results.

use lcs_engine::{Context, Options, Round, Scope, Strategy};
use lcs_runtime::Pool;
use lcs_runtime::progress::Observer;
use packed_text::{Direction, PackedText};

use crate::error::Error;
use crate::estimate::Only;
use crate::problem::Problem;
use crate::{fewest, goal, paper};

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

impl Search {
    /// Allows up to `mismatches` differences. Any number is valid.
    pub fn new(mismatches: usize) -> Self {
        Self { mismatches, strategy: Strategy::Auto, options: Options::default(), only: None }
    }

    /// Chooses the method. The work of the paper's grows as `log(n)^k`, so it refuses all but small `k`. A suffix
    /// array is of no use here, and stands for the default.
    pub fn strategy(self, strategy: Strategy) -> Self {
        Self { strategy, ..self }
    }

    /// Stays within about `bytes`, the text included, by making more passes.
    pub fn max_memory(self, bytes: usize) -> Self {
        Self { options: Options { pool: Pool::new(bytes), ..self.options }, ..self }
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
        Ok(Outcome { alignment: self.run_in(&context)?, rounds: context.journal.entries() })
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
            Strategy::Paper => paper::search(&mut problem)?,
            _ => goal::search(&mut problem, self.only).map_err(Error::of)?,
        }
        fewest::settle_tie(&mut problem).map_err(Error::of)?;
        let (len, starts) = (problem.best.len, problem.best.starts());
        let mismatches = problem.ruler.mismatches(Direction::Forward, starts, len).collect();
        Ok((len > 0).then_some(Alignment { len, starts, mismatches }))
    }
}
