//! The sources that a format is given, and the corpus that it makes of them.

use std::sync::Arc;

use lcs_runtime::workers::Workers;
use packed_text::PackedText;

use crate::corpus::{Corpus, File};
use crate::doubts::Doubt;
use crate::error::Error;
use crate::kind::Kind;
use crate::labels::Labels;
use crate::memory::MemoryLimit;
use crate::names::Names;
use crate::source::Source;
use crate::start::Start;

/// What a record, or a stretch of letters that match nothing, takes until its layout is built.
pub(super) const BYTES_PER_RANGE: usize = 56;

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

    /// Takes away the sources of the inputs from this one on, as a job of their own.
    pub(crate) fn split_off(&mut self, input: usize) -> Self {
        let later =
            self.sources.split_off(self.sources.partition_point(|source| source.input < input));
        Self { piece_len: self.piece_len, ..Self::new(later, self.limit) }
    }

    /// An error for the first file that is not as it was when it was opened.
    pub(crate) fn check_unchanged(&self) -> Result<(), Error> {
        let check = |sources: &[Source<'_>]| sources.iter().try_for_each(Source::check_unchanged);
        self.workers.map(self.sources.chunks(256).collect(), check).into_iter().collect()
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
        self.limit.claim(self.largest(), bytes)
    }

    /// The label of the largest source. A pipe is taken to be that.
    pub(super) fn largest(&self) -> &str {
        let size = |source: &&Source<'_>| source.likely_len().unwrap_or(usize::MAX);
        self.sources.iter().max_by_key(size).map_or("", |source| &source.label)
    }

    /// A corpus whose strings are the sources. `labels` are theirs, or none at all.
    pub(super) fn corpus(&self, kind: Kind, text: PackedText, labels: Vec<Labels>) -> Corpus {
        let labels = labels.into_iter().chain(std::iter::repeat_with(Labels::default));
        let files = self
            .sources
            .iter()
            .zip(labels)
            .map(|(source, labels)| (source, source.start(), labels));
        corpus_of(kind, text, files)
    }
}

/// A corpus whose strings are these files, or parts of them.
pub(super) fn corpus_of<'s, 'a: 's>(
    kind: Kind,
    text: PackedText,
    parts: impl Iterator<Item = (&'s Source<'a>, Start, Labels)>,
) -> Corpus {
    let mut files = Vec::new();
    for (string, (source, start, labels)) in parts.enumerate() {
        let (label, encoding, mut doubts) = (&source.label, source.preview.encoding, labels.doubts);
        let (record_names, has_escapes) = Names::decode(labels.names, encoding);
        if has_escapes {
            doubts.add(Doubt::UndecodedNames, || {
                format!("names in {label} are not valid {encoding}, and are shown with escapes; name their encoding with --encoding")
            });
        }
        files.push(File {
            name: (!source.is_literal).then(|| label.clone()),
            input: source.input,
            source: source.number,
            start,
            first_record: text.layout().records_of(string).start,
            record_names,
            record_lines: labels.lines,
            fields: labels.fields,
            doubts,
        });
    }
    Corpus::new(kind, text, files)
}
