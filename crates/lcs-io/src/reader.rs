//! The options of reading.

use std::sync::Arc;

use crate::corpus::Corpus;
use crate::detect::{self, Verdict};
use crate::encoding::Encoding;
use crate::error::Error;
use crate::formats::{Format, Job, Sequences, Text, Tokens};
use crate::input::Input;
use crate::kind::Kind;
use crate::memory::MemoryLimit;
use crate::source::{Opening, Source};

/// Reads inputs into a [`Corpus`]. It runs on the current rayon pool.
///
/// ```
/// use lcs_io::{Input, Kind, Reader};
///
/// let corpus = Reader::new().kind(Kind::Lines).read(&[Input::bytes("a.txt", "one\r\ntwo\n")])?;
/// assert_eq!(corpus.record(0, 1).spell(0..3), "two");
/// # Ok::<(), lcs_io::Error>(())
/// ```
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

    /// Reads text that has no byte-order mark in this encoding, not in UTF-8. The names of
    /// sequences are such text. An input that is evidently UTF-8 stays so, with a note.
    ///
    /// # Errors
    /// If the label is neither in the WHATWG Encoding Standard nor one of UTF-32.
    pub fn encoding(self, label: &str) -> Result<Self, Error> {
        let unknown = || {
            Error::usage(format!(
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
    /// With a limit, inputs are read one by one on the calling thread, so that nothing is held twice.
    pub fn max_memory(self, bytes: usize) -> Self {
        Self { max_memory: Some(bytes), ..self }
    }

    /// Reads `inputs`, each to its end.
    ///
    /// # Errors
    /// If one cannot be read, is broken or is too large, or if they are of different kinds.
    pub fn read(&self, inputs: &[Input]) -> Result<Corpus, Error> {
        let limit = Arc::new(MemoryLimit::new(self.max_memory));
        let opening =
            Opening { unpack: !self.keep_compressed, encoding: self.encoding, limit: &limit };
        let mut job =
            Job { piece_len: self.piece_len, ..Job::new(opening.open_all(inputs)?, &limit) };
        let (kind, mut notes) = match self.kind {
            None if !job.sources.iter().all(|source| source.is_literal) => {
                let Verdict { kind, note } = detect::judge(&job.sources)?;
                (kind, detect::foreign_notes(&job.sources).into_iter().chain(note).collect())
            }
            chosen => (chosen, Vec::new()),
        };
        let corpus = self.format(kind)?.read(&mut job);
        // A file that has changed may look broken, so that is the first thing to say.
        job.sources.iter().try_for_each(Source::check_unchanged)?;
        let mut corpus = corpus?;
        notes.append(&mut corpus.notes);
        corpus.notes = notes;
        if self.each_record {
            corpus.text.split_records();
        }
        Ok(corpus)
    }

    fn format(&self, kind: Option<Kind>) -> Result<Box<dyn Format>, Error> {
        let Self { encoding, ignore_case, .. } = *self;
        Ok(match kind {
            Some(kind @ (Kind::Dna | Kind::Protein)) => Box::new(Sequences(kind)),
            Some(kind @ (Kind::Bytes | Kind::U16 | Kind::U32)) => {
                if ignore_case || encoding.is_some() {
                    let option = if ignore_case { "--ignore-case" } else { "--encoding" };
                    return Err(Error::usage(format!(
                        "{option} applies to text, not to --as {kind}"
                    )));
                }
                Box::new(Tokens(kind))
            }
            chosen @ (None | Some(Kind::Text | Kind::Lines)) => {
                Box::new(Text { chosen, encoding, ignore_case })
            }
        })
    }
}
