//! From a question to the goal that answers it.

use std::sync::Arc;

use lcs_engine::{Context, Memory, Options, Pairing, Scope, Stop};
use packed_text::PackedText;

use super::Search;
use super::question::Question;
use crate::answer::{Answer, Match};
use crate::compact::CompactAnswer;
use crate::error::Error;
use crate::lists::{self, Entries, Wanted};
use crate::longest::{self, small};
use crate::narrow::narrowed;
use crate::queries::{Asked, Queries};
use crate::round::Round;
use crate::spans;
use crate::strands::{Coordinates, Strands};
use crate::strategy::Strategy;

/// What a match of a list takes at most, which is once it is part of an [`Answer`].
const BYTES_PER_MATCH: usize = 200;
/// A list of this many matches takes up to 8 GB there.
const DEFAULT_MAX_MATCHES: usize = 40_000_000;

impl Search {
    /// Packs byte strings and answers the question about them.
    ///
    /// # Errors
    /// As [`Search::run`].
    pub fn run_bytes<S: AsRef<[u8]>>(&self, strings: &[S]) -> Result<Answer, Error> {
        // The pattern names every option, so that a new one cannot be passed over.
        if let Self {
            strategy: Strategy::Auto,
            at_least: None,
            mismatches: 0,
            both_strands: false,
            all: false,
            repeat: false,
            spans: false,
            min_length: None,
            top: None,
            max_matches: None,
            options: Options { max_memory: None, observer: None, also_held: _, tuning: _ },
        } = self
            && let [a, b] = strings
            && let Some(found) = small::search(a.as_ref(), b.as_ref())
        {
            return Ok(Answer {
                matches: Vec::from_iter(Match::of_slices(found)),
                rounds: Vec::new(),
            });
        }
        self.run(&PackedText::from_bytes(strings))
    }

    /// Packs strings of tokens, or of code points, and answers the question about them.
    ///
    /// # Errors
    /// As [`Search::run`].
    pub fn run_tokens<S: AsRef<[u32]>>(&self, strings: &[S]) -> Result<Answer, Error> {
        if let [a, b] = strings
            && !self.repeat
            && let Some(bytes) = narrowed(a.as_ref(), b.as_ref())
        {
            return self.run_bytes(&bytes);
        }
        self.run(&PackedText::from_tokens(strings))
    }

    /// Answers the question about the strings of `text`.
    ///
    /// # Errors
    /// If the options do not fit each other or the text, a limit is passed, or the search is cancelled.
    pub fn run(&self, text: &PackedText) -> Result<Answer, Error> {
        Ok(self.run_compact(text)?.into_answer(text))
    }

    /// The same, for lists of millions of matches that are read one by one.
    ///
    /// ```
    /// use lcs_core::{PackedText, Search};
    ///
    /// let text = PackedText::from_bytes(&["abcxab", "abc"]);
    /// let answer = Search::new().min_length(2).run_compact(&text)?;
    /// assert!(answer.matches(&text).map(|found| found.length).eq([3, 2]));
    /// # Ok::<(), lcs_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`Search::run`].
    pub fn run_compact(&self, text: &PackedText) -> Result<CompactAnswer, Error> {
        let question = self.question()?;
        let (given, pairing) =
            (text.layout(), self.pairing(question, text.layout().string_count())?);
        let strands = self.strands(question, text)?;
        // With both strands, the text that is searched is a copy twice as long.
        let copies = usize::from(strands != Strands::Forward);
        let marks = if self.spans { spans::held_bytes(text.len() << copies) } else { 0 };
        let also_held = copies * text.heap_size() + marks;
        Memory::new(text, also_held + copies * text.heap_size(), self.options.max_memory)
            .map_err(Error::of)?;
        let (coordinates, doubled) = Coordinates::new(text, strands, pairing);
        let (text, options) =
            (doubled.as_ref().unwrap_or(text), Options { also_held, ..self.options.clone() });
        let context =
            Context::new(text, Scope::new(text.layout(), pairing), &options).map_err(Error::of)?;

        let limit = self
            .max_matches
            .unwrap_or(DEFAULT_MAX_MATCHES)
            .min(context.memory.alone() / BYTES_PER_MATCH);
        let or_too_many = |stop| match stop {
            Stop::TooManyResults => Error::TooManyOccurrences { limit },
            stop => Error::of(stop),
        };
        let (mut made, mut listed, mut spans) = (Vec::new(), Entries::default(), None);
        match question {
            Question::Longest { all } => {
                made = longest::search(&context, &coordinates, self.strategy, all.then_some(limit))
                    .map_err(or_too_many)?;
            }
            Question::Maximal { min_len, top } => {
                let wanted = Wanted { min_len, top, limit };
                listed = lists::search(&context, &coordinates, self.strategy, wanted)?;
            }
            Question::Spans { len } => {
                let marked = spans::search(&context, &coordinates, given, self.strategy, len);
                spans = Some(Arc::new(marked.map_err(Error::of)?));
            }
            Question::Mismatches(k) => {
                made.extend(self.with_mismatches(&context, &coordinates, k)?)
            }
        }
        let rounds = context.journal.entries().into_iter().map(Round::of).collect();
        Ok(CompactAnswer { made, listed, spans, rounds })
    }

