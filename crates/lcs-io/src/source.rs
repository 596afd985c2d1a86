//! An input that has been opened and looked at, but not yet read.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, BufReader, Cursor, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::Path;
use std::sync::Mutex;

use crate::compression::Compression;
use crate::input::Origin;
use crate::{Error, Input, detect};

/// Enough of an input to tell its kind by, unless comments and headers fill it.
pub(crate) const HEAD_LEN: usize = 32 << 10;
/// Then it grows, up to this length.
const MAX_HEAD_LEN: usize = 16 << 20;
/// Reads of this size stay in the second-level cache until they are packed.
const BLOCK_LEN: usize = 64 << 10;

pub(crate) type Stream<'a> = Box<dyn Read + Send + 'a>;

pub(crate) struct Source<'a> {
    /// How messages refer to it.
    pub(crate) label: String,
    pub(crate) is_literal: bool,
    /// The start of the content, unpacked.
    head: Cow<'a, [u8]>,
    /// How much of that tells the kind.
    head_len: usize,
    rest: Rest<'a>,
}

/// Files are closed and opened again, so that any number of them can be compared.
enum Rest<'a> {
    /// The head is all there is.
    Nothing,
    File {
        path: &'a Path,
        len: usize,
    },
    PackedFile(&'a Path),
    /// What follows the head. It can be read once.
    Pipe(Mutex<Option<Stream<'static>>>),
}

impl<'a> Source<'a> {
    pub(crate) fn open(input: &'a Input, index: usize, unpack: bool) -> Result<Self, Error> {
        let label = match &input.0 {
            Origin::File(path) => path.display().to_string(),
            Origin::Stdin => "-".to_owned(),
            Origin::Bytes { name, .. } => name.clone(),
            Origin::Literal(_) => format!("string {}", index + 1),
        };
        let (head, rest) = look_at(&input.0, unpack).map_err(|error| Error::io(&label, &error))?;
        let is_literal = matches!(input.0, Origin::Literal(_));
        Ok(Self { label, is_literal, head_len: head_len(&head), head, rest })
    }

    /// Goes on as if the input had this content.
    pub(crate) fn replace_content(&mut self, content: Vec<u8>) {
        (self.head_len, self.head, self.rest) = (head_len(&content), content.into(), Rest::Nothing);
    }

    pub(crate) fn head(&self) -> &[u8] {
        &self.head[..self.head.len().min(self.head_len)]
    }

    /// Whether [`Source::head`] is the whole content.
    pub(crate) fn is_short(&self) -> bool {
        self.known_len().is_some_and(|len| len <= self.head_len)
    }

    /// The length of the content, if any part of it can be read directly.
    pub(crate) fn known_len(&self) -> Option<usize> {
        match self.rest {
            Rest::Nothing => Some(self.head.len()),
            Rest::File { len, .. } => Some(len),
            _ => None,
        }
    }

    pub(crate) fn is_pipe(&self) -> bool {
        matches!(self.rest, Rest::Pipe(_))
    }

    /// The content, or only `part` of it if its length is known.
    fn stream(&self, part: Option<Range<usize>>) -> io::Result<Stream<'_>> {
        Ok(match &self.rest {
            Rest::Nothing => Box::new(&self.head[part.unwrap_or(0..self.head.len())]),
            Rest::File { path, len } => {
                let (mut file, part) = (File::open(path)?, part.unwrap_or(0..*len));
                file.seek(SeekFrom::Start(part.start as u64))?;
                Box::new(file.take(part.len() as u64))
            }
            Rest::PackedFile(path) => unpacked(Box::new(File::open(path)?))?.0,
            Rest::Pipe(rest) => {
                let rest = rest.lock().ok().and_then(|mut rest| rest.take());
                Box::new(
                    self.head.chain(
                        rest.ok_or_else(|| io::Error::other("a pipe can be read only once"))?,
                    ),
                )
            }
        })
    }

    /// Fills `buffer` from `offset` on. The length must be known.
    pub(crate) fn read_at(&self, offset: usize, buffer: &mut [u8]) -> Result<(), Error> {
        let read = self
            .stream(Some(offset..offset + buffer.len()))
            .and_then(|mut part| part.read_exact(buffer));
        read.map_err(|error| match error.kind() {
            io::ErrorKind::UnexpectedEof => {
                Error::in_file(&self.label, "the file shrank while it was read")
            }
            _ => Error::io(&self.label, &error),
        })
    }

    /// Hands the content, or `part` of it, to `consume` in blocks that are never empty.
    pub(crate) fn for_each_block<E: From<Error>>(
        &self,
        part: Option<Range<usize>>,
        mut consume: impl FnMut(&[u8]) -> Result<(), E>,
    ) -> Result<(), E> {
        let failed = |error| Error::io(&self.label, &error);
        let mut buffer = vec![0; self.known_len().map_or(BLOCK_LEN, |len| BLOCK_LEN.min(len + 1))];
        let mut stream = self.stream(part).map_err(failed)?;
        loop {
            match stream.read(&mut buffer) {
                Ok(0) => return Ok(()),
                Ok(len) => consume(&buffer[..len])?,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(failed(error).into()),
            }
        }
    }
}

