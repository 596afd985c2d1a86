//! What a scan returns.

use std::cmp::Reverse;

use hashbrown::HashMap;
use lcs_engine::{Round, Windows};

use crate::answer::{Occurrence, Strand};

/// Only this many rounds are kept, since a corpus may have any number of batches.
const MAX_ROUNDS: usize = 1000;

/// A record's longest match in a corpus.
///
/// Of several, it has the fewest mismatches. Then it is the earliest in the corpus, on the forward strand if it can be, and then the
/// earliest in the record.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BestMatch {
    /// Its length in letters.
    pub length: u64,
    /// Its first position in the record.
    pub start: u64,
    /// The record of the corpus that has it, counted from the first that was fed.
    pub corpus_record: u64,
    /// Its first position in that, on the forward strand.
    pub corpus_start: u64,
    /// Which strand of that holds it.
    pub strand: Strand,
}

/// A match of a query, in a list of all.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Hit {
    /// The number of the query.
    pub record: usize,
    /// Its two places.
    pub found: BestMatch,
    /// The offsets, from its start in the query, at which those differ.
    pub mismatches: Vec<u64>,
}

/// For each record of some [`Queries`](crate::Queries), what a corpus has of it.
#[derive(Debug)]
pub struct BestMatches {
    pub(super) matches: Vec<Option<BestMatch>>,
    /// Those of each match; empty if none can have any.
    pub(super) mismatches: Vec<Vec<u64>>,
    /// Empty unless queries are sought whole.
    pub(super) counts: Vec<Vec<u64>>,
    pub(super) hits: Vec<Hit>,
    /// For each window that has started a span, by its record and its start.
    pub(super) sources: HashMap<(usize, u64), BestMatch>,
    pub(super) corpus_records: u64,
    pub(super) rounds: Vec<Round>,
    /// As in the queries.
    pub(super) record_ends: Vec<usize>,
    pub(super) min_len: Option<usize>,
    pub(super) seen: Windows,
}

impl BestMatches {
    /// The longest match of each record, if it has one.
    pub fn matches(&self) -> &[Option<BestMatch>] {
        &self.matches
    }

    /// The offsets, from its start in the record, at which a record's longest match differs from the corpus.
    pub fn mismatches(&self, record: usize) -> &[u64] {
        self.mismatches.get(record).map_or(&[], Vec::as_slice)
    }

    /// For [whole](crate::Search::whole) queries: the places of a record with 0, 1 and more mismatches, up to
    /// those that are allowed or to its length.
    pub fn counts(&self, record: usize) -> Option<&[u64]> {
        self.counts.get(record).map(Vec::as_slice)
    }

    /// The [hits](crate::Scan::hits) that have not been taken from the scan.
    pub fn hits(&self) -> &[Hit] {
        &self.hits
    }

    /// The earliest match of the first window of a [span](crate::Queries::spans), if
    /// [sources](crate::Search::sources) are asked for.
    pub fn source(&self, span: &Occurrence) -> Option<BestMatch> {
        self.sources.get(&(span.record, span.start)).copied()
    }

    /// How many letters of a record lie in some match; `None` without a
    /// [minimum length](crate::Search::min_length).
    ///
    /// # Panics
    /// If there is no such record.
    pub fn covered(&self, record: usize) -> Option<u64> {
        let start = record.checked_sub(1).map_or(0, |before| self.record_ends[before]);
        Some(
            self.seen
                .spans(start..self.record_ends[record], self.min_len?)
                .map(|span| span.len() as u64)
                .sum(),
        )
    }

    /// The first rounds of the work that found them, a thousand at most.
    pub fn rounds(&self) -> &[Round] {
        &self.rounds
    }

    /// Makes it the result of one scan of its own corpus and then that of `later`.
    ///
    /// # Panics
    /// If they are not of the same queries.
    pub fn merge(&mut self, later: Self) {
        assert!((&self.record_ends, self.min_len) == (&later.record_ends, later.min_len));
        let before = self.corpus_records;
        let moved =
            |found: BestMatch| BestMatch { corpus_record: before + found.corpus_record, ..found };
        for (record, theirs) in later.matches.iter().enumerate() {
            let rank = |of: &Self| {
                of.matches[record].map(|it| (it.length, Reverse(of.mismatches(record).len())))
            };
            if rank(&later) > rank(self) {
                self.matches[record] = theirs.map(moved);
                self.mismatches
                    .get_mut(record)
                    .into_iter()
                    .for_each(|ours| *ours = later.mismatches(record).to_vec());
            }
        }
        let counts = self.counts.iter_mut().flatten().zip(later.counts.iter().flatten());
        counts.for_each(|(ours, theirs)| *ours += theirs);
        self.hits.extend(later.hits.into_iter().map(|hit| Hit { found: moved(hit.found), ..hit }));
        for (window, source) in later.sources {
            self.sources.entry(window).or_insert(moved(source));
        }
        self.corpus_records += later.corpus_records;
        self.seen.add_all(later.seen);
        self.add_rounds(later.rounds);
    }

    pub(super) fn add_rounds(&mut self, rounds: impl IntoIterator<Item = Round>) {
        self.rounds.extend(rounds.into_iter().take(MAX_ROUNDS - self.rounds.len()));
    }
}
