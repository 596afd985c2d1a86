//! What each source has given so far: whether any letter, and which doubts.
//!
//! An input that has content and gives no letter would pass for one without a match. So it is refused as
//! soon as all its files have been read.

use crate::corpus::Corpus;
use crate::doubts::Doubts;
use crate::error::{Error, ErrorKind};
use crate::kind::Kind;
use crate::preview::Shape;
use crate::source::Source;

/// It has an entry for each of some sources, whose numbers follow each other.
pub(crate) struct Harvest {
    first: usize,
    sources: Vec<Given>,
    kind: Kind,
}

#[derive(Clone, Default)]
struct Given {
    is_whole: bool,
    has_letters: bool,
    doubts: Doubts,
}

impl Harvest {
    pub(crate) fn new(sources: &[Source<'_>]) -> Self {
        let first = sources.first().map_or(0, |source| source.number);
        Self { first, sources: vec![Given::default(); sources.len()], kind: Kind::Text }
    }

    /// Forgets an earlier reading of `sources`, so that nothing counts twice.
    pub(crate) fn restart(&mut self, sources: &[Source<'_>]) {
        sources
            .iter()
            .for_each(|source| self.sources[source.number - self.first] = Given::default());
    }

    pub(crate) fn add(&mut self, batch: &Corpus) {
        self.kind = batch.kind;
        for (index, file) in batch.files.iter().enumerate() {
            let given = &mut self.sources[file.source - self.first];
            given.has_letters |= batch.has_letters(index);
            given.doubts.append(&file.doubts);
        }
    }

    /// Notes that the sources which have been `read` have ended, and checks their inputs among `all`.
    pub(crate) fn finish(&mut self, read: &[Source<'_>], all: &[Source<'_>]) -> Result<(), Error> {
        read.iter().for_each(|source| self.sources[source.number - self.first].is_whole = true);
        let given = |source: &Source<'_>| &self.sources[source.number - self.first];
        let is_barren = |source: &&Source<'_>| given(source).is_whole && !given(source).has_letters;
        // A format for sequences has no other use, so there each file must have some.
        let is_declared = |source: &&Source<'_>| matches!(source.preview.shape, Shape::Declared(_));
        if let Some(source) = read.iter().filter(is_declared).find(is_barren) {
            return Err(self.refusal(source));
        }
        for input in read.chunk_by(|a, b| a.input == b.input).map(|files| files[0].input) {
            let [start, end] =
                [input, input + 1].map(|next| all.partition_point(|it| it.input < next));
            let has_content =
                |source: &&Source<'_>| source.preview.has_content && !source.is_literal;
            if all[start..end].iter().all(|source| is_barren(&source))
                && let Some(source) = all[start..end].iter().find(has_content)
            {
                return Err(self.refusal(source));
            }
        }
        Ok(())
    }

    pub(crate) fn notes(&self) -> Vec<String> {
        Doubts::notes(self.sources.iter().map(|given| &given.doubts))
    }

    fn refusal(&self, source: &Source<'_>) -> Error {
        let cause = match self.kind {
            _ if source.preview.json.is_some() => "the named fields are empty in all its documents; name another with --field".to_owned(),
            Kind::Dna | Kind::Protein => "its records have no sequence; get a file that has the letters, or compare the rest with --as text".to_owned(),
            kind => format!("it has content, but no letter as {kind}; compare it with --as bytes alone"),
        };
        Error::in_file(
            ErrorKind::Unsupported,
            &source.label,
            format!("there is nothing to search: {cause}"),
        )
    }
}
