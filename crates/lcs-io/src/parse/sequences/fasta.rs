//! FASTA, also as the last part of GFF3.
//!
//! Lines of sequence are never looked at one by one: the packer skips white space itself, and stops
//! at the first byte that is no letter.

use std::io::BufRead;

use crate::error::Error;
use crate::parse::sink::Sink;
use crate::scanner::Scanner;

pub(super) fn parse(input: &mut Scanner<'_>, sink: &mut Sink<'_>) -> Result<(), Error> {
    let mut is_among_letters = sink.has_record;
    while let Some(byte) = input.peek_byte()? {
        let is_marked = input.is_at_line_start && matches!(byte, b'>' | b';' | b'#');
        match byte {
            b'>' if is_marked => header(input, sink)?,
            _ if is_marked => _ = input.skip_line()?,
            b'>' => return Err(input.fault("a header must start its line")),
            _ if sink.has_record => match sink.push_letters(input.peek(1)?)? {
                0 => return Err(sink.not_a_letter(input)),
                taken => input.consume(taken),
            },
            _ if byte.is_ascii_whitespace() => input.consume(1),
            _ => return Err(input.fault("expected a header that starts with '>'")),
        }
        is_among_letters = sink.has_record && !is_marked;
    }
    // The parser of the next piece has assumed that. After this error, the file is read in one go.
    if input.is_piece() && !is_among_letters {
        Err(input.fault("the piece ends in a header"))
    } else {
        Ok(())
    }
}

/// Opens the record that the first word of the header names, and goes to the end of that line.
pub(super) fn header(input: &mut Scanner<'_>, sink: &mut Sink<'_>) -> Result<(), Error> {
    sink.open_named(input, |line| &line[1..])?;
    input.skip_line().map(drop)
}

/// The sequences of GFF3 start after the line `##FASTA`, or without it at the first header.
pub(super) fn after_annotations(input: &mut Scanner<'_>, sink: &mut Sink<'_>) -> Result<(), Error> {
    while let Some(first) = input.next_line()? {
        if first == b'>' || input.peek_line(16)?.trim_ascii_end().eq_ignore_ascii_case(b"##FASTA") {
            return parse(input, sink);
        }
        input.skip_line()?;
    }
    Err(input.fault("the GFF file has no ##FASTA part; name the FASTA file that it describes, or compare the annotations with --as text"))
}