    /// Prepares the records of `text`, to find the longest match of each in a corpus of any size.
    ///
    /// With a [minimum length](Search::min_length), shorter matches do not count. With [`Search::spans`]
    /// too, no longest matches are sought, only [`Queries::spans`]. The limit on memory holds for each scan.
    ///
    /// ```
    /// use lcs_core::{PackedText, Search};
    ///
    /// let queries = Search::new().queries(&PackedText::from_bytes(&["a red fox", "no"]))?;
    /// let mut scan = queries.scan();
    /// scan.feed(&PackedText::from_bytes(&["a cat", "the red"]))?;
    /// scan.feed_continued(&PackedText::from_bytes(&[" fog"]))?;
    /// let result = scan.finish()?;
    /// let best = result.matches()[0].unwrap();
    /// assert_eq!((best.length, best.start, best.corpus_record, best.corpus_start), (7, 1, 1, 3));
    /// # Ok::<(), lcs_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the options do not fit queries or the text, or that has over [`Queries::MAX_LETTERS`].
    pub fn queries(&self, text: &PackedText) -> Result<Queries, Error> {
        self.validate_for_queries()?;
        let both_strands = self.strands(self.question()?, text)? != Strands::Forward;
        let asked = Asked {
            min_len: self.min_length.map(|len| len as usize),
            only_spans: self.spans,
            always_sorts: self.strategy == Strategy::SuffixArray,
        };
        Queries::new(text, both_strands, asked, self.options.clone())
    }

    fn with_mismatches(
        &self,
        context: &Context<'_>,
        coordinates: &Coordinates<'_>,
        k: usize,
    ) -> Result<Option<Match>, Error> {
        let strategy = if self.strategy == Strategy::Paper {
            klcs::Strategy::Paper
        } else {
            klcs::Strategy::Auto
        };
        let found = klcs::Search::new(k)
            .strategy(strategy)
            .run_in(context)
            .map_err(Error::of_mismatches)?;
        Ok(found.map(|klcs::Alignment { len, starts, mismatches, .. }| Match {
            length: len as u64,
            mismatches: mismatches.into_iter().map(|offset| offset as u64).collect(),
            occurrences: starts
                .map(|start| coordinates.occurrence(coordinates.on_forward_strand(start, len), len))
                .into(),
        }))
    }

    /// Which places of `found` strings make a match.
    fn pairing(&self, question: Question, found: usize) -> Result<Pairing, Error> {
        let quorum = self.at_least.unwrap_or(found.max(2));
        let (question, needed) = match question.of_a_pair() {
            _ if self.repeat => return Ok(Pairing::Within),
            Some(name) if found != 2 => (name, "exactly 2".to_owned()),
            _ if found < quorum => ("this search", format!("at least {quorum}")),
            _ if found == 2 || self.spans => return Ok(Pairing::Across),
            _ => return Ok(Pairing::Quorum(quorum)),
        };
        Err(Error::StringCount { question, needed, found })
    }

    fn strands(&self, question: Question, text: &PackedText) -> Result<Strands, Error> {
        match self.both_strands {
            false => Ok(Strands::Forward),
            true if !text.alphabet().is_dna() || text.letters().width() != 2 => {
                Err(Error::Unsupported("only DNA has two strands"))
            }
            true if self.repeat => Ok(Strands::All),
            // A pair of places is the same match whichever of the two is turned round.
            true if self.at_least.is_some() && question.of_a_pair().is_none() => Ok(Strands::All),
            true => Ok(Strands::AllButFirst),
        }
    }
}

/// A longest substring of both `a` and `b`; `None` if they have no byte in common.
///
/// Of several equally long ones it is the earliest in `a`, shown at its earliest place in each.
///
/// ```
/// let found = lcs_core::longest_common_substring(b"xabcdy", b"zzabcd").unwrap();
/// assert_eq!(found.occurrences[0].range(), 1..5);
/// assert_eq!(found.occurrences[1].range(), 2..6);
/// ```
pub fn longest_common_substring(a: &[u8], b: &[u8]) -> Option<Match> {
    match small::search(a, b) {
        Some(found) => Match::of_slices(found),
        None => Search::new()
            .run(&PackedText::from_bytes(&[a, b]))
            .expect("the defaults accept any two strings")
            .matches
            .pop(),
    }
}
