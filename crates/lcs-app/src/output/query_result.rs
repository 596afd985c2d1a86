//! What is known of one query once the corpus has passed.

use std::ops::Range;

use lcs_core::{Occurrence, Strand};
use lcs_io::{Corpus, Places, Record};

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
    /// The place of that match, if the format shows it.
    pub(crate) found: Option<Found<'a>>,
}

/// A query's longest match.
pub(crate) struct Found<'a> {
    /// In the query.
    pub(crate) range: Range<usize>,
    /// In the corpus, and the length of that record.
    pub(crate) site: Site<'a>,
    pub(crate) record_len: u64,
}

impl<'a> QueryResult<'a> {
    pub(super) fn size(&self) -> usize {
        whole_len(self.record)
    }

    /// Where these letters of the query are.
    pub(super) fn site(&self, places: &mut Places<'_>, range: Range<usize>) -> Site<'a> {
        Site {
            string: 0,
            file: self.record.file(),
            name: self.record.name(),
            span: range.start as u64..range.end as u64,
            strand: Strand::Forward,
            whereabouts: Whereabouts::of(self.held, places, self.record, range),
        }
    }
}