fn look_at(origin: &Origin, unpack: bool) -> io::Result<(Cow<'_, [u8]>, Rest<'_>)> {
    let (stream, regular): (Stream<'static>, _) = match origin {
        Origin::Bytes { content, .. } if unpack && Compression::of(content).is_some() => {
            (Box::new(Cursor::new(content.clone())), None)
        }
        Origin::Bytes { content, .. } | Origin::Literal(content) => {
            return Ok((content.into(), Rest::Nothing));
        }
        Origin::Stdin => (Box::new(io::stdin()), None),
        Origin::File(path) => {
            let file = File::open(path)?;
            let metadata = file.metadata()?;
            // Files of the kernel's own claim to be empty. Some systems share one offset among all
            // who open /dev/stdin or /dev/fd/N, so those cannot be opened twice.
            let is_regular = metadata.is_file() && metadata.len() > 0 && !path.starts_with("/dev");
            (Box::new(file), is_regular.then_some((path, metadata.len() as usize)))
        }
    };
    let (mut stream, is_packed) = if unpack { unpacked(stream)? } else { (stream, false) };
    let (mut head, mut has_ended) = (Vec::new(), false);
    while !has_ended && let missing @ 1.. = head_len(&head) - head.len() {
        let more = read_up_to(&mut stream, missing)?;
        has_ended = more.len() < missing;
        head.extend(more);
    }
    let rest = match regular {
        _ if has_ended => Rest::Nothing,
        Some((path, _)) if is_packed => Rest::PackedFile(path),
        Some((path, len)) => Rest::File { path, len },
        None => Rest::Pipe(Mutex::new(Some(stream))),
    };
    Ok((head.into(), rest))
}

/// How much of `content`, or of more if there is more, shows its kind and its line ends.
fn head_len(content: &[u8]) -> usize {
    let mut len = HEAD_LEN;
    while len < MAX_HEAD_LEN && content.get(..len).is_some_and(detect::is_preamble) {
        len *= 2;
    }
    len
}

/// The content of `stream`, and whether it had to be unpacked.
fn unpacked(mut stream: Stream<'_>) -> io::Result<(Stream<'_>, bool)> {
    let magic = read_up_to(&mut stream, Compression::MAGIC_LEN)?;
    let compression = Compression::of(&magic);
    let whole = Cursor::new(magic).chain(stream);
    Ok(match compression {
        Some(format) => {
            (Box::new(format.unpack(BufReader::with_capacity(BLOCK_LEN, whole))?), true)
        }
        None => (Box::new(whole), false),
    })
}

fn read_up_to(stream: &mut Stream<'_>, len: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(len);
    stream.take(len as u64).read_to_end(&mut bytes)?;
    Ok(bytes)
}
