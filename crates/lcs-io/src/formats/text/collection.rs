//! Documents, end to end as one text.

use crate::encoding::Encoding;
use crate::error::Error;
use crate::formats::documents;
use crate::labels::{Document, Label};
use crate::source::{Documents, Ending, Portion, Source};
use crate::start::Start;

/// What a document takes beside its text and its name.
const BYTES_PER_DOCUMENT: usize = 24;

#[derive(Default)]
pub(super) struct Collection {
    text: Vec<u8>,
    documents: Documents,
}

impl Collection {
    /// All documents of `source`, as a source in its place.
    pub(super) fn of_all<'a>(
        source: &Source<'a>,
        keeps_returns: bool,
    ) -> Result<Source<'a>, Error> {
        let (mut collection, mut held) = (Self::default(), source.limit.loan_of_unknown_size());
        let read = for_each_text(source, keeps_returns, |document| {
            let weight = collection.weight();
            collection.push(&document.text, document.label());
            held.grow(&source.label, collection.weight() - weight)
        });
        source.check_unchanged().and(read)?;
        drop(held);
        collection.text.shrink_to_fit();
        collection.take(source, Start::default(), Ending::OfFile)
    }

    /// Adds a document, or a part of one, in UTF-8.
    pub(super) fn push(&mut self, text: &[u8], label: Label<'_>) {
        // Counting in bytes lets a vector take many at once.
        let characters = |part: &[u8]| {
            usize::from(part.iter().map(|byte| u8::from(byte & 0xC0 != 0x80)).sum::<u8>())
        };
        self.text.extend(text);
        self.documents.lens.push(text.chunks(128).map(characters).sum());
        self.documents.labels.push(label);
    }

    pub(super) fn weight(&self) -> usize {
        self.text.len()
            + BYTES_PER_DOCUMENT * self.documents.lens.len()
            + self.documents.labels.names.heap_size()
    }

    /// What has been collected, as a portion of `source`.
    pub(super) fn take<'a>(
        &mut self,
        source: &Source<'a>,
        start: Start,
        ending: Ending,
    ) -> Result<Source<'a>, Error> {
        let Self { text, documents } = std::mem::take(self);
        source.portion(text, Encoding::Utf8, Portion { start, ending, documents: Some(documents) })
    }
}

/// Hands each document of `source` to `consume`, in a form that reads the same beside its neighbours.
///
/// They are decoded only once they are end to end. By then a CR could meet the LF of the next, and
/// so could the two halves of a character.
pub(super) fn for_each_text(
    source: &Source<'_>,
    keeps_returns: bool,
    mut consume: impl FnMut(Document<'_>) -> Result<(), Error>,
) -> Result<(), Error> {
    documents::for_each(source, |mut document| {
        if let [0x80..0xC0, ..] = document.text[..] {
            let cause = "not valid UTF-8: it starts within a character; use --as bytes";
            return Err(Error::at_line(&source.label, document.line, cause));
        }
        if !keeps_returns && memchr::memchr(b'\r', &document.text).is_some() {
            let text =
                String::from_utf8_lossy(&document.text).replace("\r\n", "\n").replace('\r', "\n");
            document.text = text.into_bytes().into();
        }
        consume(document)
    })
}
