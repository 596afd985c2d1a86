//! What must be remembered of a match, since its batch of the corpus does not stay.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use lcs_core::BestMatch;
use lcs_io::Record;

use crate::output::{Found, Site, Whereabouts};

#[derive(Clone, Debug)]
pub(crate) struct Hit {
    pub(crate) found: BestMatch,
    /// The number of its shard. Of equally long hits, the earliest counts.
    pub(crate) shard: usize,
    pub(crate) home: Arc<Home>,
    pub(crate) whereabouts: Whereabouts,
}

/// A record of the corpus.
#[derive(Debug)]
pub(crate) struct Home {
    input: usize,
    file: Option<String>,
    name: Option<String>,
    /// It grows while the record goes on.
    len: AtomicU64,
}

impl Home {
    pub(crate) fn of(record: Record<'_>) -> Self {
        let [file, name] = [record.file(), record.name()].map(|name| name.map(str::to_owned));
        let home = Self { input: record.input(), file, name, len: AtomicU64::new(0) };
        home.reach_end_of(record);
        home
    }

    pub(crate) fn reach_end_of(&self, part: Record<'_>) {
        self.len.store((part.offset() + part.len()) as u64, Relaxed);
    }
}

impl Hit {
    pub(crate) fn found(&self) -> Found<'_> {
        let (BestMatch { length, start, corpus_start, strand, .. }, home) =
            (self.found, &*self.home);
        let site = Site {
            string: home.input,
            file: home.file.as_deref(),
            name: home.name.as_deref(),
            span: corpus_start..corpus_start + length,
            strand,
            whereabouts: self.whereabouts.clone(),
        };
        Found {
            range: start as usize..(start + length) as usize,
            site,
            record_len: home.len.load(Relaxed),
        }
    }
}
