//! FASTA, and a bare sequence as FASTA without headers.
//!
//! Lines of sequence are never looked at one by one: the packer skips white space itself, and stops
//! at the first byte that is no letter.

use super::Format;
use super::sink::{Sink, rest_of_line};

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Sequence,
    Header,
    Comment,
}

pub(super) struct Fasta {
    state: State,
    has_headers: bool,
    /// Whether the piece starts at the start of a line.
    starts_line: bool,
}

impl Fasta {
    pub(super) fn new(format: Format, starts_line: bool) -> Self {
        Self { state: State::Sequence, has_headers: format == Format::Fasta, starts_line }
    }

    pub(super) fn is_in_header(&self) -> bool {
        self.state != State::Sequence
    }

    pub(super) fn step(&mut self, sink: &mut Sink<'_>, bytes: &[u8]) -> Result<usize, String> {
        if self.is_in_header() {
            let (line, has_ended) = rest_of_line(bytes);
            if self.state == State::Header {
                sink.push_header(line)?;
            }
            if has_ended {
                self.finish(sink);
            }
            return Ok(line.len() + usize::from(has_ended));
        }
        match (bytes[0], sink.is_at_line_start().unwrap_or(self.starts_line)) {
            (b'>', true) if self.has_headers => {
                sink.start_record();
                self.state = State::Header;
            }
            (b';' | b'#', true) => self.state = State::Comment,
            (b'>', true) => return Err("a header follows letters that have none".to_owned()),
            (b'>', false) => return Err("a header must start its line".to_owned()),
            (byte, _) if self.has_headers && !sink.has_record() => {
                if !byte.is_ascii_whitespace() {
                    return Err("expected a header that starts with '>'".to_owned());
                }
            }
            _ => return sink.push_letters(bytes),
        }
        Ok(1)
    }

    /// Ends the header or comment that is being read.
    pub(super) fn finish(&mut self, sink: &mut Sink<'_>) {
        if std::mem::replace(&mut self.state, State::Sequence) == State::Header {
            sink.end_header();
        }
    }
}
