//! GenBank and EMBL, which differ only in their keywords.
//!
//! ```text
//! LOCUS       pX  12 bp  DNA          ID   X01; SV 2; linear; DNA; 12 BP.
//! VERSION     X01.2                   AC   X01;
//! ORIGIN                              SQ   Sequence 12 BP;
//!         1 gattacagat ta                  gattacagat ta      12
//! //                                  //
//! ```

use std::io::BufRead;

use crate::error::Error;
use crate::parse::doubts::Doubt;
use crate::parse::labels::Label;
use crate::parse::sink::{MAX_NAME_LEN, Sink};
use crate::preview::{RELEASE_TITLE, is_keyword, stated_length};
use crate::scanner::Scanner;

pub(super) struct Keywords {
    first: &'static str,
    accession: &'static str,
    version: &'static str,
    letters: &'static str,
}

pub(super) const GENBANK: Keywords =
    Keywords { first: "LOCUS", accession: "ACCESSION", version: "VERSION", letters: "ORIGIN" };
pub(super) const EMBL: Keywords =
    Keywords { first: "ID", accession: "AC", version: "SV", letters: "SQ" };

const TRUNCATED: &str = "the file ends in the middle of a record";
const NOT_ENDED: &str = "a record starts before the one above has ended with //";

pub(super) fn parse(
    input: &mut Scanner<'_>,
    sink: &mut Sink<'_>,
    keywords: &Keywords,
) -> Result<(), Error> {
    // The files of a release start with some text.
    let mut is_in_title = false;
    while input.next_line()?.is_some() {
        match input.peek_line(2 * MAX_NAME_LEN)?.trim_ascii() {
            line if is_keyword(line, keywords.first.as_bytes()) => {
                is_in_title = false;
                record(input, sink, keywords)?;
            }
            line if line.ends_with(RELEASE_TITLE) => is_in_title = true,
            line if is_in_title || line.is_empty() || is_keyword(line, b"//") => {}
            _ => {
                return Err(
                    input.fault(format!("expected a record that starts with {}", keywords.first))
                );
            }
        }
        input.skip_line()?;
    }
    Ok(())
}

/// It goes up to the line `//`.
fn record(input: &mut Scanner<'_>, sink: &mut Sink<'_>, keywords: &Keywords) -> Result<(), Error> {
    let start = input.offset;
    let title = String::from_utf8_lossy(input.peek_line(2 * MAX_NAME_LEN)?).into_owned();
    let stated = stated_length(title.as_bytes()).map(|stated| stated.0);
    let name = name(input, keywords)?;
    sink.open_record(Label { name: Some(&name), line: None, start })?;
    let doubt = |sink: &mut Sink<'_>, doubt, note: &str| {
        sink.doubt(doubt, || format!("record {} {note}", String::from_utf8_lossy(&name)))
    };
    if words(title.as_bytes()).skip(2).any(|word| word.eq_ignore_ascii_case(b"circular")) {
        doubt(
            sink,
            Doubt::Circular,
            "is circular, but is read as linear, so a match ends at its origin",
        );
    }
    // Annotations may follow the place of the letters.
    let mut has_letters = true;
    loop {
        let is_at_end = input.next_line()?.is_none();
        match input.peek_line(16)? {
            // With all its letters there, a record can do without its last line. But more may have followed.
            _ if is_at_end && has_letters && stated == Some(sink.letters) => {
                break doubt(
                    sink,
                    Doubt::NotEnded,
                    "does not end with //, so the file may be truncated",
                );
            }
            _ if is_at_end => return Err(input.fault(TRUNCATED)),
            [b'/', b'/', ..] => break,
            line if line.starts_with(keywords.first.as_bytes())
                && line.get(keywords.first.len()) == Some(&b' ') =>
            {
                return Err(input.fault(NOT_ENDED));
            }
            line if line.starts_with(b"CONTIG ") => has_letters = false,
            _ if has_letters => numbered_letters(input, sink)?,
            _ => {}
        }
        input.skip_line()?;
    }
    match (sink.letters, stated) {
        (len, Some(stated)) if len == stated => {}
        (0, _) => doubt(sink, Doubt::NoSequence, "has no sequence, and so matches nothing"),
        (len, Some(stated)) => doubt(
            sink,
            Doubt::OtherLength,
            &format!("has {len} letters, but says that it has {stated}"),
        ),
        (_, None) => {}
    }
    Ok(())
}

/// The rest of a line of letters and numbers.
fn numbered_letters(input: &mut Scanner<'_>, sink: &mut Sink<'_>) -> Result<(), Error> {
    while let line @ [_, ..] = input.peek_line(1)? {
        let digits = line.iter().take_while(|byte| byte.is_ascii_digit()).count();
        match digits + sink.push_letters(&line[digits..])? {
            0 => return Err(sink.not_a_letter(input)),
            taken => input.consume(taken),
        }
    }
    Ok(())
}

fn words(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    line.split(|&byte| byte.is_ascii_whitespace() || byte == b';').filter(|word| !word.is_empty())
}

/// Reads the annotations up to the letters. The name is the versioned accession, or else the accession or the locus.
fn name(input: &mut Scanner<'_>, keywords: &Keywords) -> Result<Vec<u8>, Error> {
    let title = Vec::from_iter(words(input.peek_line(2 * MAX_NAME_LEN)?).take(4));
    let locus = title.get(1).copied().unwrap_or_default().to_vec();
    let mut accession = None;
    let mut region = String::new();
    let mut versioned = match title[..] {
        [_, locus, b"SV" | b"sv", version @ [b'0'..=b'9', ..]] => {
            Some([locus, b".", version].concat())
        }
        _ => None,
    };
    // Programs that have no accession write a placeholder.
    let is_real = |name: &&[u8]| {
        !matches!(*name, b"." | b"*" | b"XXX" | b"unknown" | [b'<', ..] | [b'G', b'I', b':', ..])
    };
    loop {
        input.skip_line()?;
        input.next_line()?.ok_or_else(|| input.fault(TRUNCATED))?;
        let line = input.peek_line(2 * MAX_NAME_LEN)?;
        let is = |keyword: &str| is_keyword(line, keyword.as_bytes());
        let named = || words(line).nth(1).filter(is_real).map(<[u8]>::to_vec);
        match () {
            () if is(keywords.first) => return Err(input.fault(NOT_ENDED)),
            () if is(keywords.accession) => {
                accession = accession.or_else(named);
                region = words(line)
                    .skip_while(|word| word != b"REGION:")
                    .nth(1)
                    .map_or(region, as_suffix);
            }
            () if is(keywords.version) => versioned = versioned.or_else(named),
            () if is(keywords.letters) => {
                input.skip_line()?;
                break;
            }
            () if is("//") => break,
            () => {}
        }
    }
    Ok([versioned.or(accession).unwrap_or(locus), region.into_bytes()].concat())
}

/// `1001..2000` or `complement(1001..2000)`, as NCBI writes it after a name in FASTA.
fn as_suffix(region: &[u8]) -> String {
    let region = String::from_utf8_lossy(region);
    let turned = region.strip_prefix("complement(").and_then(|rest| rest.strip_suffix(')'));
    match turned.and_then(|span| span.split_once("..")) {
        Some((start, end)) => format!(":c{end}-{start}"),
        None => format!(":{}", region.replace("..", "-")),
    }
}
