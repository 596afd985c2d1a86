//! An input that has been opened and looked at, but not yet read.

use std::borrow::Cow;
use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock};

use super::compression::Compression;
use super::lookahead::Stream;
use super::stamp::Stamp;
use super::unpack::Unpacker;
use crate::byte_strings::ByteStrings;
use crate::encoding::Encoding;
use crate::error::{Error, ErrorKind};
use crate::glance::Glance;
use crate::labels::Labels;
use crate::memory::{Loan, MemoryLimit};
use crate::start::Start;

/// Compressed inputs are taken to grow this many times, wherever their size must be guessed.
const UNPACKED_RATIO: usize = 4;

/// One file, or one input that is none.
pub(crate) struct Source<'a> {
    /// How messages refer to it.
    pub(crate) label: String,
    /// The number of the input that it is, or that it was found in.
    pub(crate) input: usize,
    pub(crate) is_literal: bool,
    /// Whether its line ends stay as they are.
    pub(crate) is_verbatim: bool,
    /// Whether it was found in a directory, and is left out if it does not fit the kind.
    pub(crate) is_optional: bool,
    /// Whether it is read as the others are, and cannot turn text into bytes.
    pub(crate) is_background: bool,
    pub(crate) glance: Glance,
    /// What it is, if it holds documents.
    pub(crate) container: Option<Container<'a>>,
    pub(crate) portion: Option<Box<Portion>>,
    pub(super) content: Content<'a>,
    pub(super) compression: Option<Compression>,
    /// For a regular file: where it is, and how it was when it was opened.
    pub(super) stamp: Option<(PathBuf, Stamp)>,
    pub(crate) limit: &'a Arc<MemoryLimit>,
    pub(super) _held: Option<Loan>,
    /// The bytes that the latest reading has taken, before any unpacking of a file.
    pub(super) read: AtomicUsize,
}

