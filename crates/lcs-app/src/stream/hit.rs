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
    pub(crate) corpus_record: Arc<CorpusRecord>,
    pub(crate) whereabouts: Whereabouts,
}

/// A record of the corpus, which all hits in it share.
#[derive(Debug)]
pub(crate) struct CorpusRecord {
    input: usize,
    file: Option<String>,
    name: Option<String>,
    /// It grows while the record goes on.
    len: AtomicU64,
}

impl CorpusRecord {
    pub(crate) fn of(record: Record<'_>) -> Self {
        let [file, name] = [record.file(), record.name()].map(|name| name.map(str::to_owned));
        let new = Self { input: record.input(), file, name, len: AtomicU64::new(0) };
        new.reach_end_of(record);
        new
    }

    pub(crate) fn reach_end_of(&self, part: Record<'_>) {
        self.len.store((part.offset() + part.len()) as u64, Relaxed);
    }
}

impl Hit {
    pub(crate) fn found(&self) -> Found<'_> {
        let (BestMatch { length, start, corpus_start, strand, .. }, corpus_record) =
            (self.found, &*self.corpus_record);
        let site = Site {
            string: corpus_record.input,
            file: corpus_record.file.as_deref(),
            name: corpus_record.name.as_deref(),
            span: corpus_start..corpus_start + length,
            strand,
            whereabouts: self.whereabouts.clone(),
        };
        Found {
            range: start as usize..(start + length) as usize,
            site,
            record_len: corpus_record.len.load(Relaxed),
        }
    }
}
