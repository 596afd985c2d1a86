//! JSON: objects on lines, in an array, or wrapped in any way.

use std::io::BufRead;

use super::document;
use crate::error::Error;
use crate::json::{Fault, Selection, Series};
use crate::lines::rest_of_line;
use crate::parse::labels::Label;
use crate::parse::sink::Sink;
use crate::scanner::{BLOCK_LEN, Scanner};

pub(super) fn parse(sink: &mut Sink<'_>) -> Result<(), Error> {
    let source = sink.source;
    let mut series = Series::default();
    let mut selection = Selection::default();
    let mut input = source.scan_text(false)?;
    let mut held = source.account.loan();
    let mut wanted = BLOCK_LEN;
    loop {
        let bytes = input.peek(wanted)?;
        let (mut rest, is_last) = (bytes, bytes.len() < wanted);
        let next = series.next(&mut rest, is_last).map(|object| object.map(<[u8]>::len));
        let (gap, left) = (bytes.len() - rest.len() - next.ok().flatten().unwrap_or(0), rest.len());
        input.consume(gap);
        match next {
            Ok(Some(len)) => {
                let label = Label { name: None, line: Some(input.line()), start: input.offset };
                document::push_object(
                    sink,
                    &mut selection,
                    (&series.tree, &input.peek(len)?[..len]),
                    label,
                )?;
                sink.part.labels.is_array |= series.is_in_array;
                input.consume(len);
                wanted = wanted.min(4 * BLOCK_LEN);
            }
            Ok(None) if is_last => return Ok(()),
            // An object that is cut off is parsed again, with twice as much.
            Ok(None) => wanted = wanted.max(2 * left),
            Err(fault) => return Err(explain(fault, &mut input)),
        }
        held.grow_to(
            &source.label,
            2 * (wanted - BLOCK_LEN) + series.tree.heap_size() + selection.heap_size(),
        )?;
    }
}

/// `input` is at the start of the object.
fn explain(Fault { offset, expected, .. }: Fault, input: &mut Scanner<'_>) -> Error {
    if input.peek_byte().is_ok_and(|next| next.is_none()) {
        return input.fault("the file ends in the middle of an array");
    }
    let first = input.line();
    input.consume(offset);
    let place = Some(input.line())
        .filter(|&line| line > first)
        .map(|line| format!(" on line {line}"))
        .unwrap_or_default();
    let found = match rest_of_line(input.peek(0).map_or(&[], |rest| &rest[..rest.len().min(20)])) {
        ([], true) => "the line ends".to_owned(),
        ([], false) => "the file ends".to_owned(),
        (start, _) => format!("found `{}`", String::from_utf8_lossy(start)),
    };
    Error::at_line(
        &input.file,
        first,
        format!(
            "not an object of JSON: expected {expected}, but {found}{place}; mend or remove that"
        ),
    )
}
