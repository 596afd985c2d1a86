//! FASTA, and a bare sequence as FASTA without headers.
//!
//! Lines of sequence are never looked at one by one: the packer skips white space itself, and stops
//! at the first byte that is no letter.

use super::wrapping::Wrapping;
use crate::doubts::Doubt;
use crate::formats::streamed::{Parser, Sink};
use crate::lines::rest_of_line;

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Sequence,
    Header,
    Comment,
}

pub(super) struct Fasta {
    state: State,
    has_headers: bool,
    /// For a bare sequence, until its lines turn out uneven.
    wrapping: Option<Wrapping>,
}

impl Fasta {
    pub(super) fn with_headers() -> Self {
        Self { state: State::Sequence, has_headers: true, wrapping: None }
    }

    /// `width` is that of the first line, if it is a usual one.
    pub(super) fn bare(width: Option<usize>) -> Self {
        Self { state: State::Sequence, has_headers: false, wrapping: Some(Wrapping::new(width)) }
    }

    fn push_letters(&mut self, sink: &mut Sink<'_>, bytes: &[u8]) -> Result<usize, String> {
        let Some(wrapping) = &mut self.wrapping else { return sink.push_letters(bytes) };
        if sink.is_at_line_start() && sink.has_record() {
            wrapping.follow_line();
        }
        let taken = sink.push_letters(bytes)?;
        if !wrapping.is_even_with(&bytes[..taken]) {
            self.wrapping = None;
            sink.doubt(Doubt::JoinedLines, |_| {
                "its lines are joined into one sequence; if each is a sequence, add --lines"
                    .to_owned()
            });
        }
        Ok(taken)
    }
}

impl Parser for Fasta {
    fn step(&mut self, sink: &mut Sink<'_>, bytes: &[u8]) -> Result<usize, String> {
        if self.state != State::Sequence {
            let (line, has_ended) = rest_of_line(bytes);
            if self.state == State::Header {
                sink.push_header(line)?;
            }
            if has_ended {
                self.finish(sink)?;
            }
            return Ok(line.len() + usize::from(has_ended));
        }
        match (bytes[0], sink.is_at_line_start()) {
            (b'>', true) if self.has_headers => self.state = State::Header,
            (b';' | b'#', true) => self.state = State::Comment,
            (b'>', true) => return Err("a header follows letters that have none".to_owned()),
            (b'>', false) => return Err("a header must start its line".to_owned()),
            (byte, _) if self.has_headers && !sink.has_record() => {
                if !byte.is_ascii_whitespace() {
                    return Err("expected a header that starts with '>'".to_owned());
                }
            }
            _ => return self.push_letters(sink, bytes),
        }
        Ok(1)
    }

    /// Ends the header or comment that is being read.
    fn finish(&mut self, sink: &mut Sink<'_>) -> Result<(), String> {
        if self.state == State::Header {
            sink.end_header();
        }
        self.state = State::Sequence;
        Ok(())
    }

    fn can_start_among_letters(&self) -> bool {
        true
    }

    fn is_among_letters(&self, sink: &Sink<'_>) -> bool {
        self.state == State::Sequence && (sink.has_record() || !self.has_headers)
    }
}
