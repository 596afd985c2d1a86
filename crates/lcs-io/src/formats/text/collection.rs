//! Documents, end to end as one text.
//!
//! That text is decoded as a whole, where a CR could meet the LF of the next string, and so could the two
//! halves of a character. So line ends and stray bytes are settled here, string by string.

use crate::encoding::{Decoder, Encoding, Token, stray};
use crate::error::Error;
use crate::formats::documents;
use crate::json::Wanted;
use crate::labels::{Document, Field};
use crate::lines::count_characters;
use crate::source::{Documents, Ending, Portion, Source};
use crate::start::Start;

/// What a record takes beside its text and its labels.
const BYTES_PER_RECORD: usize = 16;

pub(super) struct Collection<'s, 'a> {
    source: &'s Source<'a>,
    keeps_returns: bool,
    text: Vec<u8>,
    documents: Documents,
}

impl<'s, 'a> Collection<'s, 'a> {
    pub(super) fn new(source: &'s Source<'a>, keeps_returns: bool) -> Self {
        let keeps_returns = keeps_returns || source.is_verbatim;
        Self { source, keeps_returns, text: Vec::new(), documents: Documents::default() }
    }

    /// All documents of the source, as a source in its place.
    pub(super) fn take_all(mut self) -> Result<Source<'a>, Error> {
        let source = self.source;
        let mut held = source.limit.loan_of_unknown_size();
        let read = documents::for_each(source, Wanted::Strings, |document| {
            let weight = self.weight();
            self.push(&document);
            held.grow(&source.label, self.weight() - weight)
        });
        source.check_unchanged().and(read)?;
        drop(held);
        self.text.shrink_to_fit();
        self.take(Start::default(), Ending::OfFile)
    }

    pub(super) fn push(&mut self, document: &Document<'_>) {
        self.documents.labels.push(document.label());
        for &field in &document.strings {
            self.documents.labels.push_field(document, field);
            let Field { content, .. } = field;
            let is_settled = simdutf8::basic::from_utf8(content).is_ok()
                && (self.keeps_returns || memchr::memchr(b'\r', content).is_none());
            let letters = match is_settled {
                true => {
                    self.text.extend(content);
                    count_characters(content)
                }
                false => self.push_letter_by_letter(field, document.line),
            };
            self.documents.lens.push(letters);
        }
    }

    /// Returns the number of letters.
    fn push_letter_by_letter(&mut self, Field { path, content }: Field<'_>, line: usize) -> usize {
        let mut decoder =
            Decoder::new(Encoding::Extended, 0, &[]).keeping_returns(self.keeps_returns);
        let (labels, mut letters) = (&mut self.documents.labels, 0);
        while let Some(token) = decoder.next(content) {
            match token {
                Token::Plain(plain) => {
                    letters += plain.len();
                    self.text.extend(&content[plain]);
                }
                Token::Letter { symbol, len } => {
                    letters += 1;
                    stray::push_extended(symbol, &mut self.text);
                    if symbol == u32::from(b'\n') && len == 2 {
                        labels.skip_character(letters);
                    // A given string is in no encoding that could have been mistaken.
                    } else if stray::is_stray(symbol) && path.is_some() {
                        labels.doubts.add_strays(1, &self.source.label, line, symbol);
                    }
                }
            }
        }
        letters
    }

    pub(super) fn weight(&self) -> usize {
        self.text.len()
            + BYTES_PER_RECORD * self.documents.lens.len()
            + self.documents.labels.heap_size()
    }

    /// What has been collected, as a portion of the source.
    pub(super) fn take(&mut self, start: Start, ending: Ending) -> Result<Source<'a>, Error> {
        let (text, documents) =
            (std::mem::take(&mut self.text), Some(std::mem::take(&mut self.documents)));
        self.source.portion(text, Encoding::Extended, Portion { start, ending, documents })
    }
}
