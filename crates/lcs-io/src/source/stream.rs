//! A source's content as a stream of bytes: opened again, counted and unpacked.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;

use super::content::{Content, Source};
use super::lookahead::Stream;
use super::stamp::Stamp;
use super::unpack::Unpacker;
use crate::error::{Error, ErrorKind};

impl Source<'_> {
    /// The content, or only `part` of it if its length is known.
    pub(super) fn stream(&self, part: Option<Range<usize>>) -> Result<Stream<'_>, Error> {
        let part = part.unwrap_or(0..self.saved_len().unwrap_or(0));
        self.read.store(0, Relaxed);
        let bytes: Stream<'_> = match &self.content {
            Content::Memory(content) => Box::new(&content[part.clone()]),
            Content::File => {
                let file = self.reopen_at(part.start)?;
                self.check_is(&file)?;
                Box::new(file)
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

    /// Opens what is now at the file's path.
    fn reopen_at(&self, offset: usize) -> Result<File, Error> {
        let (path, _) = self.stamp.as_ref().expect("a file has a stamp");
        self.is_settled.store(false, Relaxed);
        let mut options = File::options();
        // What has taken the file's place might be a pipe, which would wait for a writer.
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::custom_flags(&mut options, libc::O_NONBLOCK);
        let opened = options.read(true).open(path).and_then(|mut file| {
            if offset > 0 {
                file.seek(SeekFrom::Start(offset as u64))?;
            }
            Ok(file)
        });
        opened.or_else(|error| self.check_unchanged().and(Err(Error::io(&self.label, error))))
    }

    /// An error unless `file` is this source, as it was when it was first opened.
    fn check_is(&self, file: &File) -> Result<(), Error> {
        let metadata = file.metadata().map_err(|error| Error::io(&self.label, error))?;
        match self.stamp {
            Some((_, stamp)) if stamp == Stamp::of(&metadata) => Ok(()),
            _ => Err(self.changed()),
        }
    }

    /// Shows `inspect` each of the `offsets` with the `len` bytes from there on. The length must be known.
    pub(crate) fn peek_at(
        &self,
        offsets: impl IntoIterator<Item = usize>,
        len: usize,
        mut inspect: impl FnMut(usize, &[u8]),
    ) -> Result<(), Error> {
        let mut offsets = offsets.into_iter();
        if let Content::Memory(content) = &self.content {
            offsets.for_each(|offset| inspect(offset, &content[offset..][..len]));
            return Ok(());
        }
        let (mut file, mut window) = (self.reopen_at(0)?, vec![0; len]);
        let peeked = offsets.try_for_each(|offset| {
            file.seek(SeekFrom::Start(offset as u64))?;
            file.read_exact(&mut window).map(|()| inspect(offset, &window))
        });
        self.check_is(&file).and(peeked.map_err(|error| Error::io(&self.label, error)))
    }

    /// Fills `buffer` from `offset` on, and shows `inspect` each part of `part_len` bytes while it is still in the
    /// cache. The length must be known.
    pub(crate) fn read_parts_at(
        &self,
        offset: usize,
        buffer: &mut [u8],
        part_len: usize,
        mut inspect: impl FnMut(&[u8]),
    ) -> Result<(), Error> {
        let len = buffer.len();
        let mut fill = |mut stream: Stream<'_>| {
            buffer.chunks_mut(part_len).try_for_each(|part| {
                stream.read_exact(part).map_err(|error| Error::io(&self.label, error))?;
                inspect(part);
                Ok(())
            })
        };
        if !matches!(self.content, Content::File) {
            return fill(self.stream(Some(offset..offset + len))?);
        }
        // A stamp that is the same after reading was the same before, so one look is enough.
        let file = self.reopen_at(offset)?;
        self.read.store(0, Relaxed);
        let filled =
            fill(Box::new(Counted { source: self, bytes: Box::new(&file), left: Some(len) }));
        self.check_is(&file).and(filled)?;
        self.is_settled.store(self.known_len() == Some(len), Relaxed);
        Ok(())
    }

    /// If it is a pipe, takes it into memory. Returns whether it has fitted in `room`, which shrinks.
    pub(crate) fn hold_pipe(&self, room: &mut usize) -> Result<bool, Error> {
        let Content::Pipe(_, held) = &self.content else { return Ok(true) };
        if held.get().is_none() {
            let mut bytes = Vec::new();
            let read =
                self.stream(None)?.take((*room as u64).saturating_add(1)).read_to_end(&mut bytes);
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
