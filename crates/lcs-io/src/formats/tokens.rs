//! Bytes and little-endian tokens. Each input is one record.

use packed_text::{Alphabet, Layout, PackedText};

use super::format::{Format, Job};
use super::narrow;
use super::raw::{self, Raw};
use crate::corpus::Corpus;
use crate::error::Error;
use crate::kind::Kind;

/// The kind is bytes, u16 or u32.
#[derive(Clone, Copy)]
pub(crate) struct Tokens(pub(crate) Kind);

impl Format for Tokens {
    fn read(&self, job: &mut Job<'_>) -> Result<Corpus, Error> {
        if self.0 == Kind::Bytes
            && let Some(text) = narrow::read(job, self.0)?
        {
            return Ok(job.corpus(self.0, text));
        }
        Ok(self.corpus_of(job, raw::read(job, self.0)?))
    }
}

impl Tokens {
    pub(super) fn corpus_of(self, job: &Job<'_>, Raw { letters, ranges, .. }: Raw) -> Corpus {
        let alphabet = Alphabet::identity(letters.width());
        job.corpus(self.0, PackedText::new(alphabet, letters, Layout::of_records(ranges)))
    }
}
