//! An input that has been opened and looked at, and the ways to read it.

use std::borrow::Cow;
use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock};

use super::compression::Compression;
use super::stamp::Stamp;
use crate::encoding::{Encoding, Transcoder};
use crate::error::{Error, ErrorKind};
use crate::input::Strings;
use crate::memory::{Account, Loan};
use crate::preview::{Container, Preview};
use crate::scanner::{Scanner, Stream};

/// Compressed inputs are taken to grow this many times, wherever their size must be guessed.
const UNPACKED_RATIO: usize = 4;

/// One file, or one input that is none.
#[derive(Default)]
pub(crate) struct Source<'a> {
    /// How messages refer to it.
    pub(crate) label: String,
    /// The number of the input that it is or was found in, and its own among the sources that are read.
    pub(crate) input: usize,
    pub(crate) number: usize,
    /// Whether it was given as a string, and so has no name to show.
    pub(crate) is_literal: bool,
    /// Whether its line ends stay as they are.
    pub(crate) is_verbatim: bool,
    /// Whether it was found in a directory, and is left out if it does not fit the kind.
    pub(crate) is_optional: bool,
    /// Whether it only keeps the place of an input that has no file to read.
    pub(crate) is_placeholder: bool,
    pub(crate) preview: Preview,
    /// What it is, if its documents are read.
    pub(crate) container: Option<Container>,
    pub(crate) content: Content<'a>,
    pub(crate) account: Account,
    /// For a regular file: where it is, and how it was when it was opened.
    pub(crate) stamp: Option<(PathBuf, Stamp)>,
    /// The bytes that have been taken from it, before any unpacking.
    pub(crate) bytes_read: AtomicUsize,
    pub(crate) compression: Option<Compression>,
    /// Whether it has turned out to be UTF-8, though a legacy encoding is named.
    pub(super) is_utf8: AtomicBool,
    /// In a table that has been read: those of the named fields, in their order.
    pub(crate) columns: OnceLock<Vec<usize>>,
    pub(super) _held: Option<Loan>,
}

pub(crate) enum Content<'a> {
    Memory(Cow<'a, [u8]>),
    Strings(&'a Strings),
    /// The file of the stamp. Files are closed and opened again, so that any number can be compared.
    File,
    /// Its bytes, unpacked. They can be read once, unless they have been taken into memory.
    Pipe {
        head: Vec<u8>,
        rest: Mutex<Option<Stream<'static>>>,
        held: OnceLock<Vec<u8>>,
    },
}

impl Default for Content<'_> {
    fn default() -> Self {
        Self::Memory(Cow::default())
    }
}

