//! A file as it is saved, for a writer that copies its records. It serves `lcs-clean`, and changes with its needs.

use std::fmt;
use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::Path;
use std::sync::atomic::Ordering::Relaxed;

use crate::encoding::{Encoding, stray};
use crate::error::Error;
use crate::file_name;
use crate::json::{self, Selection, Tree, Wanted};
use crate::kind::Kind;
use crate::parse::Plan;
use crate::preview::{Container, Syntax};
use crate::scanner::Scanner;
use crate::source::{Content, Packing, Source};
use crate::table::Row;

/// One file of [`Streams`](crate::Streams).
#[derive(Clone, Copy)]
pub struct SavedFile<'a> {
    pub(crate) plan: &'a Plan<'a>,
    pub(crate) source: &'a Source<'a>,
}

/// How the records of a file are saved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Form {
    Text {
        has_records: bool,
    },
    Sequences {
        has_records: bool,
    },
    /// Values of `width` bytes, after the `header` of an array.
    Tokens {
        has_records: bool,
        header: usize,
        width: usize,
    },
    Json,
    Table,
    Parquet,
}

impl Form {
    /// The byte for a [start](crate::Places::start) or a [stored](crate::Places::stored) position, outside of documents.
    pub fn offset(self, position: u64) -> u64 {
        match self {
            Self::Tokens { header, width, .. } => header as u64 + width as u64 * position,
            _ => position,
        }
    }

    /// Whether all of the file is one record.
    pub fn is_one_record(self) -> bool {
        use Form::{Sequences, Text, Tokens};
        matches!(self, Text { has_records } | Sequences { has_records } | Tokens { has_records, .. } if !has_records)
    }

    /// Whether its records have [strings](SavedFile::document).
    pub fn has_documents(self) -> bool {
        matches!(self, Self::Json | Self::Table | Self::Parquet)
    }
}

/// How a value of a document is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quoting {
    /// As it is.
    None,
    /// The same, in a table where a quote at its start would mean something.
    BareCell,
    /// With each quote twice.
    QuotedCell,
    /// With the escapes of JSON.
    Json,
    /// As numbers with commas between them.
    Integers,
}

impl Quoting {
    /// The bytes of the character that `written` starts with, and how many stored positions of `kind` that is.
    pub fn first_character(self, written: &[u8], kind: Kind) -> (usize, usize) {
        let (len, in_utf8) = match (self, written) {
            (Self::Json, [b'\\', ..]) => json::first_escape(written),
            (Self::QuotedCell, [b'"', ..]) => (2, 1),
            _ => [stray::first_letter(written, true).1; 2].into(),
        };
        (len, if kind == Kind::Bytes { in_utf8 } else { 1 })
    }
}

