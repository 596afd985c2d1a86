//! What an answer says beside its matches.

use std::fmt;

use lcs_io::{Corpus, Kind};
use serde::Serialize;

use super::copied::Copied;

#[derive(Debug, Default)]
pub(crate) struct Totals {
    /// The letters that masks have taken, if there are any masks.
    pub(crate) masked: Option<u64>,
    /// For queries.
    pub(crate) searched: Option<Searched>,
    pub(crate) written: Vec<Copied>,
}

/// The size of a streamed corpus, so that the user can see that no match means what it seems to.
#[derive(Clone, Copy, Debug, Default, Serialize)]
pub(crate) struct Searched {
    pub(crate) files: usize,
    pub(crate) records: u64,
    pub(crate) letters: u64,
}

impl Searched {
    pub(crate) fn add(&mut self, batch: &Corpus) {
        for record in batch.records(0) {
            self.records += u64::from(!record.goes_on() && !record.is_placeholder());
            self.letters += record.len() as u64;
        }
    }
}

impl fmt::Display for Searched {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let counts =
            [(self.files as u64, "file"), (self.records, "record"), (self.letters, "letter")];
        let counted = counts
            .map(|(count, noun)| format!("{count} {noun}{}", if count == 1 { "" } else { "s" }));
        write!(f, "searched: {}", counted.join(", "))
    }
}

/// The kind that an answer names once it holds a `part` of that kind too. Tokens that have needed the wider one keep it.
pub(super) fn kind_after(so_far: Kind, part: Kind) -> Kind {
    if so_far == Kind::U32 { so_far } else { part }
}
