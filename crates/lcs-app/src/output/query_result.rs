//! What is known of one query once the corpus has passed.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use lcs_core::{Occurrence, Strand};
use lcs_io::{Corpus, Places, Record};

use super::pane::Surroundings;
use super::site::{Site, Whereabouts, whole_len};

pub(crate) struct QueryResult<'a> {
    /// Its number among all queries.
    pub(crate) index: usize,
    /// The queries that were held with it.
    pub(crate) held: &'a Corpus,
    /// Of a document, the string that has the match.
    pub(crate) record: Record<'a>,
    /// That of its longest match, or 0.
    pub(crate) length: u64,
    pub(crate) covered: Option<u64>,
    /// The stretches that make that up, if they are wanted.
    pub(crate) spans: Option<&'a [Occurrence]>,
    /// If it is sought whole: its places with 0, 1 and more mismatches.
    pub(crate) counts: Option<Vec<u64>>,
    /// The place of that match, if the format shows it.
    pub(crate) found: Option<Found<'a>>,
}

/// A match of a query.
pub(crate) struct Found<'a> {
    /// In the query.
    pub(crate) range: Range<usize>,
    pub(crate) mismatches: &'a [u64],
    /// In the corpus, and the length of that record.
    pub(crate) site: Site<'a>,
    pub(crate) record_len: &'a RecordLen,
    /// Its text there, for a page.
    pub(crate) surroundings: Option<&'a Surroundings>,
}

/// The length of a streamed record, which grows while that goes on. Its clones share it.
#[derive(Clone, Debug, Default)]
pub(crate) struct RecordLen(Arc<AtomicU64>);

impl RecordLen {
    pub(crate) fn set(&self, len: u64) {
        self.0.store(len, Relaxed);
    }

    pub(super) fn get(&self) -> u64 {
        self.0.load(Relaxed)
    }

    pub(super) fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl<'a> QueryResult<'a> {
    pub(super) fn size(&self) -> usize {
        whole_len(self.record)
    }

    /// What queries are ranked by: their places if they are sought whole, and else their longest match.
    pub(super) fn score(&self) -> u64 {
        self.counts.as_ref().map_or(self.length, |counts| counts.iter().sum())
    }

    pub(super) fn site(&self, places: &mut Places<'_>, range: Range<usize>) -> Site<'a> {
        site_in_query(self.held, places, self.record, range)
    }
}

/// Where these letters of a query are.
pub(super) fn site_in_query<'a>(
    held: &Corpus,
    places: &mut Places<'_>,
    record: Record<'a>,
    range: Range<usize>,
) -> Site<'a> {
    Site {
        string: 0,
        file: record.file(),
        name: record.name(),
        span: range.start as u64..range.end as u64,
        strand: Strand::Forward,
        whereabouts: Whereabouts::of(held, places, record, range),
    }
}
