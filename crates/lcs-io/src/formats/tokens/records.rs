//! Dividing tokens into records.

use packed_text::TextBuilder;

use crate::error::Error;
use crate::formats::streamed::Sink;
use crate::labels::Label;

/// A record is opened only once something is in it or ends it, so none follows the last separator.
pub(super) struct Records<'s, 'a> {
    sink: &'s mut Sink<'a>,
    separator: Option<u32>,
    is_open: bool,
    /// The separators (true) and negative values (false) since the last record of a row. They are padding,
    /// unless a token follows.
    waiting: Vec<bool>,
}

impl<'s, 'a> Records<'s, 'a> {
    pub(super) fn new(sink: &'s mut Sink<'a>, separator: Option<u32>) -> Self {
        Self { sink, separator, is_open: false, waiting: Vec::new() }
    }

    pub(super) fn push_bytes(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.push(bytes, TextBuilder::push_codes)
    }

    pub(super) fn push_tokens(&mut self, tokens: &[u32]) -> Result<(), Error> {
        self.push(tokens, push_tokens)
    }

    /// Takes more of the current row of an array.
    pub(super) fn push_values(&mut self, values: &[i64]) -> Result<(), Error> {
        let separator = self.separator.map(i64::from);
        for part in values.split_inclusive(|&value| Some(value) == separator) {
            let (last, before) = part.split_last().expect("no part is empty");
            let (values, has_ended) =
                if Some(*last) == separator { (before, true) } else { (part, false) };
            if self.is_open || separator.is_none() || values.iter().any(|&value| value >= 0) {
                self.take_waiting();
                self.open();
                push_values(self.sink, values);
                self.is_open = !has_ended;
            } else {
                self.waiting.extend(part.iter().map(|&value| value >= 0));
            }
        }
        self.sink.settle()
    }

    /// What comes next is in another row.
    pub(super) fn end_row(&mut self) {
        self.is_open = false;
        self.waiting.clear();
    }

    fn take_waiting(&mut self) {
        for is_separator in std::mem::take(&mut self.waiting) {
            self.open();
            push_values(self.sink, if is_separator { &[] } else { &[-1] });
            self.is_open = !is_separator;
        }
    }

    fn open(&mut self) {
        if !std::mem::replace(&mut self.is_open, true) {
            self.sink.open_record(Label::default());
        }
    }

    fn push<T: Copy + Into<u32>>(
        &mut self,
        mut tokens: &[T],
        push: fn(&mut TextBuilder, &[T]),
    ) -> Result<(), Error> {
        while !tokens.is_empty() {
            self.open();
            let end = self
                .separator
                .and_then(|separator| tokens.iter().position(|&token| token.into() == separator));
            self.sink.push_codes(&tokens[..end.unwrap_or(tokens.len())], push);
            tokens = end.map_or(&[], |end| &tokens[end + 1..]);
            self.is_open = end.is_none();
        }
        self.sink.settle()
    }
}

pub(super) fn push_tokens(text: &mut TextBuilder, tokens: &[u32]) {
    tokens.iter().for_each(|&token| text.push_code(token));
}

/// Negative values match nothing. The others must fit 32 bits.
pub(super) fn push_values(sink: &mut Sink<'_>, values: &[i64]) {
    sink.push_codes(values, |text, values| {
        for &value in values {
            match u32::try_from(value) {
                Ok(token) => text.push_code(token),
                Err(_) => text.push_holes(1),
            }
        }
    });
}

pub(super) fn no_token(value: impl std::fmt::Display) -> String {
    format!("the value {value} is no token: those are at most {}", u32::MAX)
}
