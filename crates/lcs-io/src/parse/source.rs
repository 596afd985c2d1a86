//! The choice of a parser for a source.

use std::io::BufRead;
use std::ops::Range;

use super::rows_of_tokens::{self, Rows};
use super::sink::{Ending, Sink};
use super::{documents, npy, sequences, text};
use crate::error::Error;
use crate::preview::Container;
use crate::scanner::Scanner;
use crate::source::Source;

/// The bytes of a file that one thread reads.
#[derive(Clone)]
pub(crate) struct Piece {
    pub(crate) bytes: Range<usize>,
    pub(crate) starts_line: bool,
}

/// Reads the source of `sink`, or only a `piece` of it.
pub(crate) fn parse(sink: &mut Sink<'_>, piece: Option<Piece>) -> Result<(), Error> {
    let (plan, source) = (sink.plan, sink.source);
    let is_last = piece.as_ref().is_none_or(|it| Some(it.bytes.end) == source.known_len());
    sink.has_record = piece.as_ref().is_some_and(|it| it.bytes.start > 0);
    let open = || match piece {
        Some(Piece { bytes, starts_line }) => {
            let start = bytes.start as u64;
            Ok(source.scan(Some(bytes))?.into_piece(start, starts_line))
        }
        None if plan.kind.token_bytes().is_some() => source.scan(None),
        None => source.scan_text(plan.kind.is_sequences()),
    };
    let parsed = match plan.array(source) {
        _ if source.container.is_some() => documents::parse(sink),
        Some(header) => npy::parse(header, &mut open()?, &mut Rows::new(sink)),
        None if plan.kind.is_sequences() => sequences::parse(&mut open()?, sink),
        None if plan.table.is_some() => narrow(&mut open()?, sink),
        None if plan.kind.is_text() => text::parse(&mut open()?, sink),
        None => rows_of_tokens::parse(&mut open()?, &mut Rows::new(sink)),
    };
    // A file that has changed may look broken, so that is the first thing to say.
    source.check_unchanged().and(parsed)?;
    sink.hand_on(if is_last { Ending::OfFile } else { Ending::WithinRecord })
}

/// Every byte is a letter, if the plan's table has it.
fn narrow(input: &mut Scanner<'_>, sink: &mut Sink<'_>) -> Result<(), Error> {
    while let taken @ 1.. = sink.push_letters(input.peek(1)?)? {
        input.consume(taken);
    }
    input.peek_byte()?.map_or(Ok(()), |_| Err(sink.not_a_letter(input)))
}

/// Completes the preview of a source that is described at its end.
pub(crate) fn describe(source: &mut Source<'_>, _fields: &[String]) -> Result<(), Error> {
    match source.preview.documents.as_ref().map(|documents| documents.container) {
        #[cfg(feature = "parquet")]
        Some(Container::Parquet) => documents::parquet::describe(source, _fields),
        #[cfg(not(feature = "parquet"))]
        Some(Container::Parquet) if source.container.is_some() => {
            Err(Error::lacking(&source.label, "Parquet", "parquet"))
        }
        _ => Ok(()),
    }
}
