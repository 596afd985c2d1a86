//! Opening inputs, and looking at their first bytes.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, Cursor, Read};
use std::path::Path;
use std::sync::{Arc, Mutex};

use super::compression::Compression;
use super::content::{Content, Source};
use super::lookahead::Stream;
use super::stamp::{self, Stamp};
use super::unpack::Unpacker;
use crate::encoding::Encoding;
use crate::error::{Error, ErrorKind};
use crate::glance::{self, Glance};
use crate::input::{Input, Origin};
use crate::memory::{Loan, MemoryLimit};

/// What a source, and its file in the corpus, take beside their names.
const BYTES_PER_SOURCE: usize = 900;
/// What an open decoder takes beside its window.
const DECODER_BYTES: usize = 400 << 10;
const STDIN_PATHS: [&str; 3] = ["/dev/stdin", "/dev/fd/0", "/proc/self/fd/0"];

/// How inputs are opened.
#[derive(Clone, Copy)]
pub(crate) struct Opening<'a> {
    pub(crate) unpack: bool,
    pub(crate) encoding: Option<Encoding>,
    pub(crate) limit: &'a Arc<MemoryLimit>,
}

impl<'a> Opening<'a> {
    pub(crate) fn open_all(self, inputs: &'a [Input]) -> Result<Vec<Source<'a>>, Error> {
        let (mut pipes, mut has_stdin) = (HashSet::new(), false);
        let mut sources = Vec::with_capacity(inputs.len());
        for (index, input) in inputs.iter().enumerate() {
            let (label, path) = (input.label(index), path_of(&input.0));
            let is_stdin =
                path.is_some_and(|path| STDIN_PATHS.iter().any(|name| path == Path::new(name)));
            if is_stdin && std::mem::replace(&mut has_stdin, true) {
                return Err(Error::usage("standard input (-) can be named only once"));
            }
            // A second reader would get what the first has left, or wait for ever.
            let pipe = path.and_then(|path| stamp::pipe_identity(&fs::metadata(path).ok()?));
            if pipe.is_some_and(|pipe| !pipes.insert(pipe)) {
                return Err(Error::in_file(
                    ErrorKind::Usage,
                    &label,
                    "a pipe can be named only once",
                ));
            }
            sources.push(
                self.open(index, &label, &input.0).map_err(|error| Error::io(&label, error))?,
            );
        }
        Ok(sources)
    }

    fn open(self, index: usize, label: &str, origin: &'a Origin) -> io::Result<Source<'a>> {
        let is_literal = matches!(origin, Origin::Literal(_));
        let source = |glance, content, compression, stamp, held| {
            // A few sources are no more than the buffers that any reading needs.
            let held = held + if index < 100 { 0 } else { 2 * label.len() + BYTES_PER_SOURCE };
            let held = vec![self.borrow(label, held)?];
            Ok(Source {
                label: label.to_owned(),
                is_literal,
                glance,
                content,
                compression,
                stamp,
                limit: self.limit,
                held,
            })
        };
        let (stream, metadata): (Stream<'static>, _) = match origin {
            Origin::Bytes { content, .. } | Origin::Literal(content) => {
                let opening = Self { unpack: self.unpack && !is_literal, ..self };
                let Head { glance, compression, .. } =
                    opening.read_head(label, Box::new(&content[..]))?;
                return source(glance, Content::Memory(content.into()), compression, None, 0);
            }
            Origin::Stdin => (Box::new(io::stdin()), fs::metadata(STDIN_PATHS[0]).ok()),
            Origin::File(path) => {
                let file = File::open(path)?;
                let metadata = file.metadata()?;
                (Box::new(file), Some(metadata))
            }
        };
        // Files of the kernel's own claim to be empty, or to be longer than they are.
        let regular = metadata.filter(|metadata| metadata.is_file() && metadata.len() > 0);
        let stamp = path_of(origin).zip(regular.as_ref().map(Stamp::of));
        let Head { mut bytes, rest, compression, glance } = self.read_head(label, stream)?;
        let has_its_len =
            |stamp: Stamp| compression.is_some() || rest.is_some() || bytes.len() == stamp.len;
        if let Some((path, saved)) =
            stamp.filter(|&(path, stamp)| can_reopen(path) && has_its_len(stamp))
        {
            return source(glance, Content::File(path, saved), compression, stamp, 0);
        }
        bytes.shrink_to_fit();
        let held = bytes.len();
        match rest {
            None => source(glance, Content::Memory(bytes.into()), None, stamp, held),
            Some(rest) => {
                let pipe =
                    Content::Pipe(Mutex::new(Some(Box::new(Cursor::new(bytes).chain(rest)))));
                source(glance, pipe, None, stamp, held + compression.map_or(0, |_| DECODER_BYTES))
            }
        }
    }

    fn read_head<'s>(self, label: &str, mut stream: Stream<'s>) -> io::Result<Head<'s>> {
        let mut bytes = Vec::new();
        let mut has_ended = read_up_to(&mut stream, &mut bytes, Compression::MAGIC_LEN)?;
        let compression = Compression::of(&bytes).filter(|_| self.unpack);
        if let Some(format) = compression {
            let packed = Box::new(Cursor::new(std::mem::take(&mut bytes)).chain(stream));
            (stream, has_ended) =
                (Box::new(Unpacker::new(label, format, packed, self.limit)), false);
        }
        while !has_ended
            && let len = glance::head_len(&bytes)
            && len > bytes.len()
        {
            // A head that has grown may also have to be decoded.
            self.borrow(label, if len > glance::HEAD_LEN { 3 * len } else { 0 })?;
            has_ended = read_up_to(&mut stream, &mut bytes, len)?;
        }
        let glance = Glance::of(&bytes, has_ended, self.encoding);
        Ok(Head { bytes, rest: (!has_ended).then_some(stream), compression, glance })
    }

    fn borrow(self, label: &str, bytes: usize) -> io::Result<Loan> {
        self.limit.borrow(label, bytes).map_err(io::Error::other)
    }
}

/// The start of a stream, unpacked, and what follows if it has not ended.
struct Head<'a> {
    bytes: Vec<u8>,
    rest: Option<Stream<'a>>,
    compression: Option<Compression>,
    glance: Glance,
}

fn path_of(origin: &Origin) -> Option<&Path> {
    match origin {
        Origin::File(path) => Some(path),
        Origin::Stdin => Some(Path::new(STDIN_PATHS[0])),
        Origin::Bytes { .. } | Origin::Literal(_) => None,
    }
}

/// Some systems share one offset among all who open /dev/stdin or /dev/fd/N.
fn can_reopen(path: &Path) -> bool {
    !path.starts_with("/dev/fd") && path != Path::new(STDIN_PATHS[0])
}

/// Fills `bytes` up to `len`, and returns whether the stream has ended before.
fn read_up_to(stream: &mut Stream<'_>, bytes: &mut Vec<u8>, len: usize) -> io::Result<bool> {
    bytes.reserve_exact(len - bytes.len());
    stream.take((len - bytes.len()) as u64).read_to_end(bytes)?;
    Ok(bytes.len() < len)
}
