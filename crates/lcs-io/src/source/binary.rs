//! Reading a binary format from front to back, so that a pipe will do.

use std::io::{self, BufRead, BufReader, Read};

use super::content::Source;
use super::lookahead::{BLOCK_LEN, Stream};
use crate::error::Error;

pub(crate) struct Binary<'a> {
    source: &'a Source<'a>,
    stream: BufReader<Stream<'a>>,
    /// That of the next byte.
    offset: u64,
}

impl<'a> Binary<'a> {
    pub(crate) fn new(source: &'a Source<'a>) -> Result<Self, Error> {
        Ok(Self {
            source,
            stream: BufReader::with_capacity(BLOCK_LEN, source.stream(None)?),
            offset: 0,
        })
    }

    pub(crate) fn offset(&self) -> u64 {
        self.offset
    }

    /// An error at the next byte.
    pub(crate) fn fault(&self, cause: impl std::fmt::Display) -> Error {
        Error::at_byte(&self.source.label, self.offset, cause)
    }

    /// Refuses a header that promises `len` more bytes of `what` than the file is known to have.
    /// Where that is not known, memory is only ever taken for bytes that have come.
    pub(crate) fn expect(&self, len: u64, what: &str) -> Result<(), Error> {
        match self.source.known_len().map(|all| all as u64 - self.offset) {
            Some(left) if left < len => Err(self.fault(format!(
                "the file is truncated: {len} bytes of {what} are declared, and {left} follow"
            ))),
            _ => Ok(()),
        }
    }

    pub(crate) fn fill(&mut self, buffer: &mut [u8]) -> Result<(), Error> {
        self.copy(buffer.len() as u64, &mut &mut *buffer)
    }

    pub(crate) fn bytes<const N: usize>(&mut self) -> Result<[u8; N], Error> {
        let mut bytes = [0; N];
        self.fill(&mut bytes).map(|()| bytes)
    }

    pub(crate) fn skip(&mut self, len: u64) -> Result<(), Error> {
        self.copy(len, &mut io::sink())
    }

    /// Whether no byte follows. Only once this holds has a decoder checked its sums.
    pub(crate) fn has_ended(&mut self) -> Result<bool, Error> {
        Ok(self.stream.fill_buf().map_err(|error| Error::io(&self.source.label, error))?.is_empty())
    }

    fn copy(&mut self, len: u64, to: &mut impl io::Write) -> Result<(), Error> {
        let copied = io::copy(&mut self.stream.by_ref().take(len), to)
            .map_err(|error| Error::io(&self.source.label, error))?;
        self.offset += copied;
        if copied < len { Err(self.fault("the file is truncated")) } else { Ok(()) }
    }
}
