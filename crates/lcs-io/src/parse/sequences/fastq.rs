//! FASTQ, wrapped or not.
//!
//! A line of qualities may start with `@` or `+`, so only counting tells where they end: there are
//! as many as the sequence has letters. Their values, and the title after `+`, are not used.

use std::io::BufRead;

use super::fasta;
use crate::error::Error;
use crate::parse::sink::Sink;
use crate::scanner::Scanner;

const TRUNCATED: &str = "the file ends in the middle of a record";

pub(super) fn parse(input: &mut Scanner<'_>, sink: &mut Sink<'_>) -> Result<(), Error> {
    while let Some(byte) = input.peek_byte()? {
        match byte {
            b'@' if input.is_at_line_start => record(input, sink)?,
            b';' | b'#' if !sink.has_record => _ = input.skip_line()?,
            _ if byte.is_ascii_whitespace() => input.consume(1),
            _ => return Err(input.fault("expected a header that starts with '@'")),
        }
    }
    Ok(())
}

fn record(input: &mut Scanner<'_>, sink: &mut Sink<'_>) -> Result<(), Error> {
    fasta::header(input, sink)?;
    loop {
        match input.next_line()? {
            None => return Err(input.fault(TRUNCATED)),
            Some(b'@') => return Err(input.fault("expected a line that starts with '+'")),
            Some(b'+') => break,
            Some(_) => sink.take_letters(input, *b"\n\r\n")?,
        }
    }
    input.skip_line()?;
    let mut unscored = sink.letters;
    while unscored > 0 {
        input.next_line()?.ok_or_else(|| input.fault(TRUNCATED))?;
        let left = unscored.checked_sub(input.skip_line()?);
        unscored =
            left.ok_or_else(|| input.fault("the sequence and its qualities differ in length"))?;
    }
    Ok(())
}
