//! Letters with no header: one sequence, or a list with one on each line.

use std::io::BufRead;

use crate::error::Error;
use crate::parse::doubts::Doubt;
use crate::parse::labels::Label;
use crate::parse::sink::Sink;
use crate::scanner::Scanner;

/// The widths at which programs wrap sequences. Other lines may well be sequences of their own.
const USUAL_WIDTHS: [usize; 4] = [50, 60, 70, 80];
const JOINED: &str = "its lines are joined into one sequence; if each is a sequence, add --lines";

pub(super) fn parse(
    input: &mut Scanner<'_>,
    sink: &mut Sink<'_>,
    is_list: bool,
) -> Result<(), Error> {
    // The letters of the first line, and whether a line has come that can only be the last.
    let (mut width, mut has_ended) = (None, false);
    while let Some(byte) = input.peek_byte()? {
        match byte {
            _ if byte.is_ascii_whitespace() => input.consume(1),
            b';' | b'#' => _ = input.skip_line()?,
            b'>' => return Err(input.fault("a header follows letters that have none")),
            _ if is_list => {
                sink.open_record(Label {
                    name: None,
                    line: Some(input.line()),
                    start: input.offset,
                })?;
                sink.take_letters(input, *b"\n\r\n")?;
            }
            _ => {
                let before = sink.letters;
                sink.take_letters(input, *b"\n\r\n")?;
                let (len, width) = (sink.letters - before, *width.get_or_insert(sink.letters));
                if has_ended || len > width {
                    sink.doubt(Doubt::JoinedLines, || JOINED.to_owned());
                }
                has_ended = len != width || !USUAL_WIDTHS.contains(&len);
            }
        }
    }
    Ok(())
}
