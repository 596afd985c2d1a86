//! Telling the kind of the inputs from their first bytes.
//!
//! Each input is judged alone, and the verdicts are then combined, so their order cannot matter.

mod census;

use std::borrow::Cow;

use self::census::{Census, Molecule};
use crate::sequence::Format;
use crate::source::Source;
use crate::text::{self, Encoding};
use crate::{Error, Kind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Shape {
    /// No letters: nothing but white space, or FASTA headers.
    Blank,
    Records(Molecule),
    /// Could be a sequence with no header. `is_plainly_dna` if it can hardly be anything else.
    Bare {
        molecule: Molecule,
        is_plainly_dna: bool,
    },
    Other,
}

/// The kind of sequences that `sources` hold; `None` if they are text or bytes.
pub(crate) fn sequence_kind(
    sources: &[Source<'_>],
    encoding: Option<Encoding>,
) -> Result<Option<Kind>, Error> {
    let shapes: Vec<Shape> =
        sources.iter().map(|source| shape(&as_utf8(source, encoding), source.is_short())).collect();
    let find = |wanted: &dyn Fn(Shape) -> bool| {
        shapes.iter().position(|&shape| wanted(shape)).map(|at| &sources[at].label)
    };
    let holding = |wanted: Molecule| {
        find(
            &|shape| matches!(shape, Shape::Records(molecule) | Shape::Bare { molecule, .. } if molecule == wanted),
        )
    };

    let Some(records) = find(&|shape| matches!(shape, Shape::Records(_))) else {
        let is_dna = |shape| matches!(shape, Shape::Bare { is_plainly_dna: true, .. });
        let all_dna = find(&is_dna).is_some()
            && find(&|shape| shape != Shape::Blank && !is_dna(shape)).is_none();
        return Ok(all_dna.then_some(Kind::Dna));
    };
    if let Some(other) = find(&|shape| shape == Shape::Other) {
        return Err(Error::new(format!(
            "{records} holds sequences but {other} does not; choose how to read both with --as (dna, protein, text or bytes)"
        )));
    }
    match (holding(Molecule::Dna), holding(Molecule::Protein)) {
        (Some(dna), Some(protein)) => Err(Error::new(format!(
            "{dna} holds DNA but {protein} holds protein; choose how to read both with --as"
        ))),
        (None, None) if holding(Molecule::LikelyDna).is_some() => Ok(Some(Kind::Dna)),
        (Some(_), None) => Ok(Some(Kind::Dna)),
        (None, _) => Ok(Some(Kind::Protein)),
    }
}

/// The head, decoded if it is in a wide encoding, and without a byte-order mark.
fn as_utf8<'a>(source: &'a Source<'_>, encoding: Option<Encoding>) -> Cow<'a, [u8]> {
    match Encoding::of(source.head(), encoding) {
        (encoding, mark) if encoding.is_wide() => {
            text::to_utf8(&source.head()[mark..], encoding).0.into()
        }
        (_, mark) => source.head()[mark..].into(),
    }
}

/// The format that the first line with any content announces.
pub(crate) fn format(head: &[u8]) -> Format {
    match content_lines(head).next() {
        Some([b'@', ..]) => Format::Fastq,
        Some([b'>', ..]) | None => Format::Fasta,
        Some(_) => Format::Bare,
    }
}

/// Whether `head` holds only comments and headers, with the letters of a sequence perhaps to come.
pub(crate) fn is_preamble(head: &[u8]) -> bool {
    let head = &head[Encoding::of(head, None).1..];
    let is_marked = |byte: u8| matches!(byte, b';' | b'#' | b'>' | b'@');
    // Text may be one long line, which is not worth splitting.
    head.trim_ascii_start().first().is_none_or(|&byte| is_marked(byte))
        && lines(head).all(|line| is_marked(line[0]))
}

fn lines(head: &[u8]) -> impl Iterator<Item = &[u8]> {
    head.split(|&byte| byte == b'\n' || byte == b'\r')
        .map(<[u8]>::trim_ascii_start)
        .filter(|line| !line.is_empty())
}

fn content_lines(head: &[u8]) -> impl Iterator<Item = &[u8]> {
    lines(head).filter(|line| !matches!(line[0], b';' | b'#'))
}

fn shape(head: &[u8], is_whole: bool) -> Shape {
    let format = format(head);
    let Some(first) = content_lines(head).next() else {
        return if lines(head).next().is_none() { Shape::Blank } else { Shape::Other };
    };
    let is_quote = first.starts_with(b"> ") || first.starts_with(b">>");
    let census = match format {
        Format::Fasta => Census::of(content_lines(head).filter(|line| line[0] != b'>')),
        Format::Fastq => Census::of(content_lines(head).skip(1).take_while(|line| line[0] != b'+')),
        Format::Bare => Census::of(lines(head)),
    };
    let has_qualities = || content_lines(head).any(|line| line[0] == b'+');
    match (format, census.molecule(is_quote)) {
        (Format::Fasta, _) if census.total == 0 && !is_quote => Shape::Blank,
        (Format::Fastq, _) if census.total == 0 && has_qualities() => {
            Shape::Records(Molecule::LikelyDna)
        }
        (Format::Fasta, Some(molecule)) => Shape::Records(molecule),
        // With no `+` line in sight, it is a long read, a file that was cut off, or prose.
        (Format::Fastq, Some(molecule))
            if has_qualities()
                || !is_whole
                || census.total >= 8 && census.bases.iter().sum::<usize>() == census.total =>
        {
            Shape::Records(molecule)
        }
        (Format::Bare, Some(molecule)) if census.foreign == 0 => {
            Shape::Bare { molecule, is_plainly_dna: census.is_plainly_dna() }
        }
        _ => Shape::Other,
    }
}
