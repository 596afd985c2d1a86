//! A stream of bytes for a parser: it can look ahead, and knows its offset and its line.

use std::fmt::{self, Display};
use std::io::{self, BufRead, Read};

use crate::error::Error;
use crate::lines::{LineCounter, is_line_end, rest_of_line};

/// Reads of this size stay in the second-level cache until they are used.
pub(crate) const BLOCK_LEN: usize = 64 << 10;
/// So do these, however large a long record has made the buffer.
const LONGEST_READ: usize = 4 * BLOCK_LEN;

pub(crate) type Stream<'a> = Box<dyn Read + Send + 'a>;

/// A stream that can look ahead.
pub struct Scanner<'a> {
    pub(crate) file: String,
    /// The length of the stream if that is known, and how much has been consumed.
    len: Option<usize>,
    pub(crate) offset: u64,
    pub(crate) is_at_line_start: bool,
    /// Those before `counted`; `None` in a piece.
    lines: Option<LineCounter>,
    /// `None` once it has ended.
    stream: Option<Stream<'a>>,
    /// From `start` to `end`, it has the bytes that are read and not consumed.
    buffer: Vec<u8>,
    counted: usize,
    start: usize,
    end: usize,
}

impl<'a> Scanner<'a> {
    pub(crate) fn new(file: &str, stream: Stream<'a>, len: Option<usize>) -> Self {
        let buffer = vec![0; len.map_or(BLOCK_LEN, |len| BLOCK_LEN.min(len + 1))];
        let (file, lines, stream) = (file.to_owned(), Some(LineCounter::default()), Some(stream));
        Self {
            file,
            len,
            offset: 0,
            is_at_line_start: true,
            lines,
            stream,
            buffer,
            counted: 0,
            start: 0,
            end: 0,
        }
    }

    /// The same for a piece of a file, whose lines cannot be numbered.
    pub(crate) fn into_piece(self, offset: u64, is_at_line_start: bool) -> Self {
        Self { offset, is_at_line_start, lines: None, ..self }
    }

    /// The same for bytes that have so many bytes and `lines` before them.
    pub(crate) fn after(self, offset: u64, lines: LineCounter) -> Self {
        Self { offset, lines: Some(lines), ..self }
    }

    /// How much has been consumed.
    pub fn offset(&self) -> u64 {
        self.offset
    }

    pub(crate) fn is_piece(&self) -> bool {
        self.lines.is_none()
    }

    /// At least the next `len` bytes, unless the stream ends before.
    ///
    /// # Errors
    /// If it cannot be read.
    #[inline]
    pub fn peek(&mut self, len: usize) -> Result<&[u8], Error> {
        if self.end - self.start < len && self.stream.is_some() {
            self.refill(len).map_err(|error| Error::io(&self.file, error))?;
        }
        Ok(&self.buffer[self.start..self.end])
    }

    fn refill(&mut self, len: usize) -> io::Result<()> {
        self.line();
        self.buffer.copy_within(self.start..self.end, 0);
        (self.counted, self.start, self.end) = (0, 0, self.end - self.start);
        while self.end < len
            && let Some(stream) = &mut self.stream
        {
            self.buffer.resize(self.buffer.len().max(self.end + self.end.min(LONGEST_READ)), 0);
            let most = self.buffer.len().min(self.end + LONGEST_READ);
            match stream.read(&mut self.buffer[self.end..most]) {
                Ok(0) => self.stream = None,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                read => self.end += read?,
            }
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn peek_byte(&mut self) -> Result<Option<u8>, Error> {
        Ok(self.peek(1)?.first().copied())
    }

    /// The rest of the line, or at least `most` bytes of it.
    pub(crate) fn peek_line(&mut self, most: usize) -> Result<&[u8], Error> {
        let mut len = 1;
        while let (line, false) = rest_of_line(self.peek(len)?)
            && (len..most).contains(&line.len())
        {
            len = 2 * line.len();
        }
        Ok(rest_of_line(self.peek(0)?).0)
    }

    /// Consumes the line up to its end, and returns how many bytes that is.
    pub(crate) fn skip_line(&mut self) -> Result<usize, Error> {
        let (start, mut has_ended) = (self.offset, false);
        while !has_ended {
            let (line, has_end) = rest_of_line(self.peek(1)?);
            let len = line.len();
            self.consume(len);
            has_ended = has_end || len == 0;
        }
        Ok((self.offset - start) as usize)
    }

    /// Consumes line ends, and shows the byte after them.
    pub(crate) fn next_line(&mut self) -> Result<Option<u8>, Error> {
        while self.peek_byte()?.is_some_and(is_line_end) {
            self.consume(1);
        }
        self.peek_byte()
    }

    /// Consumes `len` bytes of a binary format.
    pub(crate) fn take_bytes(&mut self, len: usize) -> Result<&[u8], Error> {
        let found = self.peek(len)?.len().min(len);
        self.consume(found);
        if found < len {
            return Err(self.fault_at_byte("the file is truncated"));
        }
        Ok(&self.buffer[self.start - len..self.start])
    }

    /// Refuses a header that promises `len` more bytes of `what` than the file is known to have.
    /// Where that is not known, memory is only ever taken for bytes that have come.
    pub(crate) fn expect(&self, len: u64, what: &str) -> Result<(), Error> {
        let left = self.len.map_or(u64::MAX, |all| all as u64 - self.offset);
        let cause = || {
            format!("the file is truncated: {len} bytes of {what} are declared, and {left} follow")
        };
        if left < len { Err(self.fault_at_byte(cause())) } else { Ok(()) }
    }

    /// That of the next byte, from 1.
    pub(crate) fn line(&mut self) -> usize {
        let passed = &self.buffer[std::mem::replace(&mut self.counted, self.start)..self.start];
        self.lines.as_mut().map_or(0, |lines| lines.add(passed).line())
    }

    /// Those before the next byte.
    pub(crate) fn lines(&mut self) -> LineCounter {
        self.line();
        self.lines.unwrap_or_default()
    }

    /// An error on the line of the next byte, or on the last line.
    pub(crate) fn fault(&mut self, cause: impl Display) -> Error {
        let is_past_end = self.is_at_line_start && matches!(self.peek_byte(), Ok(None));
        let line = self.line().saturating_sub(is_past_end.into()).max(1);
        Error::at_line(&self.file, line, cause)
    }

    pub(crate) fn fault_at_byte(&self, cause: impl Display) -> Error {
        Error::at_byte(&self.file, self.offset, cause)
    }
}

impl fmt::Debug for Scanner<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} at {}", self.file, self.offset)
    }
}

impl Read for Scanner<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.fill_buf()?.read(out).inspect(|&len| self.consume(len))
    }
}

impl BufRead for Scanner<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.peek(1).map_err(io::Error::other)
    }

    #[inline]
    fn consume(&mut self, len: usize) {
        if len > 0 {
            (self.start, self.offset) = (self.start + len, self.offset + len as u64);
            self.is_at_line_start = is_line_end(self.buffer[self.start - 1]);
        }
    }
}
