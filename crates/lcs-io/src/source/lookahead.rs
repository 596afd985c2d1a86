//! A buffered reader that can show a whole header before anything is consumed.

use std::io::{self, BufRead, Read};

/// Reads of this size stay in the second-level cache until they are used.
pub(super) const BLOCK_LEN: usize = 64 << 10;

pub(super) type Stream<'a> = Box<dyn Read + Send + 'a>;

pub(super) struct Lookahead<'a> {
    stream: Stream<'a>,
    buffer: Vec<u8>,
    /// The buffer's bytes that are read and not yet consumed.
    start: usize,
    end: usize,
    /// How many bytes have been consumed.
    pub(super) offset: u64,
}

impl<'a> Lookahead<'a> {
    pub(super) fn new(stream: Stream<'a>) -> Self {
        Self { stream, buffer: vec![0; BLOCK_LEN], start: 0, end: 0, offset: 0 }
    }

    /// At least the next `len` bytes, unless the stream ends before.
    pub(super) fn peek(&mut self, len: usize) -> io::Result<&[u8]> {
        if self.end - self.start < len {
            self.buffer.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.end - self.start);
            self.buffer.resize(self.buffer.len().max(len), 0);
            while self.end < len {
                match read_some(&mut self.stream, &mut self.buffer[self.end..])? {
                    0 => break,
                    more => self.end += more,
                }
            }
        }
        Ok(&self.buffer[self.start..self.end])
    }
}

impl BufRead for Lookahead<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.peek(1)
    }

    fn consume(&mut self, len: usize) {
        self.start += len;
        self.offset += len as u64;
    }
}

impl Read for Lookahead<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let len = self.fill_buf()?.read(out)?;
        self.consume(len);
        Ok(len)
    }
}

/// One read, tried again if a signal interrupts it.
pub(super) fn read_some(stream: &mut Stream<'_>, out: &mut [u8]) -> io::Result<usize> {
    loop {
        match stream.read(out) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            outcome => return outcome,
        }
    }
}
