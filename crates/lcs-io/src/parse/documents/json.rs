//! JSON: objects on lines, in an array, or wrapped in any way.

use std::io::BufRead;

use super::document;
use crate::error::Error;
use crate::json::{Fault, Selection, Series};
use crate::lines::rest_of_line;
use crate::parse::labels::Label;
use crate::parse::sink::{Cuts, Sink};
use crate::scanner::{BLOCK_LEN, Scanner};

/// A thread takes lines of this many bytes at a time. More threads than these would only wait for the unpacking.
const PIECE_LEN: usize = 256 << 10;
const MAX_PIECES: usize = 16;

#[cfg(test)]
pub(crate) static SHARED_PIECES: std::sync::atomic::AtomicUsize =
    std::sync::atomic::AtomicUsize::new(0);

pub(super) fn parse(sink: &mut Sink<'_>) -> Result<(), Error> {
    parse_objects(sink, sink.source.scan_text(false)?)
}

fn parse_objects(sink: &mut Sink<'_>, mut input: Scanner<'_>) -> Result<(), Error> {
    let source = sink.source;
    let mut series = Series::default();
    let mut selection = Selection::default();
    let mut held = source.account.loan();
    let mut wanted = BLOCK_LEN;
    let mut shared_from = if sink.workers.count() > 1 { 0 } else { u64::MAX };
    loop {
        if input.offset >= shared_from && wanted == BLOCK_LEN && !series.is_in_array {
            shared_from = share_lines(sink, &mut input)?;
        }
        let bytes = input.peek(wanted)?;
        let (mut rest, is_last) = (bytes, bytes.len() < wanted);
        let next = series.next(&mut rest, is_last).map(|object| object.map(<[u8]>::len));
        let (gap, left) = (bytes.len() - rest.len() - next.ok().flatten().unwrap_or(0), rest.len());
        let is_in_line = next == Ok(None) && !rest_of_line(rest).1;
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
                wanted = BLOCK_LEN;
            }
            Ok(None) if is_last => return Ok(()),
            // An object that is cut off is parsed again: in JSON Lines once its line has come, and else with twice as much.
            Ok(None)
                if is_in_line
                    && input.is_at_line_start
                    && input.offset > 0
                    && !series.is_in_array =>
            {
                while let bytes = input.peek(wanted)?
                    && bytes.len() >= wanted
                    && !rest_of_line(bytes).1
                {
                    wanted = bytes.len() * 5 / 4;
                    held.grow_to(&source.label, 2 * wanted)?;
                }
            }
            Ok(None) => wanted = wanted.max(2 * left),
            Err(fault) => return Err(explain(fault, &mut input)),
        }
        // What is about to be read may be decoded to as much again.
        let more = wanted - BLOCK_LEN;
        held.grow_to(
            &source.label,
            more + more.max(series.tree.heap_size()) + selection.heap_size(),
        )?;
    }
}

/// Parses the next lines on all threads, and returns the offset from which that is worth another try. It gives up for good at
/// a piece that is not a series of whole and valid objects: whether that is a fault, and which, shows when it is parsed in turn.
fn share_lines(sink: &mut Sink<'_>, input: &mut Scanner<'_>) -> Result<u64, Error> {
    let (plan, source, piece_len) = (sink.plan, sink.source, PIECE_LEN.min(sink.weight / 8 + 1));
    let (mut offset, mut lines, len) =
        (input.offset, input.lines(), piece_len * MAX_PIECES.min(2 * sink.workers.count()));
    let (start, bytes) = (offset, input.peek(len)?);
    let mut rest =
        &bytes[..memchr::memrchr(b'\n', &bytes[..len.min(bytes.len())]).map_or(0, |at| at + 1)];
    let pieces = std::iter::from_fn(|| {
        let least = piece_len.min(rest.len().checked_sub(1)?);
        let piece = rest.split_off(..=least + memchr::memchr(b'\n', &rest[least..])?)?;
        let scanner =
            Scanner::new(&source.label, Box::new(piece), Some(piece.len())).after(offset, lines);
        (offset, lines) = (offset + piece.len() as u64, lines.add(piece));
        Some((scanner, piece.len()))
    });
    let parsed = sink.workers.map(pieces.collect(), |(scanner, len)| {
        let never = &mut |_| Ok(());
        let mut own = Sink::new(plan, source, (usize::MAX, Cuts::Anywhere), never);
        parse_objects(&mut own, scanner).ok().map(|()| (own.has_record.then_some(own.part), len))
    });
    for piece in parsed {
        let Some((part, len)) = piece else { return Ok(u64::MAX) };
        part.map_or(Ok(()), |part| sink.push_records(part))?;
        input.consume(len);
        #[cfg(test)]
        SHARED_PIECES.fetch_add(1, std::sync::atomic::Ordering::Relaxed);
    }
    // With no line end in sight, a try before each object would look at the same bytes again and again.
    Ok(start + len as u64 / 2)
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
