//! What each source has given so far: whether any letter, and which doubts.
//!
//! An input that has content and gives no letter would pass for one without a match. So it is refused as
//! soon as all its files have been read.

use std::collections::BTreeMap;

use super::contents::Corpus;
use crate::error::{Error, ErrorKind};
use crate::kind::Kind;
use crate::parse::Doubts;
use crate::preview::Shape;
use crate::source::Source;

/// It goes by the numbers of the sources.
#[derive(Default)]
pub(super) struct Harvest(BTreeMap<usize, Given>);

#[derive(Default)]
struct Given {
    is_whole: bool,
    has_letters: bool,
    doubts: Doubts,
}

impl Harvest {
    /// Forgets an earlier reading of `sources`, so that nothing counts twice.
    pub(super) fn restart(&mut self, sources: &[Source<'_>]) {
        sources.iter().for_each(|source| _ = self.0.remove(&source.number));
    }

    pub(super) fn add(&mut self, batch: &Corpus) {
        for (index, file) in batch.files.iter().enumerate() {
            let given = self.0.entry(file.source).or_default();
            let records = &batch.text.layout().records()[batch.records_of_file(index)];
            given.has_letters |= records.iter().any(|record| !record.is_empty());
            given.doubts.append(&file.labels.doubts);
        }
    }

    /// Notes that the sources which have been `read` as `kind` have ended, and checks their inputs among `all`.
    pub(super) fn finish(
        &mut self,
        kind: Kind,
        read: &[Source<'_>],
        all: &[Source<'_>],
    ) -> Result<(), Error> {
        read.iter().for_each(|source| self.0.entry(source.number).or_default().is_whole = true);
        let is_barren = |source: &Source<'_>| {
            self.0.get(&source.number).is_some_and(|given| given.is_whole && !given.has_letters)
        };
        // A format for sequences has no other use, so there each file must have some.
        let declared = read
            .iter()
            .find(|source| matches!(source.preview.shape, Shape::Declared(_)) && is_barren(source));
        let of_input = |files: &[Source<'_>]| {
            let [start, end] =
                [0, 1].map(|later| all.partition_point(|it| it.input < files[0].input + later));
            all[start..end].iter().all(is_barren).then(|| {
                all[start..end].iter().find(|it| it.preview.has_content && !it.is_literal)
            })?
        };
        let Some(source) =
            declared.or_else(|| read.chunk_by(|a, b| a.input == b.input).find_map(of_input))
        else {
            return Ok(());
        };
        let cause = match kind {
            _ if source.preview.documents.is_some() => "the named fields are empty in all its documents; name another with --field".to_owned(),
            Kind::Dna | Kind::Protein => "its records have no sequence; get a file that has the letters, or compare the rest with --as text".to_owned(),
            kind => format!("it has content, but no letter as {kind}; compare it with --as bytes alone"),
        };
        Err(Error::in_file(
            ErrorKind::Unsupported,
            &source.label,
            format!("there is nothing to search: {cause}"),
        ))
    }

    pub(super) fn notes(&self) -> Vec<String> {
        Doubts::notes(self.0.values().map(|given| &given.doubts))
    }
}
