//! The entry point: inputs in, a corpus or its batches out.

use lcs_runtime::Pool;

use crate::corpus::{Corpus, Streams};
use crate::detect::{self, Options};
use crate::encoding::Encoding;
use crate::error::Error;
use crate::input::Input;
use crate::kind::Kind;
use crate::memory::{Account, available_memory};
use crate::parse::{self, Plan};
use crate::source::{Filter, Opening};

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
    pub(crate) options: Options,
    filter: Filter,
    keep_compressed: bool,
    pool: Option<Pool>,
    are_together: bool,
}

impl Reader {
    /// A reader that decides everything from the content.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads all inputs as `kind`.
    pub fn kind(mut self, kind: Kind) -> Self {
        self.options.kind = Some(kind);
        self
    }

    /// Reads text that has no byte-order mark in this encoding, not in UTF-8. The names of
    /// sequences are such text. An input that is evidently UTF-8 stays so, with a note.
    ///
    /// # Errors
    /// If the label is neither in the WHATWG Encoding Standard nor one of UTF-32.
    pub fn encoding(mut self, label: &str) -> Result<Self, Error> {
        let examples = "latin1, windows-1251, shift_jis, gbk or utf-16le";
        let unknown = || Error::usage(format!("unknown encoding '{label}'; try {examples}"));
        self.options.encoding = Some(Encoding::for_label(label).ok_or_else(unknown)?);
        Ok(self)
    }

    /// Folds the case of text, one character to one. Sequences and words are always folded.
    pub fn ignore_case(mut self, yes: bool) -> Self {
        self.options.ignore_case = yes;
        self
    }

    /// Notes where bases and residues are in [lower case](packed_text::PackedText::lower_case), so that
    /// they can be masked. Inputs of any other kind are then refused.
    pub fn note_lower_case(mut self, yes: bool) -> Self {
        self.options.notes_lower_case = yes;
        self
    }

    /// Notes the IUPAC codes of DNA as [spelled holes](packed_text::PackedText::spelled_holes), so that those of
    /// queries can stand for their bases.
    pub fn note_iupac_codes(mut self, yes: bool) -> Self {
        self.options.notes_holes = yes;
        self
    }

    /// Makes each non-empty line of text, words or bare sequences a record.
    pub fn lines(mut self, yes: bool) -> Self {
        self.options.by_lines = yes;
        self
    }

    /// Reads JSON, Parquet, CSV and TSV as documents, and takes the strings or tokens in this field of each. It is a key or a
    /// dotted path. If it is called again, all the named fields are read.
    pub fn field(mut self, name: impl Into<String>) -> Self {
        self.options.fields.push(name.into());
        self
    }

    /// Reads only the files of directories that match this glob, or with `!` in front only the others. It may be called
    /// again, and globs work as ripgrep's do.
    pub fn glob(mut self, glob: impl Into<String>) -> Self {
        self.filter.globs.push(glob.into());
        self
    }

    /// Leaves out the files of directories that `.gitignore` and `.ignore` name.
    pub fn gitignore(mut self, yes: bool) -> Self {
        self.filter.obeys_git = yes;
        self
    }

    /// Makes this byte or token end a record.
    pub fn separator(mut self, value: u32) -> Self {
        self.options.separator = Some(value);
        self
    }

    /// Says that the last `count` inputs are only a background. One of those that is binary is an error
    /// beside text, where another input would have all of them compared as bytes.
    #[doc(hidden)]
    pub fn backgrounds(mut self, count: usize) -> Self {
        self.options.backgrounds = count;
        self
    }

    /// Says that all inputs are searched as one string. A file that several of them reach is then read once,
    /// as it is within one directory.
    pub fn together(self, yes: bool) -> Self {
        Self { are_together: yes, ..self }
    }

    /// Makes every file of a directory a string of its own.
    pub fn each_file(mut self, yes: bool) -> Self {
        self.options.each_file = yes;
        self
    }

    /// Makes every record, or every document, a string of its own.
    pub fn each_record(mut self, yes: bool) -> Self {
        self.options.each_record = yes;
        self
    }

    /// Whether compressed inputs are unpacked, as they are by default.
    pub fn decompress(self, yes: bool) -> Self {
        Self { keep_compressed: !yes, ..self }
    }

