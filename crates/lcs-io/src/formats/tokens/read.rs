//! The way from the sources to bytes or little-endian tokens.

use packed_text::{Alphabet, ByteClass, ByteTable, Layout, PackedText, TextBuilder};

use super::npy;
use super::records::{Records, no_token, push_tokens, push_values};
use crate::corpus::Corpus;
use crate::error::Error;
use crate::formats::format::{Batching, Consumer, Format};
use crate::formats::job::Job;
use crate::formats::raw::{self, Raw};
use crate::formats::streamed::{self, Coding, Method, Packer, Sink};
use crate::formats::{documents, narrow};
use crate::json::Wanted;
use crate::kind::Kind;
use crate::labels::Field;
use crate::preview::{Array, Flaw};
use crate::source::{Container, Source};

#[derive(Clone, Copy)]
pub(crate) struct Tokens {
    /// Bytes, u16 or u32.
    pub(crate) kind: Kind,
    /// The value that ends a record.
    pub(crate) separator: Option<u32>,
}

impl Format for Tokens {
    fn read(&self, job: &mut Job<'_>) -> Result<Corpus, Error> {
        let is_as_saved =
            |source: &Source<'_>| source.container.is_none() && self.array(source).is_none();
        if self.separator.is_some() || !job.sources.iter().all(is_as_saved) {
            let (text, labels) = streamed::read(job, &self.packer(job)?)?;
            return Ok(widened_if_needed(Corpus {
                is_divided: self.divides(job),
                ..job.corpus(self.kind, text, labels)
            }));
        }
        if self.kind == Kind::Bytes
            && let Some(text) = narrow::read(job, self.kind)?
        {
            return Ok(job.corpus(self.kind, text, Vec::new()));
        }
        let Raw { letters, ranges, .. } = raw::read(job, self.kind)?;
        let text = PackedText::new(
            Alphabet::identity(letters.width()),
            letters,
            Layout::of_records(ranges),
        );
        Ok(job.corpus(self.kind, text, Vec::new()))
    }

    fn stream(
        &self,
        job: &Job<'_>,
        batching: Batching<'_>,
        consume: Consumer<'_>,
    ) -> Result<(), Error> {
        let is_divided = self.divides(job);
        streamed::stream(job, &self.packer(job)?, batching, &mut |batch| {
            consume(widened_if_needed(Corpus { is_divided, ..batch }))
        })
    }
}

impl Tokens {
    /// The bytes of a token that is saved as it is.
    fn width(self) -> usize {
        self.kind.token_bytes().unwrap_or(1)
    }

    fn array(self, source: &Source<'_>) -> Option<Result<Array, Flaw>> {
        source.preview.array.filter(|_| self.kind != Kind::Bytes)
    }

    /// Whether its tokens are lists of integers in JSON.
    fn has_lists(self, source: &Source<'_>) -> bool {
        self.kind != Kind::Bytes && matches!(source.container, Some(Container::Json(_)))
    }

    fn divides(self, job: &Job<'_>) -> bool {
        let mut arrays = job.sources.iter().filter_map(|source| self.array(source)?.ok());
        self.separator.is_some() || arrays.any(|array| array.rows > 1)
    }

    fn packer(self, job: &Job<'_>) -> Result<Packer, Error> {
        let arrays = job.sources.iter().filter_map(|source| self.array(source)?.ok());
        let least =
            if job.sources.iter().any(|source| self.has_lists(source)) { 4 } else { self.width() };
        let bits = 8 * arrays.map(|array| array.width.min(4)).fold(least, usize::max) as u32;
        if let Some(separator) =
            self.separator.filter(|&separator| u64::from(separator) >> bits > 0)
        {
            let most = (1u64 << bits) - 1;
            return Err(Error::usage(format!(
                "--separator {separator} cannot occur: the inputs are read as {}, with values up to {most}; choose a wider kind with --as",
                self.kind
            )));
        }
        let coding = Coding {
            kind: self.kind,
            alphabet: Alphabet::identity(bits),
            table: ByteTable::new(|_| ByteClass::Stop),
        };
        let method = move |_: &Source<'_>| {
            Method::Pull(Box::new(move |source, sink| self.pull(source, sink)))
        };
        Ok(Packer { coding, method: Box::new(method), trimmed: None })
    }

    fn pull(self, source: &Source<'_>, sink: &mut Sink<'_>) -> Result<(), Error> {
        if self.has_lists(source) {
            return documents::for_each(source, Wanted::Tokens, |document| {
                sink.push_document(&document, |sink, list| {
                    integers(list.content).map(|values| push_values(sink, &values))
                })
            });
        }
        if source.container.is_some() {
            return documents::for_each(source, Wanted::Strings, |document| {
                raw::tokens_in(source, document.strings[0].content.len(), self.width())?;
                sink.push_document(&document, |sink, Field { content, .. }| {
                    match self.kind {
                        Kind::Bytes => sink.push_codes(content, TextBuilder::push_codes),
                        Kind::U16 => sink.push_codes(&tokens(content, from_u16), push_tokens),
                        _ => sink.push_codes(&tokens(content, u32::from_le_bytes), push_tokens),
                    }
                    Ok(())
                })
            });
        }
        let records = &mut Records::new(sink, self.separator);
        match (self.array(source), self.kind) {
            (Some(header), _) => npy::pull(source, header, records),
            (None, Kind::Bytes) => source.for_each_block(None, |block| records.push_bytes(block)),
            (None, Kind::U16) => pull_tokens(source, records, from_u16),
            (None, _) => pull_tokens(source, records, u32::from_le_bytes),
        }
    }
}

/// The values of a list of integers in JSON, or none for a document that has no list.
fn integers(list: &[u8]) -> Result<Vec<i64>, String> {
    let [b'[', inside @ .., b']'] = list else { return Ok(Vec::new()) };
    let value = |digits: &[u8]| {
        let digits = String::from_utf8_lossy(digits.trim_ascii());
        digits
            .parse()
            .ok()
            .filter(|&value: &i64| value <= u32::MAX.into())
            .ok_or_else(|| no_token(format!("'{digits:.30}'")))
    };
    inside.split(|&byte| byte == b',').map(value).collect()
}

fn from_u16(token: [u8; 2]) -> u32 {
    u16::from_le_bytes(token).into()
}

/// The whole tokens in `bytes`.
fn tokens<const WIDTH: usize>(bytes: &[u8], value: impl Fn([u8; WIDTH]) -> u32) -> Vec<u32> {
    bytes.as_chunks().0.iter().map(|&token| value(token)).collect()
}

fn pull_tokens<const WIDTH: usize>(
    source: &Source<'_>,
    records: &mut Records<'_, '_>,
    value: impl Fn([u8; WIDTH]) -> u32,
) -> Result<(), Error> {
    let (mut bytes, mut len) = (Vec::new(), 0);
    source.for_each_block(None, |block| {
        len += block.len();
        bytes.extend(block);
        let tokens = tokens(&bytes, &value);
        bytes.drain(..tokens.len() * WIDTH);
        records.push_tokens(&tokens)
    })?;
    raw::tokens_in(source, len, WIDTH).map(drop)
}

/// An array or a list keeps its values whatever width is named, and they may need the wider kind to be shown.
fn widened_if_needed(corpus: Corpus) -> Corpus {
    let text = &corpus.text;
    let is_too_narrow = corpus.kind == Kind::U16
        && text.letters().width() > 16
        && text.symbols(0..text.len()).any(|token| token > u16::MAX.into());
    Corpus { kind: if is_too_narrow { Kind::U32 } else { corpus.kind }, ..corpus }
}
