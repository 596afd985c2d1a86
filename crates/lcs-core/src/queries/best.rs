//! What a scan returns.

use lcs_engine::{Round, Windows};

use crate::answer::Strand;

/// Only this many rounds are kept, since a corpus may have any number of batches.
const MAX_ROUNDS: usize = 1000;

/// A record's longest match in a corpus.
///
/// Of several, it is the earliest in the corpus, on the forward strand if it can be, and then the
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

/// For each record of some [`Queries`](crate::Queries), what a corpus has of it.
#[derive(Debug)]
pub struct BestMatches {
    pub(super) matches: Vec<Option<BestMatch>>,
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
        for (ours, theirs) in self.matches.iter_mut().zip(later.matches) {
            if let Some(theirs) =
                theirs.filter(|theirs| ours.is_none_or(|ours| ours.length < theirs.length))
            {
                *ours = Some(BestMatch {
                    corpus_record: self.corpus_records + theirs.corpus_record,
                    ..theirs
                });
            }
        }
        self.corpus_records += later.corpus_records;
        self.seen.add_all(later.seen);
        self.add_rounds(later.rounds);
    }

    pub(super) fn add_rounds(&mut self, rounds: impl IntoIterator<Item = Round>) {
        self.rounds.extend(rounds.into_iter().take(MAX_ROUNDS - self.rounds.len()));
    }
}
