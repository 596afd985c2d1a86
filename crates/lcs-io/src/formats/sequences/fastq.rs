//! FASTQ, wrapped or not.
//!
//! A line of qualities may start with `@` or `+`, so only counting tells where they end: there are
//! as many as the sequence has letters. Their values, and the title after `+`, are not used.
//! For the same reason, a file cannot be cut into pieces.

use crate::formats::streamed::{Parser, Sink};
use crate::lines::{is_line_end, rest_of_line};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum State {
    #[default]
    BetweenRecords,
    Comment,
    Header,
    Sequence,
    Separator,
    Qualities,
}

#[derive(Default)]
pub(super) struct Fastq {
    state: State,
    /// The letters that have no quality yet.
    unscored: usize,
}

impl Parser for Fastq {
    fn step(&mut self, sink: &mut Sink<'_>, bytes: &[u8]) -> Result<usize, String> {
        let starts_line = sink.is_at_line_start();
        match (self.state, bytes[0]) {
            (State::BetweenRecords, b'@') if starts_line => self.state = State::Header,
            (State::BetweenRecords, b';' | b'#') if !sink.has_record() => {
                self.state = State::Comment
            }
            (State::BetweenRecords, byte) if byte.is_ascii_whitespace() => {}
            (State::BetweenRecords, _) => {
                return Err("expected a header that starts with '@'".to_owned());
            }
            (State::Sequence, b'+') if starts_line => self.state = State::Separator,
            (State::Sequence, b'@') if starts_line => {
                return Err("expected a line that starts with '+'".to_owned());
            }
            (State::Sequence, byte) if is_line_end(byte) => {}
            (State::Sequence, _) => {
                let before = sink.len();
                let taken = sink.push_letters(rest_of_line(bytes).0)?;
                self.unscored += sink.len() - before;
                return Ok(taken);
            }
            _ => return self.take_line(sink, bytes),
        }
        Ok(1)
    }

    fn finish(&mut self, _: &mut Sink<'_>) -> Result<(), String> {
        if self.unscored > 0 || matches!(self.state, State::Header | State::Sequence) {
            return Err("the file ends in the middle of a record".to_owned());
        }
        Ok(())
    }
}

impl Fastq {
    /// Takes as much of a line that holds no letters as `bytes` has.
    fn take_line(&mut self, sink: &mut Sink<'_>, bytes: &[u8]) -> Result<usize, String> {
        let (line, has_ended) = rest_of_line(bytes);
        match self.state {
            State::Header => sink.push_header(line)?,
            State::Qualities => {
                let mismatch = || "the sequence and its qualities differ in length".to_owned();
                self.unscored = self.unscored.checked_sub(line.len()).ok_or_else(mismatch)?;
            }
            _ => {}
        }
        if has_ended {
            self.state = match self.state {
                State::Header => {
                    sink.end_header();
                    State::Sequence
                }
                _ if self.unscored > 0 => State::Qualities,
                _ => State::BetweenRecords,
            };
        }
        Ok(line.len() + usize::from(has_ended))
    }
}
