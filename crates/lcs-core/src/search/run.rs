//! From a question to the engine that answers it.

use anchor_join::text::Memory;
use packed_text::PackedText;
use packed_text::progress::Meter;

use super::{Search, Strategy};
use crate::lists::{self, Wanted};
use crate::problem::Problem;
use crate::report::Report;
use crate::strands::{Coordinates, Strands};
use crate::{Answer, Error, auto, mismatches, paper, small, suffix_array};

/// What a match in a list takes at most, while the list is made.
const BYTES_PER_MATCH: usize = 200;
/// A list of this many matches takes about 8 GB.
const DEFAULT_MAX_MATCHES: usize = 40_000_000;

impl Search {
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
            return mismatches::answer(self.with_mismatches(given).run(text), &coordinates, given);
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
            .min(problem.memory.alone() / BYTES_PER_MATCH);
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

    /// The same question for `klcs`, whose memory limit leaves out the bytes that are `also_held`.
    fn with_mismatches(&self, also_held: usize) -> klcs::Search {
        let mut search = klcs::Search::new(self.mismatches);
        if self.strategy == Strategy::Paper {
            search = search.strategy(klcs::Strategy::Paper);
        }
        if let Some(observer) = &self.observer {
            search = search.observer(observer.clone());
        }
        if let Some(bytes) = self.max_memory {
            search = search.max_memory(bytes - also_held);
        }
        search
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
