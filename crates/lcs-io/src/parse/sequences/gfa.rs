//! GFA 1. Each segment is a record; links, paths and tags are passed over.
//!
//! ```text
//! S <tab> name <tab> letters, or * <tab> tags
//! ```

use std::io::BufRead;

use crate::error::Error;
use crate::parse::doubts::Doubt;
use crate::parse::sink::{MAX_NAME_LEN, Sink};
use crate::scanner::Scanner;

const PATHS: &str = "the paths of the graph are not followed, so a match ends where its segment does; \
    for longer ones, save the paths as FASTA";
const NO_FIELDS: &str = "a segment needs a name and a sequence, separated by tabs";
const VERSION_2: &str =
    "a segment has a length before its sequence, as in GFA 2; convert the file to GFA 1";

pub(super) fn parse(input: &mut Scanner<'_>, sink: &mut Sink<'_>) -> Result<(), Error> {
    while input.next_line()?.is_some() {
        match input.peek_line(2 * MAX_NAME_LEN)?.trim_ascii_start() {
            [b'S' | b's'] | [b'S' | b's', b'\t', ..] => segment(input, sink)?,
            [b'P' | b'W'] | [b'P' | b'W', b'\t', ..] => {
                sink.doubt(Doubt::GraphPaths, || PATHS.to_owned())
            }
            [] | [_] | [b'#', ..] | [_, b'\t', ..] => {}
            _ => return Err(input.fault("expected a line of GFA: a letter, and then a tab")),
        }
        input.skip_line()?;
    }
    Ok(())
}

/// The name of a segment, and all that follows it.
fn fields(line: &[u8]) -> [&[u8]; 2] {
    let mut fields = line.trim_ascii_start().splitn(3, |&byte| byte == b'\t').skip(1);
    [(); 2].map(|()| fields.next().unwrap_or_default())
}

fn segment(input: &mut Scanner<'_>, sink: &mut Sink<'_>) -> Result<(), Error> {
    sink.open_named(input, |line| fields(line)[0])?;
    let line = input.peek_line(2 * MAX_NAME_LEN)?;
    let [name, rest] = fields(line);
    let (name, before) = (String::from_utf8_lossy(name), line.len() - rest.len());
    let note = || format!("segment {name} has no sequence, and so matches nothing");
    match rest.first() {
        None | Some(b'\t') => return Err(input.fault(NO_FIELDS)),
        Some(b'0'..=b'9') => return Err(input.fault(VERSION_2)),
        Some(b'*') => sink.doubt(Doubt::NoSequence, note),
        Some(_) => {
            input.consume(before);
            sink.take_letters(input, *b"\t\n\r")?;
        }
    }
    Ok(())
}