    /// Refuses inputs that need more than `bytes`. The default is the memory that is available.
    /// Where that is tight, inputs are read one by one on the calling thread, so that nothing is held twice.
    pub fn max_memory(self, bytes: usize) -> Self {
        self.pool(Pool::new(bytes))
    }

    /// The same within what `pool` has free. What has been read is not reserved beyond the call.
    pub fn pool(self, pool: Pool) -> Self {
        Self { pool: Some(pool), ..self }
    }

    /// Reads `inputs`, each to its end.
    ///
    /// # Errors
    /// If one cannot be read, is broken or is too large, is in a format that is not read, or has content and
    /// gives no letter; or if they are of different kinds.
    pub fn read(&self, inputs: &[Input]) -> Result<Corpus, Error> {
        self.with_streams(inputs, |streams| streams.read(inputs.len()))
    }

    /// Reads `inputs` in batches of about `batch_len` letters at most, and hands each to `consume`.
    /// The memory does not grow with the inputs, and a pipe will do.
    ///
    /// A batch is a corpus of one string. Together the batches have the records that [`Reader::read`]
    /// gives, with the same names and places. A record may go on in the next batch, under the same
    /// [number](crate::Record::number) and with a larger [offset](crate::Record::offset).
    ///
    /// A word, a run of line ends, a document and an array that is saved by columns are held whole. The
    /// [notes](Corpus::notes) come with the last batch.
    ///
    /// ```
    /// use lcs_io::{Error, Input, Reader};
    ///
    /// let inputs = [Input::bytes("a.fa", format!(">chr1\n{}", "GATTACA".repeat(1000)))];
    /// let mut letters = 0;
    /// Reader::new().stream(&inputs, 500, |batch| {
    ///     let record = batch.record(0, 0);
    ///     assert_eq!((record.name(), record.offset()), (Some("chr1"), letters));
    ///     letters += record.len();
    ///     Ok::<(), Error>(())
    /// })?;
    /// assert_eq!(letters, 7000);
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of [`Reader::read`], perhaps after some batches, and the first of `consume`.
    pub fn stream<E: From<Error>>(
        &self,
        inputs: &[Input],
        batch_len: usize,
        mut consume: impl FnMut(Corpus) -> Result<(), E>,
    ) -> Result<(), E> {
        self.with_streams(inputs, |streams| {
            let mut latest = None;
            for shard in streams.shards(0..inputs.len(), usize::MAX) {
                shard.stream(batch_len, |batch| {
                    latest.replace(batch).map_or(Ok(()), &mut consume)
                })?;
            }
            let notes = [streams.notes(), &streams.doubts()].concat();
            latest.map_or(Ok(()), |mut last| {
                last.notes = notes;
                consume(last)
            })
        })
    }

    /// Opens `inputs` and decides their kind, for `work` to stream them in any order, or side by side.
    ///
    /// # Errors
    /// If one cannot be opened, or they are of different kinds; and that of `work`.
    #[doc(hidden)]
    pub fn with_streams<T, E: From<Error>>(
        &self,
        inputs: &[Input],
        work: impl FnOnce(&Streams<'_>) -> Result<T, E>,
    ) -> Result<T, E> {
        let Self { options: options @ Options { encoding, fields, .. }, filter, .. } = self;
        let pool = self.pool.clone().unwrap_or_else(|| Pool::new(available_memory()));
        let (account, unpack) = (&Account::new(pool), !self.keep_compressed);
        let opening = Opening { unpack, encoding: *encoding, fields, filter, account };
        let advise = |error| account.with_estimate(error, || opening.estimate(inputs));
        let mut notes = Vec::new();
        let mut sources = opening.open_all(inputs, &mut notes).map_err(advise)?;
        let compared = inputs.len().saturating_sub(options.backgrounds);
        let string_of = |input| match self.are_together && input < compared {
            true => Some(0),
            false => (!options.each_file && !options.each_record).then_some(input),
        };
        notes.extend(detect::drop_repeated_files(&mut sources, string_of));
        sources.iter_mut().try_for_each(|source| parse::describe(source, fields))?;
        let kind = options.decide(&mut sources, &mut notes)?;
        sources.iter_mut().enumerate().for_each(|(number, source)| source.number = number);
        work(&Streams::new(&Plan::new(options, kind, &sources)?, &sources, account, notes))
    }
}
