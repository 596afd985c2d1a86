//! From a question to the goal that answers it.

use std::sync::Arc;

use lcs_engine::{Context, Found, Memory, Options, Pairing, Scope, Stop, Strategy};
use packed_text::Direction::Forward;
use packed_text::PackedText;

use super::Search;
use super::question::{Among, Question, Selection};
use crate::alike;
use crate::answer::{Answer, Match};
use crate::common;
use crate::compact::CompactAnswer;
use crate::error::Error;
use crate::lists::{self, Wanted};
use crate::longest::{self, small};
use crate::narrow::narrowed;
use crate::queries::{Asked, Queries};
use crate::spans::{self, Spans};
use crate::strands::{Coordinates, Strands};

/// What a match of a list takes at most, which is once it is part of an [`Answer`].
const BYTES_PER_MATCH: usize = 200;
/// While it is gathered, a list of this many takes no more than the buffers of a search.
const FREE_MATCHES: usize = 1 << 16;
/// A list of this many matches takes up to 8 GB there.
const DEFAULT_MAX_MATCHES: usize = 40_000_000;
/// The search of two short strings takes less than this.
const SMALL_BYTES: usize = 1 << 20;

impl Search {
    /// Packs byte strings and answers the question about them.
    ///
    /// # Errors
    /// As [`Search::run`].
    pub fn run_bytes<S: AsRef<[u8]>>(&self, strings: &[S]) -> Result<Answer, Error> {
        if self.question == Question::default()
            && self.options.pool.free() >= SMALL_BYTES
            && self.options.observer.is_none()
            && let [a, b] = strings
            && let Some(found) = small::search(a.as_ref(), b.as_ref())
        {
            return Ok(Answer {
                matches: Vec::from_iter(Match::of_slices(found)),
                pairs: Vec::new(),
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
            && !self.question.repeat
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
        Ok(self.answer(text, 0)?.into_answer(text))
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
        let is_list = self.question.min_length.is_some() || self.question.top.is_some();
        self.answer(text, if is_list { FREE_MATCHES } else { 0 })
    }

    fn answer(&self, text: &PackedText, free_matches: usize) -> Result<CompactAnswer, Error> {
        let Question { mismatches: k, all, sources: with_sources, strategy, .. } = self.question;
        let ((among, selection), given) = (self.question.parse(false)?, text.layout());
        let pairing = self.pairing(among, given.string_count())?;
        let strands = self.strands(among, selection, text)?;
        if among == Among::EachPair {
            let (pairs, rounds) = self.each_pair(text, strands)?;
            return Ok(CompactAnswer { pairs, rounds, ..CompactAnswer::default() });
        }
        let of_spans = |len| spans::Asked { len, k, all, with_sources, strategy };
        let letters = text.len() << usize::from(strands != Strands::Forward);
        let marks = if self.question.spans { of_spans(0).held_bytes(letters) } else { 0 };
        self.in_context(text, strands, pairing, marks, |context, coordinates| {
            let limit = self
                .max_matches
                .unwrap_or(DEFAULT_MAX_MATCHES)
                .min(free_matches + context.memory.alone() / BYTES_PER_MATCH);
            let or_too_many = |stop| match stop {
                Stop::TooManyResults => Error::TooManyOccurrences { limit },
                stop => Error::of(stop),
            };
            let mut answer = CompactAnswer::default();
            match selection {
                Selection::Longest if k > 0 => {
                    answer.made.extend(self.with_mismatches(context, coordinates)?)
                }
                Selection::Longest | Selection::AllLongest => {
                    let all = (selection == Selection::AllLongest).then_some(limit);
                    answer.made = longest::search(context, coordinates, strategy, all)
                        .map_err(or_too_many)?;
                }
                Selection::List { min_len, top }
                    if self.lists_substrings(among, given.string_count()) =>
                {
                    if strategy == Strategy::Paper {
                        return Err(Error::Unsupported(
                            "the paper strategy lists only the maximal matches of two strings",
                        ));
                    }
                    let wanted = Wanted { min_len, top, limit };
                    let list = common::search(
                        context,
                        coordinates,
                        strategy,
                        wanted,
                        self.question.unique,
                    );
                    answer.made = list.map_err(|stop| Error::of_list(stop, limit))?;
                }
                Selection::List { min_len, top } => {
                    let wanted = Wanted { min_len, top, limit };
                    answer.listed = match k {
                        0 => lists::search(context, coordinates, strategy, wanted),
                        _ => lists::search_alike(context, coordinates, k, wanted),
                    }?;
                }
                Selection::Spans { len } => {
                    let marked = Spans::search(context, coordinates, given, of_spans(len));
                    answer.spans = Some(Arc::new(marked.map_err(Error::of)?));
                }
                Selection::Whole | Selection::Every => unreachable!("they are asked of queries"),
            }
            Ok(CompactAnswer { rounds: context.journal.entries(), ..answer })
        })
    }

    /// Runs `work` on these `strands` of `text`, with so many bytes set `aside`.
    pub(super) fn in_context<T>(
        &self,
        text: &PackedText,
        strands: Strands,
        pairing: Pairing,
        aside: usize,
        work: impl FnOnce(&Context<'_>, &Coordinates<'_>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        // With both strands, the text that is searched is a copy twice as long.
        let (copies, pool) = (usize::from(strands != Strands::Forward), self.options.pool.part(1));
        let _beside = pool.charge(copies * text.heap_size() + aside);
        Memory::check_for(text, 1 + copies, &pool).map_err(Error::of)?;
        let (coordinates, doubled) = Coordinates::new(text, strands, pairing);
        let (text, options) =
            (doubled.as_ref().unwrap_or(text), Options { pool, ..self.options.clone() });
        work(
            &Context::new(text, Scope::new(text.layout(), pairing), &options).map_err(Error::of)?,
            &coordinates,
        )
    }

    /// Whether a list of so many `strings` is of distinct substrings, and not of pairs of places.
    fn lists_substrings(&self, among: Among, strings: usize) -> bool {
        let Question { mismatches, unique, at_least, .. } = self.question;
        among != Among::TwoPlaces
            && mismatches == 0
            && (unique || at_least.is_some() || strings > 2)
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
        let (among, selection) = self.question.parse(true)?;
        let both_strands = self.strands(among, selection, text)? != Strands::Forward;
        let Question { mismatches: k, whole, pam, pam5, spans: only_spans, .. } = self.question;
        if pam.or(pam5).is_some() && !text.alphabet().is_dna() {
            return Err(Error::Unsupported("only DNA has a PAM"));
        }
        let asked = Asked {
            min_len: self.question.min_length.map(|len| len as usize),
            k,
            whole: whole.then(|| [pam5, pam].map(Option::unwrap_or_default)),
            most_hits: self.question.all.then(|| self.max_matches.unwrap_or(DEFAULT_MAX_MATCHES)),
            only_spans,
            with_sources: only_spans && self.question.sources,
            with_marks: self.question.marks,
            always_sorts: self.question.strategy == Strategy::SuffixArray,
        };
        Queries::new(text, both_strands, asked, self.options.clone())
    }

    /// The longest match.
    fn with_mismatches(
        &self,
        context: &Context<'_>,
        coordinates: &Coordinates<'_>,
    ) -> Result<Option<Match>, Error> {
        let Question { mismatches: k, strategy, repeat, .. } = self.question;
        let found = if repeat {
            let exact = longest::search(context, coordinates, strategy, None).map_err(Error::of)?;
            let exact = exact.first().map(|exact| {
                let starts = [0, 1].map(|at| coordinates.start_within(&exact.occurrences[at]));
                Found::new(starts, exact.length as usize)
            });
            alike::longest_repeat(context, k, exact, coordinates.forward(0).end)
                .map_err(Error::of)?
        } else {
            let found = klcs::Search::new(k).strategy(strategy).run_in(context);
            found.map_err(Error::of_mismatches)?.map(|found| Found::new(found.starts, found.len))
        };
        Ok(found.map(|found| coordinates.earlier_first(found)).map(|found| {
            let (starts, len, ruler) = (found.starts(), found.len, context.ruler());
            let places = starts.map(|start| {
                coordinates.occurrence(coordinates.on_forward_strand(start, len), len)
            });
            let mismatches =
                ruler.mismatches(Forward, starts, len).map(|offset| offset as u64).collect();
            Match { mismatches, ..Match::exact(len, places.into()) }
        }))
    }

    /// Which places of `found` strings make a match.
    fn pairing(&self, among: Among, found: usize) -> Result<Pairing, Error> {
        let quorum = if let Among::Quorum(quorum) = among { quorum } else { found.max(2) };
        let (question, needed) = match () {
            () if among == Among::TwoPlaces => return Ok(Pairing::Within),
            () if self.is_of_two() && found != 2 => {
                ("a search with mismatches", "exactly 2".to_owned())
            }
            () if found < quorum => ("this search", format!("at least {quorum}")),
            () if found == 2 || self.question.spans => return Ok(Pairing::Across),
            () => return Ok(Pairing::Quorum(quorum)),
        };
        Err(Error::StringCount { question, needed, found })
    }

    /// Whether the question is about exactly two strings.
    fn is_of_two(&self) -> bool {
        self.question.mismatches > 0 && !self.question.spans && !self.question.pairs
    }

    fn strands(
        &self,
        among: Among,
        selection: Selection,
        text: &PackedText,
    ) -> Result<Strands, Error> {
        match self.question.both_strands {
            false => Ok(Strands::Forward),
            true if !text.alphabet().is_dna() || text.letters().width() != 2 => {
                Err(Error::Unsupported("only DNA has two strands"))
            }
            true if matches!(among, Among::TwoPlaces | Among::EachPair) => Ok(Strands::All),
            true if matches!(selection, Selection::List { .. })
                && among != Among::Queries
                && self.lists_substrings(among, text.layout().string_count()) =>
            {
                Ok(Strands::All)
            }
            // A pair of places is the same match whichever of the two is turned round.
            true if matches!(among, Among::Quorum(_)) && !self.is_of_two() => Ok(Strands::All),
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
