//! GFA 1. Each segment is a record; links, paths and tags are passed over.
//!
//! ```text
//! S <tab> name <tab> letters, or * <tab> tags
//! ```

use crate::doubts::Doubt;
use crate::formats::streamed::{Parser, Sink};
use crate::lines::{is_line_end, rest_of_line};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum State {
    #[default]
    LineStart,
    /// After the letter that says what the line is.
    Type {
        is_segment: bool,
    },
    Name,
    FirstLetter,
    Letters,
    /// In the rest of a line, which is of no interest.
    Rest,
}

#[derive(Default)]
pub(super) struct Gfa(State);

const NO_SEQUENCE: &str = "a segment needs a name and a sequence, separated by tabs";
const PATHS: &str = "the paths of the graph are not followed, so a match ends where its segment does; \
    for longer ones, save the paths as FASTA";

impl Parser for Gfa {
    fn step(&mut self, sink: &mut Sink<'_>, bytes: &[u8]) -> Result<usize, String> {
        let field = || &bytes[..memchr::memchr3(b'\t', b'\n', b'\r', bytes).unwrap_or(bytes.len())];
        self.0 = match (self.0, bytes[0]) {
            (_, byte) if is_line_end(byte) => self.finish(sink).map(|()| State::LineStart)?,
            (State::LineStart, byte) if byte.is_ascii_whitespace() => State::LineStart,
            (State::LineStart, b'#') => State::Rest,
            (State::LineStart, byte) => {
                if matches!(byte, b'P' | b'W') {
                    sink.doubt(Doubt::GraphPaths, |_| PATHS.to_owned());
                }
                State::Type { is_segment: byte.eq_ignore_ascii_case(&b'S') }
            }
            (State::Type { is_segment: true }, b'\t') => State::Name,
            (State::Type { is_segment: false } | State::Letters, b'\t') => State::Rest,
            (State::Type { .. }, _) => {
                return Err("expected a line of GFA: a letter, and then a tab".to_owned());
            }
            (State::Name, b'\t') => {
                sink.end_header();
                State::FirstLetter
            }
            (State::Name, _) => return sink.push_header(field()).map(|()| field().len()),
            (State::FirstLetter, b'\t') => return Err(NO_SEQUENCE.to_owned()),
            (State::FirstLetter, b'*') => {
                sink.doubt(Doubt::NoSequence, |name| {
                    format!("segment {name} has no sequence, and so matches nothing")
                });
                State::Rest
            }
            (State::FirstLetter, b'0'..=b'9') => {
                return Err("a segment has a length before its sequence, as in GFA 2; convert the file to GFA 1".to_owned());
            }
            (State::FirstLetter | State::Letters, _) => {
                self.0 = State::Letters;
                return sink.push_letters(field());
            }
            (State::Rest, _) => return Ok(rest_of_line(bytes).0.len()),
        };
        Ok(1)
    }

    /// Checks that the line may end here.
    fn finish(&mut self, _: &mut Sink<'_>) -> Result<(), String> {
        match self.0 {
            State::Type { is_segment: true } | State::Name | State::FirstLetter => {
                Err(NO_SEQUENCE.to_owned())
            }
            _ => Ok(()),
        }
    }
}
