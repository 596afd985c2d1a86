//! The builder that holds a question and its options.

use std::ops::ControlFlow;

use anchor_join::text::Memory;
use packed_text::PackedText;
use packed_text::progress::{Meter, Observer, Progress};

use crate::lists::{self, Wanted};
use crate::problem::Problem;
use crate::report::Report;
use crate::strands::{Coordinates, Strands};
use crate::tuning::Tuning;
use crate::{Answer, Error, auto, mismatches, paper, small, suffix_array};

/// A list of this many matches takes about 8 GB.
const DEFAULT_MAX_MATCHES: usize = 40_000_000;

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
    /// What a match in a list takes at most, while the list is made.
    pub const BYTES_PER_MATCH: usize = 200;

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

    /// Packs byte strings and answers the question about them.
    ///
    /// # Errors
    /// As [`Search::run`].
    pub fn run_bytes<S: AsRef<[u8]>>(&self, strings: &[S]) -> Result<Answer, Error> {
        let is_plain = !(self.all || self.both_strands || self.is_list())
            && self.mismatches == 0
            && self.at_least.is_none();
        if let ([a, b], Strategy::Auto, true) =
            (strings, self.strategy, is_plain && self.observer.is_none())
            && let Some(found) = small::search(a.as_ref(), b.as_ref())
        {
            return Ok(Answer { matches: Vec::from_iter(found.into_match()), rounds: Vec::new() });
        }
        self.run(&PackedText::from_bytes(strings))
    }

    /// Answers the question about the strings of `text`.
    ///
    /// # Errors
    /// If the options do not fit each other or the text, a limit is passed, or the search is cancelled.
    pub fn run(&self, text: &PackedText) -> Result<Answer, Error> {
        self.validate()?;
        let quorum = self.quorum(text.layout().string_count())?;
        let strands = self.strands(text)?;
        // With both strands, the text that is searched is a copy twice as long.
        let given = if strands == Strands::Forward { 0 } else { text.heap_size() };
        Memory::new(text, 2 * given, self.max_memory)?;
        let (coordinates, doubled) = Coordinates::new(text, strands);
        let text = doubled.as_ref().unwrap_or(text);
        if self.mismatches > 0 {
            let strategy = if self.strategy == Strategy::Paper {
                klcs::Strategy::Paper
            } else {
                klcs::Strategy::Auto
            };
            let search = klcs::Search::new(self.mismatches)
                .strategy(strategy)
                .observer(self.observer.clone());
            return mismatches::answer(
                search.max_memory(self.max_memory.map(|bytes| bytes - given)).run(text),
                &coordinates,
                given,
            );
        }

        let meter = Meter::new(self.observer.clone());
        let problem = Problem::new(
            text,
            quorum,
            &self.tuning,
            &meter,
            Memory::new(text, given, self.max_memory)?,
        );
        let limit = self
            .max_matches
            .unwrap_or(DEFAULT_MAX_MATCHES)
            .min(problem.memory.alone() / Self::BYTES_PER_MATCH);
        let matches = if self.is_list() {
            let wanted =
                Wanted { min_len: self.min_length.unwrap_or(1) as usize, top: self.top, limit };
            lists::search(&problem, &coordinates, wanted, self.strategy)?
        } else {
            match self.strategy {
                Strategy::Auto => auto::search(&problem)?,
                Strategy::Paper => paper::search(&problem, problem.longest_possible())?,
                Strategy::SuffixArray => suffix_array::search(&problem)?,
            }
            match Report::new(&problem, &coordinates) {
                Some(report) if self.all => report.all(limit)?,
                report => Vec::from_iter(report.map(|report| report.earliest())),
            }
        };
        Ok(Answer { matches, rounds: problem.journal.into_rounds() })
    }

    fn is_list(&self) -> bool {
        self.min_length.is_some() || self.top.is_some()
    }

    /// How many of `found` strings a match must be in.
    fn quorum(&self, found: usize) -> Result<usize, Error> {
        let quorum = self.at_least.unwrap_or(found.max(2));
        let (question, needed) = match () {
            () if found != 2 && self.mismatches > 0 => {
                ("a search with mismatches", "exactly 2".to_owned())
            }
            () if found != 2 && self.is_list() => {
                ("a list of maximal matches", "exactly 2".to_owned())
            }
            () if found < quorum => ("this search", format!("at least {quorum}")),
            () => return Ok(quorum),
        };
        Err(Error::StringCount { question, needed, found })
    }

    fn strands(&self, text: &PackedText) -> Result<Strands, Error> {
        if !self.both_strands {
            return Ok(Strands::Forward);
        }
        if !text.alphabet().is_dna() || text.letters().width() != 2 {
            return Err(Error::Unsupported("only DNA has two strands"));
        }
        // A pair of places is the same match whichever of the two is turned round.
        let is_pair = self.mismatches > 0 || self.is_list();
        Ok(if self.at_least.is_some() && !is_pair { Strands::All } else { Strands::AllButFirst })
    }
}
