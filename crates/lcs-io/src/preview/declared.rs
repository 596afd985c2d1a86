//! The formats of sequences that name themselves in their first bytes.

use super::composition::{Composition, Molecule};
use super::syntax::{Syntax, content_lines};
use crate::lines::filled_lines;

/// In the first line of the files that GenBank's releases come in.
pub(crate) const RELEASE_TITLE: &[u8] = b"Genetic Sequence Data Bank";
/// The first four bytes of 2bit, in the byte order of the file.
pub(crate) const TWO_BIT_SIGNATURE: u32 = 0x1A41_2743;

/// The syntax of `head` and what its letters are, if it is in such a format.
pub(super) fn format_of(head: &[u8]) -> Option<(Syntax, Molecule)> {
    if head.starts_with(&TWO_BIT_SIGNATURE.to_le_bytes())
        || head.starts_with(&TWO_BIT_SIGNATURE.to_be_bytes())
    {
        return Some((Syntax::TwoBit, Molecule::Dna));
    }
    // Text may be one long line, which is not worth reading to its end.
    let first = filled_lines(&head[..head.len().min(1024)]).next()?;
    let flat = |syntax, keyword: &[u8], parts: [&[u8]; 2]| {
        let title = filled_lines(head).find(|line| is_keyword(line, keyword))?;
        let has_parts =
            || filled_lines(head).any(|line| parts.iter().any(|part| is_keyword(line, part)));
        let stated = stated_length(title).map(|(_, molecule)| molecule);
        Some((syntax, stated.or_else(|| has_parts().then_some(Molecule::LikelyDna))?))
    };
    if is_keyword(first, b"LOCUS") || first.trim_ascii_end().ends_with(RELEASE_TITLE) {
        flat(Syntax::GenBank, b"LOCUS", [b"FEATURES", b"ORIGIN"])
    } else if is_keyword(first, b"ID") {
        flat(Syntax::Embl, b"ID", [b"FH", b"SQ"])
    } else if first[0] == b'#' && is_annotations(head) {
        Some((Syntax::Gff, Molecule::LikelyDna))
    } else if matches!(first, [b'#', ..] | [b'H' | b'h'] | [_, b'\t', ..]) && is_graph(head) {
        Some((Syntax::Gfa, Molecule::Dna))
    } else {
        None
    }
}

/// The length on the first line of a record of GenBank or EMBL, and what its unit says of the letters.
pub(crate) fn stated_length(line: &[u8]) -> Option<(usize, Molecule)> {
    let words = line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
    words.clone().zip(words.skip(1)).find_map(|(number, unit)| {
        let molecule = match &unit.to_ascii_lowercase()[..] {
            b"bp" | b"bp." => Molecule::Dna,
            b"aa" | b"aa." => Molecule::Protein,
            _ => return None,
        };
        Some((str::from_utf8(number).ok()?.parse().ok()?, molecule))
    })
}

/// Whether it is the first word of the `line`, in any case.
pub(crate) fn is_keyword(line: &[u8], keyword: &[u8]) -> bool {
    line.split_at_checked(keyword.len()).is_some_and(|(word, rest)| {
        word.eq_ignore_ascii_case(keyword) && rest.first().is_none_or(u8::is_ascii_whitespace)
    })
}

/// Whether the version of GFF is among the comments at its start.
fn is_annotations(head: &[u8]) -> bool {
    filled_lines(head)
        .take_while(|line| line[0] == b'#')
        .any(|line| is_keyword(line, b"##gff-version"))
}

/// Whether it starts with lines of GFA 1, of which one leaves no doubt.
fn is_graph(head: &[u8]) -> bool {
    let is_bases = |field: &[u8]| {
        let molecule = Composition::of(std::iter::once(field), false).molecule();
        field.iter().all(u8::is_ascii_alphabetic)
            && matches!(molecule, Some(Molecule::Dna | Molecule::LikelyDna))
    };
    let is_telling = |line: &[u8]| match Vec::from_iter(line.splitn(8, |&byte| byte == b'\t'))[..] {
        [b"H" | b"h", [_, _, b':', _, b':', ..], ..] => true,
        [b"S" | b"s", _, letters, ..] => letters == b"*" || is_bases(letters),
        [b"L" | b"l", _, b"+" | b"-", _, b"+" | b"-", ..] => true,
        [b"P", _, steps, ..] => steps.windows(2).any(|pair| matches!(pair, b"+," | b"-,")),
        [b"W", _, _, _, _, _, [b'>' | b'<', ..], ..] => true,
        _ => false,
    };
    let has_type = |line: &&[u8]| matches!(line, [b'A'..=b'Z' | b'a'..=b'z'] | [_, b'\t', ..]);
    let is_no_segment = |line: &&[u8]| !line[0].eq_ignore_ascii_case(&b'S') || is_telling(line);
    !is_graph_2(head)
        && content_lines(head).take_while(has_type).take_while(is_no_segment).any(is_telling)
}

/// GFA 2, whose segments have other fields.
pub(super) fn is_graph_2(head: &[u8]) -> bool {
    let has_version = |line: &[u8]| memchr::memmem::find(line, b"\tVN:Z:2").is_some();
    head.starts_with(b"H\t") && filled_lines(head).next().is_some_and(has_version)
}
