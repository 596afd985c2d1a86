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
}

impl<'s, 'a> Records<'s, 'a> {
    pub(super) fn new(sink: &'s mut Sink<'a>, separator: Option<u32>) -> Self {
        Self { sink, separator, is_open: false }
    }

    pub(super) fn push_bytes(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.push(bytes, TextBuilder::push_codes)
    }

    pub(super) fn push_tokens(&mut self, tokens: &[u32]) -> Result<(), Error> {
        self.push(tokens, push_tokens)
    }

    /// What comes next is in another record.
    pub(super) fn end(&mut self) {
        self.is_open = false;
    }

    fn push<T: Copy + Into<u32>>(
        &mut self,
        mut tokens: &[T],
        push: fn(&mut TextBuilder, &[T]),
    ) -> Result<(), Error> {
        while !tokens.is_empty() {
            if !std::mem::replace(&mut self.is_open, true) {
                self.sink.open_record(Label::default());
            }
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
