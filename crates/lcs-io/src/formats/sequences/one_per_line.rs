//! Bare sequences, one on each line.

use crate::formats::streamed::{Parser, Sink};
use crate::labels::Label;
use crate::lines::{LineCounter, is_line_end, rest_of_line};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum State {
    #[default]
    Blank,
    Letters,
    Comment,
}

#[derive(Default)]
pub(super) struct OnePerLine {
    state: State,
    lines: LineCounter,
}

impl Parser for OnePerLine {
    fn step(&mut self, sink: &mut Sink<'_>, bytes: &[u8]) -> Result<usize, String> {
        // Only the line ends need counting, and whether anything stands between two of them.
        self.lines.add(&bytes[..1]);
        match (self.state, bytes[0]) {
            (_, byte) if is_line_end(byte) => self.state = State::Blank,
            (State::Blank, byte) if byte.is_ascii_whitespace() => {}
            (State::Blank, b';' | b'#') => self.state = State::Comment,
            (State::Comment, _) => return Ok(rest_of_line(bytes).0.len()),
            (state, _) => {
                if state == State::Blank {
                    sink.open_record(Label { name: None, line: Some(self.lines.line()) });
                    self.state = State::Letters;
                }
                return sink.push_letters(rest_of_line(bytes).0);
            }
        }
        Ok(1)
    }
}
