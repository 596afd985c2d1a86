//! An input that has been opened and looked at, but not yet read.

use std::borrow::Cow;
use std::fs;
use std::path::PathBuf;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Arc, Mutex, OnceLock};

use super::compression::Compression;
use super::lookahead::Stream;
use super::stamp::{Identity, Stamp};
use crate::encoding::Encoding;
use crate::error::{Error, ErrorKind};
use crate::input::Strings;
use crate::labels::Labels;
use crate::memory::{Loan, MemoryLimit};
use crate::preview::Preview;
use crate::start::Start;

/// Compressed inputs are taken to grow this many times, wherever their size must be guessed.
const UNPACKED_RATIO: usize = 4;

/// One file, or one input that is none.
pub(crate) struct Source<'a> {
    /// How messages refer to it.
    pub(crate) label: String,
    /// The number of the input that it is, or that it was found in.
    pub(crate) input: usize,
    /// Its number among the sources that are read.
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
    /// What it is, if it holds documents.
    pub(crate) container: Option<Container<'a>>,
    pub(crate) portion: Option<Box<Portion>>,
    pub(super) content: Content<'a>,
    pub(super) compression: Option<Compression>,
    /// For a regular file: where it is, and how it was when it was opened.
    pub(super) stamp: Option<(PathBuf, Stamp)>,
    pub(crate) limit: &'a Arc<MemoryLimit>,
    /// What it holds in memory, which counts against the limit until it is dropped.
    pub(super) _held: Option<Loan>,
    /// The bytes that the latest reading has taken, before any unpacking of a file.
    pub(super) read: AtomicUsize,
    /// Whether the latest reading took the whole file and then found it unchanged. That saves looking
    /// up its path once more, which among many small files is a large part of the work.
    pub(super) is_settled: AtomicBool,
}

/// A source that holds documents.
#[derive(Clone, Copy)]
pub(crate) enum Container<'a> {
    /// With the fields to take.
    Json(&'a [String]),
    Strings(&'a Strings),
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

/// Where a portion ends.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Ending {
    #[default]
    OfFile,
    OfRecord,
    WithinRecord,
}

/// The records of text that has been taken from a [`Container`].
#[derive(Default)]
pub(crate) struct Documents {
    /// The letters of each.
    pub(crate) lens: Vec<usize>,
    pub(crate) labels: Labels,
}

impl<'a> Source<'a> {
    /// A source with nothing in it.
    pub(crate) fn empty(label: String, input: usize, limit: &'a Arc<MemoryLimit>) -> Self {
        Self {
            label,
            input,
            number: 0,
            is_literal: false,
            is_verbatim: false,
            is_optional: false,
            is_placeholder: false,
            preview: Preview::default(),
            container: None,
            portion: None,
            content: Content::Memory(Cow::Borrowed(&[])),
            compression: None,
            stamp: None,
            limit,
            _held: None,
            read: AtomicUsize::new(0),
            is_settled: AtomicBool::new(false),
        }
    }

    /// What stands in for an input that has no file to read.
    pub(crate) fn placeholder(label: String, input: usize, limit: &'a Arc<MemoryLimit>) -> Self {
        Self { is_placeholder: true, ..Self::empty(label, input, limit) }
    }

    /// A source of `text`, which stands for a `portion` of this one.
    pub(crate) fn portion(
        &self,
        text: Vec<u8>,
        encoding: Encoding,
        portion: Portion,
    ) -> Result<Self, Error> {
        Ok(Self {
            number: self.number,
            is_literal: self.is_literal,
            is_verbatim: self.is_verbatim,
            preview: Preview {
                encoding,
                mark_len: self.preview.mark_len,
                has_content: self.preview.has_content,
                json: self.preview.json.clone(),
                ..Preview::default()
            },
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

    /// The length before any unpacking; `None` for a pipe.
    pub(crate) fn saved_len(&self) -> Option<usize> {
        match &self.content {
            Content::Memory(content) => Some(content.len()),
            Content::File => self.stamp.as_ref().map(|(_, stamp)| stamp.len),
            Content::Pipe(..) => None,
        }
    }

    /// How many bytes of content a saved byte is taken to hold.
    pub(super) fn ratio(&self) -> usize {
        if self.compression.is_some() { UNPACKED_RATIO } else { 1 }
    }

    /// What is the same for all names of one file.
    pub(crate) fn identity(&self) -> Option<Identity> {
        self.stamp.as_ref()?.1.identity
    }

    pub(crate) fn is_pipe(&self) -> bool {
        matches!(self.content, Content::Pipe(..))
    }

    /// An error if a file is not as it was when it was opened. What was read of it may then be
    /// incomplete, or a mixture of two versions.
    pub(crate) fn check_unchanged(&self) -> Result<(), Error> {
        match &self.stamp {
            Some((path, stamp))
                if !self.is_settled.load(Relaxed)
                    && fs::metadata(path).ok().as_ref().map(Stamp::of) != Some(*stamp) =>
            {
                Err(self.changed())
            }
            _ => Ok(()),
        }
    }

    pub(super) fn changed(&self) -> Error {
        Error::in_file(ErrorKind::Unreadable, &self.label, "the file changed while it was read")
    }
}
