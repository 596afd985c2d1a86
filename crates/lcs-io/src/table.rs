//! The rows of CSV and TSV.

use std::ops::Range;

use csv_core::{ReadRecordResult, ReaderBuilder};

use crate::lines::{is_line_end, rest_of_line};

/// It keeps its memory from one row to the next.
pub(crate) struct Row {
    separator: u8,
    reader: csv_core::Reader,
    text: Vec<u8>,
    /// Where each of the `len` cells ends in the text.
    ends: Vec<usize>,
    len: usize,
    /// Whether its quotes are part of its cells.
    pub(crate) is_plain: bool,
}

/// A quote opens a cell, and none closes it before a separator or a line end.
pub(crate) struct OpenQuote {
    /// Whether more bytes might.
    pub(crate) may_close: bool,
}

impl Row {
    pub(crate) fn new(separator: u8) -> Self {
        let reader = ReaderBuilder::new().delimiter(separator).build();
        Self { separator, reader, text: vec![0; 256], ends: vec![0; 16], len: 0, is_plain: false }
    }

    /// Takes the row that `bytes` start with, and returns its length without its line end. That is all of them
    /// if it may go on.
    pub(crate) fn parse(&mut self, bytes: &[u8]) -> Result<usize, OpenQuote> {
        let (mut done, mut filled) = (0, 0);
        (self.len, self.is_plain) = (0, false);
        self.reader.reset();
        loop {
            let (result, read, written, ended) = self.reader.read_record(
                &bytes[done..],
                &mut self.text[filled..],
                &mut self.ends[self.len..],
            );
            (done, filled, self.len) = (done + read, filled + written, self.len + ended);
            match result {
                ReadRecordResult::OutputFull => self.text.resize(2 * self.text.len(), 0),
                ReadRecordResult::OutputEndsFull => self.ends.resize(2 * self.ends.len(), 0),
                ReadRecordResult::InputEmpty => {}
                ReadRecordResult::Record | ReadRecordResult::End => break,
            }
        }
        match self.strict_len(bytes) {
            Some(len) => Ok(len),
            // Many programs write TSV with no quoting at all, so that a cell may start with a quotation.
            None if self.separator == b'\t'
                && let line = rest_of_line(&bytes[..done]).0
                && line.len() + 1 >= done
                && memchr::memchr_iter(b'"', line).count().is_multiple_of(2) =>
            {
                let mut plain = ReaderBuilder::new().delimiter(b'\t').quoting(false).build();
                self.text.resize(self.text.len().max(line.len() + 1), 0);
                self.ends.resize(self.ends.len().max(line.len() + 1), 0);
                self.len =
                    plain.read_record(&[line, b"\n"].concat(), &mut self.text, &mut self.ends).3;
                self.is_plain = true;
                Ok(line.len())
            }
            None => Err(OpenQuote { may_close: done == bytes.len() }),
        }
    }

    /// The library forgives any use of quotes, and would silently join rows. So its cells are held against the bytes.
    fn strict_len(&self, bytes: &[u8]) -> Option<usize> {
        let mut len = 0;
        for (place, is_quoted) in self.places(bytes) {
            len = place.end + usize::from(is_quoted);
            let has_ended = bytes
                .get(len..)?
                .first()
                .is_none_or(|&next| next == self.separator || is_line_end(next));
            (has_ended && (!is_quoted || bytes[place.end] == b'"')).then_some(())?;
        }
        Some(len)
    }

    /// Where each cell is in the `bytes` that were parsed, within its quotes, and whether it has any.
    pub(crate) fn places(&self, bytes: &[u8]) -> impl Iterator<Item = (Range<usize>, bool)> {
        let mut next = 0;
        self.cells().map(move |cell| {
            let is_quoted = !self.is_plain && bytes.get(next) == Some(&b'"');
            let start = next + usize::from(is_quoted);
            let end = start
                + cell.len()
                + if is_quoted { memchr::memchr_iter(b'"', cell).count() } else { 0 };
            next = end + usize::from(is_quoted) + 1;
            (start..end, is_quoted)
        })
    }

    pub(crate) fn cells(&self) -> impl ExactSizeIterator<Item = &[u8]> {
        (0..self.len).map(|index| {
            &self.text[index.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[index]]
        })
    }
}