impl Source<'_> {
    /// A source with nothing in it.
    pub(crate) fn new(label: String, input: usize, account: &Account) -> Self {
        Self { label, input, account: account.clone(), ..Self::default() }
    }

    /// What stands in for its input, if that has no file to read.
    pub(crate) fn placeholder(&self) -> Self {
        Self { is_placeholder: true, ..Self::new(self.label.clone(), self.input, &self.account) }
    }

    /// The length before any unpacking; `None` for a pipe.
    pub(crate) fn saved_len(&self) -> Option<usize> {
        match &self.content {
            Content::Memory(content) => Some(content.len()),
            Content::Strings(strings) => Some(strings.contents.joined().len()),
            Content::File => self.stamp.as_ref().map(|(_, stamp)| stamp.len),
            Content::Pipe { .. } => None,
        }
    }

    /// The length of the content, if any part of it can be read directly.
    pub(crate) fn known_len(&self) -> Option<usize> {
        self.saved_len().filter(|_| self.compression.is_none())
    }

    /// The length of the content, or a guess at it.
    pub(crate) fn likely_len(&self) -> Option<usize> {
        let is_packed = self.compression.is_some() || self.container == Some(Container::Parquet);
        self.saved_len().map(|len| len * if is_packed { UNPACKED_RATIO } else { 1 })
    }

    pub(crate) fn encoding(&self) -> Encoding {
        if self.is_utf8.load(Relaxed) { Encoding::Utf8 } else { self.preview.encoding }
    }

    /// An error if a file is not as it was when it was opened. What was read of it may then be
    /// incomplete, or a mixture of two versions.
    pub(crate) fn check_unchanged(&self) -> Result<(), Error> {
        let is_same =
            |(path, stamp): &(_, _)| fs::metadata(path).is_ok_and(|now| Stamp::of(&now) == *stamp);
        self.stamp.iter().all(is_same).then_some(()).ok_or_else(|| self.changed())
    }

    pub(crate) fn changed(&self) -> Error {
        Error::in_file(ErrorKind::Unreadable, &self.label, "the file changed while it was read")
    }

    /// Opens what is now at the file's path.
    pub(crate) fn reopen(&self, offset: usize) -> Result<File, Error> {
        let mut options = File::options();
        let (path, _) = self.stamp.as_ref().expect("a file has a stamp");
        // What has taken the file's place might be a pipe, which would wait for a writer.
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::custom_flags(&mut options, libc::O_NONBLOCK);
        let seek = |mut file: File| file.seek(SeekFrom::Start(offset as u64)).map(|_| file);
        options.read(true).open(path).and_then(seek).map_err(|error| Error::io(&self.label, error))
    }

    /// The content, or only `part` of it if its length is known.
    pub(crate) fn stream(&self, part: Option<Range<usize>>) -> Result<Stream<'_>, Error> {
        let part = part.unwrap_or(0..self.saved_len().unwrap_or(0));
        let bytes: Stream<'_> = match &self.content {
            Content::Memory(content) => Box::new(&content[part]),
            Content::Strings(_) => Box::new(io::empty()),
            Content::File => Box::new(self.reopen(part.start)?.take(part.len() as u64)),
            Content::Pipe { held, .. } if let Some(bytes) = held.get() => Box::new(&bytes[..]),
            Content::Pipe { head, rest, .. } => {
                let spent = || {
                    Error::in_file(ErrorKind::Usage, &self.label, "a pipe can be read only once")
                };
                Box::new(
                    head.chain(
                        rest.lock().ok().and_then(|mut rest| rest.take()).ok_or_else(spent)?,
                    ),
                )
            }
        };
        let saved = Box::new(Counted(bytes, &self.bytes_read));
        match self.compression {
            Some(format) => self.unpack(format, saved),
            None => Ok(saved),
        }
    }

    pub(super) fn unpack<'s>(
        &self,
        format: Compression,
        _packed: Stream<'s>,
    ) -> Result<Stream<'s>, Error> {
        #[cfg(feature = "codecs")]
        return Ok(Box::new(super::unpack::Unpacker::new(
            &self.label,
            format,
            _packed,
            &self.account,
        )));
        #[cfg(not(feature = "codecs"))]
        Err(Error::lacking(&self.label, format.name(), "codecs"))
    }

    pub(crate) fn scan(&self, part: Option<Range<usize>>) -> Result<Scanner<'_>, Error> {
        let len = part.as_ref().map(Range::len).or(self.known_len());
        Ok(Scanner::new(&self.label, self.stream(part)?, len))
    }

    /// The text for a look before it is read. Of a pipe, that is only the head.
    pub(crate) fn scan_again(&self) -> Result<Scanner<'_>, Error> {
        let Content::Pipe { head, .. } = &self.content else { return self.scan_text(true) };
        self.decoded(Scanner::new(&self.label, Box::new(&head[..]), None), true)
    }

    /// The content after its byte-order mark. It is in extended UTF-8, unless it is of sequences in a legacy
    /// encoding, where only the names need decoding.
    pub(crate) fn scan_text(&self, is_of_sequences: bool) -> Result<Scanner<'_>, Error> {
        self.decoded(self.scan(None)?, is_of_sequences)
    }

    fn decoded<'s>(
        &'s self,
        mut saved: Scanner<'s>,
        is_of_sequences: bool,
    ) -> Result<Scanner<'s>, Error> {
        let Preview { encoding, mark_len, .. } = &self.preview;
        saved.take_bytes(*mark_len)?;
        saved.is_at_line_start = true;
        if *encoding == Encoding::Utf8 || is_of_sequences && !encoding.is_wide() {
            return Ok(saved);
        }
        let is_utf8 = self.container.is_none().then_some(&self.is_utf8);
        Ok(Scanner::new(&self.label, Box::new(Transcoder::new(saved, *encoding, is_utf8)), None))
    }

    /// If it is a pipe, takes it into memory. Returns whether it has fitted in `room`, which shrinks.
    pub(crate) fn hold_pipe(&self, room: &mut usize) -> Result<bool, Error> {
        if let Content::Pipe { held, .. } = &self.content
            && held.get().is_none()
        {
            let mut bytes = Vec::new();
            let read =
                self.stream(None)?.take((*room as u64).saturating_add(1)).read_to_end(&mut bytes);
            if read.map_err(|error| Error::io(&self.label, error))? > *room {
                return Ok(false);
            }
            *room -= held.get_or_init(|| bytes).len();
        }
        Ok(true)
    }
}

struct Counted<'a>(Stream<'a>, &'a AtomicUsize);

impl Read for Counted<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.0.read(out).inspect(|&len| _ = self.1.fetch_add(len, Relaxed))
    }
}