impl<'a> SavedFile<'a> {
    /// Its name in messages.
    pub fn label(self) -> &'a str {
        &self.source.label
    }

    /// That which its records [have](crate::Record::file_number).
    pub fn number(self) -> usize {
        self.source.number
    }

    /// The number of the input that it is or was found in.
    pub fn input(self) -> usize {
        self.source.input
    }

    /// What it is read as.
    pub fn kind(self) -> Kind {
        self.plan.kind
    }

    /// `None` unless it is a regular file, which can be read again.
    pub fn path(self) -> Option<&'a Path> {
        let is_file = matches!(self.source.content, Content::File);
        self.source.stamp.as_ref().filter(|_| is_file).map(|(path, _)| &**path)
    }

    /// How its records are saved.
    ///
    /// # Errors
    /// Why they cannot be copied, or be cut if it `is_cut`, and what to do.
    pub fn form(self, is_cut: bool) -> Result<Form, &'static str> {
        let (Plan { kind, options, is_divided, .. }, preview) = (self.plan, &self.source.preview);
        let is_legacy =
            matches!(preview.encoding, Encoding::Legacy(_)) && options.encoding.is_some();
        let has_records = options.separator.is_some();
        let is_unasked_text = matches!(options.kind, None | Some(Kind::Words))
            && !is_divided
            && (preview.documents.is_some() || file_name::is_table(self.label()));
        Ok(match (self.source.container, self.plan.array(self.source).transpose()?) {
            _ if self.path().is_none() => {
                return Err("only files can be copied, since they are read twice; save it as one");
            }
            _ if is_cut && kind.is_sequences() => {
                return Err(
                    "--cut would join parts of a sequence that were apart; use --drop, or mask the places of -f bed",
                );
            }
            (Some(Container::Parquet), _) => Form::Parquet,
            (Some(_), _) if is_legacy => {
                return Err(
                    "documents in a legacy encoding cannot be copied; convert them to UTF-8 with `iconv`",
                );
            }
            (Some(Container::Json), _) => Form::Json,
            (Some(_), _) => Form::Table,
            (None, Some(array)) if array.rows > 1 && (array.is_transposed || has_records) => {
                return Err(
                    "rows that are saved by columns, or have separators, cannot be copied; save the array flat, with `ravel`",
                );
            }
            (None, Some(array)) if array.rows > 1 && is_cut => {
                return Err("--cut would leave rows of different lengths; use --drop");
            }
            (None, Some(array)) => Form::Tokens {
                has_records: has_records || array.rows != 1,
                header: array.header_len,
                width: array.width,
            },
            _ if let Some(width) = kind.token_bytes() => {
                Form::Tokens { has_records, header: 0, width }
            }
            _ if kind.is_text() && preview.encoding.has_modes() => {
                return Err(
                    "text in ISO-2022-JP cannot be copied in parts; convert it to UTF-8 with `iconv`",
                );
            }
            _ if kind.is_text() && is_unasked_text => {
                return Err(
                    "a table or JSON that is copied as plain text would lose its structure; name a field with --field, or add --as text",
                );
            }
            _ if kind.is_text() => Form::Text { has_records: *is_divided },
            _ => match preview.syntax {
                Syntax::Fasta | Syntax::Fastq | Syntax::OnePerLine => {
                    Form::Sequences { has_records: true }
                }
                Syntax::Bare => Form::Sequences { has_records: false },
                _ => {
                    return Err(
                        "of sequences, only FASTA, FASTQ and bare letters can be copied; convert it to FASTA",
                    );
                }
            },
        })
    }

    /// How it is compressed.
    ///
    /// # Errors
    /// If it cannot be read.
    pub fn packing(self) -> Result<Option<Packing>, Error> {
        let (Some(compression), Some(path)) = (self.source.compression, self.path()) else {
            return Ok(None);
        };
        let mut header = Vec::new();
        let read = File::open(path).and_then(|file| file.take(16).read_to_end(&mut header));
        read.map(|_| Some(compression.packing(&header)))
            .map_err(|error| Error::io(self.label(), error))
    }

    /// Whether the starts of its records count UTF-8 that was made of it, after its mark.
    fn is_decoded(self) -> bool {
        self.source.container.is_some() || self.plan.kind.is_sequences()
    }

    /// Its content, with the offsets that its records go by.
    ///
    /// # Errors
    /// If it cannot be read.
    pub fn open(self) -> Result<Scanner<'a>, Error> {
        if self.is_decoded() {
            self.source.scan_text(self.source.container.is_none())
        } else {
            self.source.scan(None)
        }
    }

    /// The byte-order mark that comes before that.
    pub fn mark(self) -> &'static [u8] {
        if self.is_decoded() && self.source.preview.mark_len > 0 {
            "\u{FEFF}".as_bytes()
        } else {
            b""
        }
    }

    /// Whole characters of that content, as the file has them.
    pub fn encode(self, content: Vec<u8>) -> Vec<u8> {
        let encoding = self.source.preview.encoding;
        if self.is_decoded() && encoding.is_wide() { encoding.widen(&content) } else { content }
    }

    /// Whether its letters are the bytes of UTF-8.
    pub fn is_text_as_bytes(self) -> bool {
        self.plan.kind == Kind::Bytes && !self.source.preview.is_binary
    }

    /// The length of the object or the row that `saved` starts with, and where each string of its fields is written.
    ///
    /// # Errors
    /// If there is none, so that the file must have changed.
    #[allow(clippy::type_complexity)]
    pub fn document(self, saved: &[u8]) -> Result<(usize, Vec<(Range<usize>, Quoting)>), Error> {
        if let Some(Container::Table { separator, .. }) = self.source.container {
            let (mut row, columns) =
                (Row::new(separator), self.source.columns.get().map_or(&[][..], Vec::as_slice));
            let len = row.parse(saved).map_err(|_| self.changed())?;
            let places = Vec::from_iter(row.places(saved));
            let cells = columns
                .iter()
                .filter_map(|&column| places.get(column).cloned())
                .filter(|(place, _)| !place.is_empty());
            let quoting = |is_quoted| {
                if is_quoted {
                    Quoting::QuotedCell
                } else if row.is_plain {
                    Quoting::None
                } else {
                    Quoting::BareCell
                }
            };
            return Ok((
                len,
                cells.map(|(place, is_quoted)| (place, quoting(is_quoted))).collect(),
            ));
        }
        let (mut tree, mut selection) = (Tree::default(), Selection::default());
        let (wanted, quoting) = match self.plan.has_lists(self.source) {
            true => (Wanted::Tokens, Quoting::Integers),
            false => (Wanted::Strings, Quoting::Json),
        };
        let len = tree.parse(saved).map_err(|_| self.changed())?;
        selection
            .select(&tree, &saved[..len], &self.plan.options.fields, wanted)
            .map_err(|_| self.changed())?;
        Ok((
            len,
            selection
                .places(&tree)
                .map(|place| (place.start + 1..place.end - 1, quoting))
                .collect(),
        ))
    }

    /// The header of its array, for a copy that has so many `bytes` in all.
    ///
    /// # Errors
    /// If it cannot be read.
    pub fn array_header(self, bytes: u64) -> Result<Vec<u8>, Error> {
        let Some(Ok(array)) = self.plan.array(self.source) else { return Ok(Vec::new()) };
        let values = (bytes as usize - array.header_len) / array.width;
        Ok(array.resized(self.open()?.take_bytes(array.header_len)?, values))
    }

    /// Lends `work` its Parquet. Any error of that is taken for damage.
    ///
    /// # Errors
    /// Those.
    #[cfg(feature = "parquet")]
    pub fn with_parquet(
        self,
        work: impl FnOnce(&dyn parquet::file::reader::FileReader) -> parquet::errors::Result<()>,
    ) -> Result<(), Error> {
        crate::parse::with_parquet(self.source, work)
    }

    /// The same row group, in which the counts of pages are checked.
    #[cfg(feature = "parquet")]
    pub fn checked<'g>(
        group: Box<dyn parquet::file::reader::RowGroupReader + 'g>,
    ) -> Box<dyn parquet::file::reader::RowGroupReader + 'g> {
        Box::new(crate::parse::CheckedGroup(group))
    }

    /// The most that the decoder of any file holds.
    pub fn decoder_bytes(self) -> usize {
        self.source.account.window(0)
    }

    /// The bytes that have been read of it as it is saved. They only grow while it is copied.
    pub fn bytes_read(self) -> u64 {
        self.source.bytes_read.load(Relaxed) as u64
    }

    /// Adds to those.
    pub fn count_read(self, bytes: usize) {
        self.source.bytes_read.fetch_add(bytes, Relaxed);
    }

    /// Checks that it is as it was when it was opened.
    ///
    /// # Errors
    /// If it is not.
    pub fn check_unchanged(self) -> Result<(), Error> {
        self.source.check_unchanged()
    }

    /// The error for that.
    pub fn changed(self) -> Error {
        self.source.changed()
    }
}

impl fmt::Debug for SavedFile<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.label().fmt(f)
    }
}
