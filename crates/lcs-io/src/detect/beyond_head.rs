//! The two things that the head of a file cannot tell.

use crate::error::Error;
use crate::preview::HEAD_LEN;
use crate::source::{Content, Source};

/// A bare sequence with a line of this many letters is one sequence. Guides and primers are shorter.
const LONG_LINE: usize = 50;

/// The start of the FASTA part of GFF, which may come after any amount of annotations. It is empty if there
/// is none, and `None` if a pipe does not show that.
pub(super) fn fasta_part(source: &Source<'_>) -> Result<Option<Vec<u8>>, Error> {
    let mut input = source.scan_again()?;
    while input.next_line()?.is_some_and(|first| first != b'>') {
        input.skip_line()?;
    }
    let part = input.peek(HEAD_LEN)?.to_vec();
    Ok(Some(part)
        .filter(|part| !part.is_empty() || !matches!(source.content, Content::Pipe { .. })))
}

/// Whether it is a list of bare sequences: whether it has several lines, and all are short.
pub(super) fn is_list(source: &Source<'_>) -> Result<bool, Error> {
    let (mut input, mut lines) = (source.scan_again()?, 0);
    while input.next_line()?.is_some() {
        let line = input.peek_line(HEAD_LEN)?.trim_ascii_start();
        match line {
            [] | [b';' | b'#', ..] => {}
            [b'>', ..] => return Ok(false),
            _ if line
                .iter()
                .filter(|byte| !byte.is_ascii_whitespace())
                .nth(LONG_LINE - 1)
                .is_some() =>
            {
                return Ok(false);
            }
            _ => lines += 1,
        }
        input.skip_line()?;
    }
    Ok(lines > 1 && !source.is_literal)
}