#[derive(Clone, Copy)]
pub(crate) enum Container<'a> {
    /// With the fields to take.
    JsonLines(&'a [String]),
    Strings(&'a ByteStrings),
}

pub(super) enum Content<'a> {
    Memory(Cow<'a, [u8]>),
    /// The file of the stamp. Files are closed and opened again, so that any number can be compared.
    File,
    /// Its bytes, unpacked. They can be read once, unless they have been taken into memory.
    Pipe(Mutex<Option<Stream<'static>>>, OnceLock<Vec<u8>>),
}

/// How text in memory stands for a file, or for a part of one.
#[derive(Default)]
pub(crate) struct Portion {
    pub(crate) start: Start,
    pub(crate) ending: Ending,
    pub(crate) documents: Option<Documents>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Ending {
    #[default]
    OfFile,
    OfRecord,
    WithinRecord,
}

/// The records of text that has been taken from JSON Lines.
#[derive(Default)]
pub(crate) struct Documents {
    /// The characters of each.
    pub(crate) lens: Vec<usize>,
    pub(crate) labels: Labels,
}

impl<'a> Source<'a> {
    /// A source with nothing in it.
    pub(crate) fn empty(label: String, input: usize, limit: &'a Arc<MemoryLimit>) -> Self {
        Self {
            label,
            input,
            is_literal: false,
            is_verbatim: false,
            is_optional: false,
            is_background: false,
            glance: Glance::of(&[], true, None),
            container: None,
            portion: None,
            content: Content::Memory(Cow::Borrowed(&[])),
            compression: None,
            stamp: None,
            limit,
            _held: None,
            read: AtomicUsize::new(0),
        }
    }

    /// A source of `text`, which stands for a `portion` of this one.
    pub(crate) fn portion(
        &self,
        text: Vec<u8>,
        encoding: Encoding,
        portion: Portion,
    ) -> Result<Self, Error> {
        Ok(Self {
            is_literal: self.is_literal,
            is_verbatim: self.is_verbatim,
            glance: Glance::of_text(encoding),
            portion: Some(Box::new(portion)),
            _held: Some(self.limit.borrow(&self.label, text.len())?),
            content: Content::Memory(text.into()),
            ..Self::empty(self.label.clone(), self.input, self.limit)
        })
    }

    pub(crate) fn ending(&self) -> Ending {
        self.portion.as_ref().map_or(Ending::OfFile, |portion| portion.ending)
    }

    pub(crate) fn documents(&self) -> Option<&Documents> {
        self.portion.as_ref()?.documents.as_ref()
    }

    pub(crate) fn take_labels(&mut self) -> Labels {
        let documents = self.portion.as_mut().and_then(|portion| portion.documents.take());
        documents.unwrap_or_default().labels
    }

    /// Frees the text of a portion, once that has been copied.
    pub(crate) fn release_portion(&mut self) {
        if self.portion.is_some() {
            (self.content, self._held) = (Content::Memory(Cow::Borrowed(&[])), None);
        }
    }

    /// How much of its file has come before it.
    pub(crate) fn start(&self) -> Start {
        self.portion.as_ref().map_or_else(Start::default, |portion| portion.start)
    }

    /// The length of the content, if any part of it can be read directly.
    pub(crate) fn known_len(&self) -> Option<usize> {
        self.saved_len().filter(|_| self.compression.is_none())
    }

    /// The length of the content or a guess at it, in the units that the memory limit is told.
    pub(crate) fn likely_len(&self) -> Option<usize> {
        self.saved_len().map(|len| len * self.ratio())
    }

    pub(crate) fn saved_len(&self) -> Option<usize> {
        match &self.content {
            Content::Memory(content) => Some(content.len()),
            Content::File => self.stamp.as_ref().map(|(_, stamp)| stamp.len),
            Content::Pipe(..) => None,
        }
    }

    fn ratio(&self) -> usize {
        if self.compression.is_some() { UNPACKED_RATIO } else { 1 }
    }

    pub(crate) fn is_pipe(&self) -> bool {
        matches!(self.content, Content::Pipe(..))
    }

    /// If it is a pipe, takes it into memory. Returns whether it has fitted in `room`, which shrinks.
    pub(crate) fn hold_pipe(&self, room: &mut usize) -> Result<bool, Error> {
        let Content::Pipe(_, held) = &self.content else { return Ok(true) };
        if held.get().is_none() {
            let mut bytes = Vec::new();
            let read = self.stream(None)?.take(*room as u64 + 1).read_to_end(&mut bytes);
            let Some(left) = room.checked_sub(read.map_err(|error| Error::io(&self.label, error))?)
            else {
                return Ok(false);
            };
            *room = left;
            held.get_or_init(|| bytes);
        }
        Ok(true)
    }

    pub(crate) fn bytes_read(&self) -> usize {
        self.read.load(Relaxed)
    }

    /// An error if a file is not as it was when it was opened. What was read of it may then be
    /// incomplete, or a mixture of two versions.
    pub(crate) fn check_unchanged(&self) -> Result<(), Error> {
        match &self.stamp {
            Some((path, stamp))
                if fs::metadata(path).ok().as_ref().map(Stamp::of) != Some(*stamp) =>
            {
                Err(self.changed())
            }
            _ => Ok(()),
        }
    }

    fn changed(&self) -> Error {
        Error::in_file(ErrorKind::Unreadable, &self.label, "the file changed while it was read")
    }

    /// The content, or only `part` of it if its length is known.
    pub(super) fn stream(&self, part: Option<Range<usize>>) -> Result<Stream<'_>, Error> {
        let part = part.unwrap_or(0..self.saved_len().unwrap_or(0));
        self.read.store(0, Relaxed);
        let bytes: Stream<'_> = match &self.content {
            Content::Memory(content) => Box::new(&content[part.clone()]),
            Content::File => {
                let (path, _) = self.stamp.as_ref().expect("a file has a stamp");
                // What has taken the file's place might be a pipe, which would not open.
                self.check_unchanged()?;
                let opened = File::open(path).and_then(|mut file| {
                    if part.start > 0 {
                        file.seek(SeekFrom::Start(part.start as u64))?;
                    }
                    Ok(file)
                });
                Box::new(opened.map_err(|error| Error::io(&self.label, error))?)
            }
            Content::Pipe(stream, held) => {
                let held = held.get().map(|bytes| Box::new(&bytes[..]) as Stream<'_>);
                let bytes = held.or_else(|| stream.lock().ok()?.take());
                let spent = || {
                    Error::in_file(ErrorKind::Usage, &self.label, "a pipe can be read only once")
                };
                return Ok(Box::new(Counted {
                    source: self,
                    bytes: bytes.ok_or_else(spent)?,
                    left: None,
                }));
            }
        };
        let saved = Box::new(Counted { source: self, bytes, left: Some(part.len()) });
        Ok(match self.compression {
            Some(format) => Box::new(Unpacker::new(&self.label, format, saved, self.limit)),
            None => saved,
        })
    }

    /// Fills `buffer` from `offset` on. The length must be known.
    pub(crate) fn read_at(&self, offset: usize, buffer: &mut [u8]) -> Result<(), Error> {
        self.read_parts_at(offset, buffer, usize::MAX, |_| ())
    }

    /// The same, and each part of `part_len` bytes is shown to `inspect` while it is still in the cache.
    pub(crate) fn read_parts_at(
        &self,
        offset: usize,
        buffer: &mut [u8],
        part_len: usize,
        mut inspect: impl FnMut(&[u8]),
    ) -> Result<(), Error> {
        let mut stream = self.stream(Some(offset..offset + buffer.len()))?;
        for part in buffer.chunks_mut(part_len) {
            stream.read_exact(part).map_err(|error| Error::io(&self.label, error))?;
            inspect(part);
        }
        Ok(())
    }
}

/// A source's bytes as they are saved.
struct Counted<'a> {
    source: &'a Source<'a>,
    bytes: Stream<'a>,
    /// How many are still to come, if that is known. If fewer do, that is an error.
    left: Option<usize>,
}

impl Read for Counted<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let wanted = self.left.unwrap_or(usize::MAX).min(out.len());
        if wanted == 0 {
            return Ok(0);
        }
        let len = self.bytes.read(&mut out[..wanted])?;
        self.source.read.fetch_add(len, Relaxed);
        if let Some(left) = &mut self.left {
            if len == 0 {
                return Err(io::Error::other(self.source.changed()));
            }
            *left -= len;
            self.source.limit.advance(len * self.source.ratio());
        }
        Ok(len)
    }
}
