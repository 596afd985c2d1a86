//! Bytes and tokens, and their division into records.

use std::io::BufRead;

use packed_text::TextBuilder;

use super::labels::Label;
use super::sink::Sink;
use crate::error::Error;
use crate::scanner::{BLOCK_LEN, Scanner};

/// Bytes or little-endian tokens, as they are saved.
pub(super) fn parse(input: &mut Scanner<'_>, rows: &mut Rows<'_, '_>) -> Result<(), Error> {
    let width = rows.sink.plan.kind.token_bytes().unwrap_or(1);
    while let bytes = input.peek(BLOCK_LEN)?
        && let len @ 1.. = bytes.len() / width * width
    {
        match width {
            1 => rows.push(bytes, TextBuilder::push_codes)?,
            _ => rows.push(&tokens(bytes, width), push_values)?,
        }
        input.consume(len);
    }
    rows.sink
        .plan
        .tokens_in(rows.sink.source, input.peek(0)?.len() + input.offset as usize)
        .map(drop)
}

/// The whole tokens of two or four bytes in `bytes`.
pub(super) fn tokens(bytes: &[u8], width: usize) -> Vec<i64> {
    match width {
        2 => bytes.as_chunks().0.iter().map(|&token| u16::from_le_bytes(token).into()).collect(),
        _ => bytes.as_chunks().0.iter().map(|&token| u32::from_le_bytes(token).into()).collect(),
    }
}

/// Negative values match nothing. The others must fit 32 bits.
pub(super) fn push_values(text: &mut TextBuilder, values: &[i64]) {
    for &value in values {
        match u32::try_from(value) {
            Ok(token) => text.push_code(token),
            Err(_) => text.push_holes(1),
        }
    }
}

pub(super) fn no_token(value: impl std::fmt::Display) -> String {
    format!("the value {value} is no token: those are at most {}", u32::MAX)
}

/// A record is opened only once something is in it or ends it, so none follows the last separator.
pub(super) struct Rows<'s, 'a> {
    pub(super) sink: &'s mut Sink<'a>,
    is_open: bool,
    /// The values so far.
    offset: u64,
    /// The separators and negative values since the last record of a row. They are padding, unless a token follows.
    waiting: Vec<i64>,
}

impl<'s, 'a> Rows<'s, 'a> {
    pub(super) fn new(sink: &'s mut Sink<'a>) -> Self {
        Self { sink, is_open: false, offset: 0, waiting: Vec::new() }
    }

    /// Takes more of the current row of an array.
    pub(super) fn push_padded(&mut self, values: &[i64]) -> Result<(), Error> {
        let separator = self.sink.plan.options.separator.map(i64::from);
        for part in values.split_inclusive(|&value| Some(value) == separator) {
            let is_padding = |&value: &i64| value < 0 || Some(value) == separator;
            if !self.is_open && separator.is_some() && part.iter().all(is_padding) {
                self.waiting.extend(part);
            } else {
                let waiting = std::mem::take(&mut self.waiting);
                self.push(&waiting, push_values).and_then(|()| self.push(part, push_values))?;
            }
        }
        Ok(())
    }

    /// What comes next is in another row.
    pub(super) fn end_row(&mut self) {
        (self.is_open, self.offset) =
            (false, self.offset + std::mem::take(&mut self.waiting).len() as u64);
    }

    fn push<T: Copy + Into<i64>>(
        &mut self,
        mut values: &[T],
        add: fn(&mut TextBuilder, &[T]),
    ) -> Result<(), Error> {
        while !values.is_empty() {
            if !self.is_open {
                self.sink.open_record(Label { start: self.offset, ..Label::default() })?;
            }
            let separator = self.sink.plan.options.separator.map(i64::from);
            let end = separator
                .and_then(|separator| values.iter().position(|&value| value.into() == separator));
            self.sink.push(&values[..end.unwrap_or(values.len())], add)?;
            let len = end.map_or(values.len(), |end| end + 1);
            (values, self.is_open, self.offset) =
                (&values[len..], end.is_none(), self.offset + len as u64);
        }
        Ok(())
    }
}
