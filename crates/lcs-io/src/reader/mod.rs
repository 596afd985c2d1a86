//! The options of reading.

mod job;

use self::job::Job;
use crate::input::Origin;
use crate::source::Source;
use crate::text::Encoding;
use crate::{Corpus, Error, Input, Kind, detect};

/// Reads inputs into a [`Corpus`]. It runs on the current rayon pool.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Reader {
    kind: Option<Kind>,
    encoding: Option<Encoding>,
    ignore_case: bool,
    each_record: bool,
    keep_compressed: bool,
    max_memory: Option<usize>,
    pub(crate) piece_len: Option<usize>,
}

impl Reader {
    /// A reader that decides everything from the content.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads all inputs as `kind`.
    pub fn kind(self, kind: Kind) -> Self {
        Self { kind: Some(kind), ..self }
    }

    /// Reads text that has no byte-order mark in this encoding, not in UTF-8.
    ///
    /// # Errors
    /// If the label is neither in the WHATWG Encoding Standard nor one of UTF-32.
    pub fn encoding(self, label: &str) -> Result<Self, Error> {
        let unknown = || {
            Error::new(format!(
                "unknown encoding '{label}'; try latin1, windows-1251, shift_jis, gbk or utf-16le"
            ))
        };
        Ok(Self { encoding: Some(Encoding::for_label(label).ok_or_else(unknown)?), ..self })
    }

    /// Folds the case of text, one character to one. Sequences are always folded.
    pub fn ignore_case(self, yes: bool) -> Self {
        Self { ignore_case: yes, ..self }
    }

    /// Makes every record a string of its own.
    pub fn each_record(self, yes: bool) -> Self {
        Self { each_record: yes, ..self }
    }

    /// Whether compressed inputs are unpacked, as they are by default.
    pub fn decompress(self, yes: bool) -> Self {
        Self { keep_compressed: !yes, ..self }
    }

    /// Refuses inputs that need more than `bytes`. The default is the memory that is available.
    pub fn max_memory(self, bytes: usize) -> Self {
        Self { max_memory: Some(bytes), ..self }
    }

    /// Reads `inputs`, each to its end.
    ///
    /// # Errors
    /// If one cannot be read, is broken or is too large, or if they are of different kinds.
    pub fn read(&self, inputs: &[Input]) -> Result<Corpus, Error> {
        if inputs.iter().filter(|input| matches!(input.0, Origin::Stdin)).count() > 1 {
            return Err(Error::new("standard input (-) can be named only once"));
        }
        let open = |(index, input)| Source::open(input, index, !self.keep_compressed);
        let mut sources = inputs.iter().enumerate().map(open).collect::<Result<Vec<_>, _>>()?;
        let kind = match self.kind {
            None if !sources.iter().all(|source| source.is_literal) => {
                detect::sequence_kind(&sources, self.encoding)?
            }
            chosen => chosen,
        };
        let job = Job::new(self, &sources);
        let mut corpus = match kind {
            Some(kind @ (Kind::Dna | Kind::Protein)) => job.sequences(&mut sources, kind)?,
            Some(kind @ (Kind::Bytes | Kind::U16 | Kind::U32)) => job.tokens(&sources, kind)?,
            _ => job.text(&sources, kind)?,
        };
        if self.each_record {
            corpus.text.split_records();
        }
        Ok(corpus)
    }
}
