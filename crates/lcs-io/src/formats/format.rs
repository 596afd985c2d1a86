//! The one interface of all formats.

use std::sync::Arc;

use packed_text::PackedText;
use packed_text::workers::Workers;

use crate::corpus::{Corpus, File};
use crate::error::Error;
use crate::kind::Kind;
use crate::memory::MemoryLimit;
use crate::source::Source;

/// What a record, or a stretch of letters that match nothing, takes until its layout is built.
pub(super) const BYTES_PER_RANGE: usize = 56;

/// A way to read inputs.
pub(crate) trait Format {
    /// The records of all of the job's sources, each source as one string.
    fn read(&self, job: &mut Job<'_>) -> Result<Corpus, Error>;
}

/// The sources of one corpus, and the means to read them.
pub(crate) struct Job<'a> {
    pub(crate) sources: Vec<Source<'a>>,
    pub(crate) limit: &'a Arc<MemoryLimit>,
    pub(crate) workers: Workers,
    /// The size of the pieces that threads read side by side, if not the default. Tests shrink it.
    pub(crate) piece_len: Option<usize>,
}

impl<'a> Job<'a> {
    pub(crate) fn new(sources: Vec<Source<'a>>, limit: &'a Arc<MemoryLimit>) -> Self {
        // A pipe is taken to be worth a thread. Under a tight limit, one decoder runs at a time.
        let size = sources.iter().map(|source| source.likely_len().unwrap_or(1 << 20)).sum();
        let workers = if limit.is_tight() { Workers::Inline } else { Workers::for_letters(size) };
        Self { sources, limit, workers, piece_len: None }
    }

    /// Starts an attempt to read all sources.
    pub(super) fn start(&self) {
        self.limit.start(self.sources.iter().filter_map(Source::likely_len).sum());
    }

    /// The bytes of the sources whose length is known.
    pub(super) fn known_len(&self) -> usize {
        self.sources.iter().filter_map(Source::known_len).sum()
    }

    /// Accounts for `bytes` that serve all sources. A refusal names the largest.
    pub(super) fn claim(&self, bytes: usize) -> Result<(), Error> {
        let largest =
            self.sources.iter().max_by_key(|source| source.likely_len().unwrap_or(usize::MAX));
        largest.map_or(Ok(()), |source| self.limit.claim(&source.label, bytes))
    }

    /// A corpus with nothing but the text.
    pub(super) fn corpus(&self, kind: Kind, text: PackedText) -> Corpus {
        let files = self.sources.iter().enumerate().map(|(string, source)| File {
            name: (!source.is_literal).then(|| source.label.clone()),
            first_record: text.layout().records_of(string).start,
            record_names: Default::default(),
        });
        Corpus {
            kind,
            files: files.collect(),
            text,
            unfolded: None,
            byte_maps: Vec::new(),
            notes: Vec::new(),
        }
    }
}
