//! Formats that are recognised and not read. Compared as they are, their headers or padding match.

use super::array::{Array, Flaw};
use super::declared;
use crate::lines::filled_lines;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Foreign {
    /// With its article.
    pub(crate) name: &'static str,
    /// How to get at its content.
    pub(crate) remedy: &'static str,
}

const ALIGNMENTS: &str = "convert it with `samtools fasta`";
const UNPACK: &str = "unpack it first";
const EXPORT: &str = "save it as plain text";

impl Foreign {
    pub(super) const ANNOTATIONS: Self = Self {
        name: "a GFF file without sequences",
        remedy: "name the FASTA file that it describes",
    };

    pub(super) fn of(head: &[u8]) -> Option<Self> {
        let starts = |signature: &[u8]| head.starts_with(signature);
        let holds = |part: &[u8]| memchr::memmem::find(head, part).is_some();
        let is_binary = || head.contains(&0);
        let office = [
            &b"[Content_Types].xml"[..],
            b"_rels/.rels",
            b"application/vnd.oasis",
            b"docProps/",
            b"word/document",
        ];
        let (name, remedy) = match () {
            () if starts(b"BAM\x01") => ("a BAM file", ALIGNMENTS),
            () if starts(b"CRAM") && is_binary() => ("a CRAM file", ALIGNMENTS),
            () if is_sam(head) => ("a SAM file", ALIGNMENTS),
            () if is_tar(head) => ("a tar archive", "unpack it with `tar -xf`"),
            () if starts(b"PK\x03\x04") && office.into_iter().any(holds) => {
                ("an Office document (zip)", EXPORT)
            }
            () if starts(b"PK\x03\x04") => ("a zip archive", "unpack it with `unzip`"),
            () if starts(b"\xD0\xCF\x11\xE0") => ("an Office document", EXPORT),
            () if starts(b"7z\xBC\xAF\x27\x1C") => ("a 7z archive", UNPACK),
            () if starts(b"Rar!\x1A\x07") => ("a RAR archive", UNPACK),
            () if starts(b"\x04\x22\x4D\x18") => ("an LZ4 file", UNPACK),
            () if starts(b"%PDF-") => ("a PDF file", "convert it with `pdftotext`"),
            () if starts(b"PAR1") && is_binary() => {
                ("a Parquet file", "export its column as plain text")
            }
            () if Array::of(head) == Some(Err(Flaw::NotIntegers)) => {
                ("a NumPy file that does not hold integers", "convert it with `astype`")
            }
            () if declared::is_graph_2(head) => ("a GFA 2 file", "convert it to GFA 1 or FASTA"),
            () if is_json_lines(head) => ("JSON Lines", "name a field with --field"),
            () => return None,
        };
        Some(Self { name, remedy })
    }
}

/// A header line, or an alignment: eleven fields, with numbers for flags, position and quality.
fn is_sam(head: &[u8]) -> bool {
    let fields = Vec::from_iter(head[..head.len().min(512)].splitn(7, |&byte| byte == b'\t'));
    let is_number = |field: &[u8]| !field.is_empty() && field.iter().all(u8::is_ascii_digit);
    let is_cigar = |field: &[u8]| {
        field == b"*"
            || field.len() > 1
                && field[0].is_ascii_digit()
                && b"MSH=X".contains(&field[field.len() - 1])
    };
    match fields[..] {
        [b"@HD" | b"@SQ" | b"@RG" | b"@PG", [_, _, b':', ..], ..] => true,
        [_, flags, _, position, quality, cigar, _] => {
            [flags, position, quality].into_iter().all(is_number) && is_cigar(cigar)
        }
        _ => false,
    }
}

/// The oldest archives have no signature, but every header has a checksum, in octal.
fn is_tar(head: &[u8]) -> bool {
    const CHECKSUM: std::ops::Range<usize> = 148..156;
    let Some(header) = head.get(..512) else { return false };
    let counted =
        |(at, &byte): (usize, &u8)| u32::from(if CHECKSUM.contains(&at) { b' ' } else { byte });
    let stated = str::from_utf8(&header[CHECKSUM])
        .ok()
        .and_then(|field| u32::from_str_radix(field.trim_matches([' ', '\0']), 8).ok());
    stated.is_some_and(|stated| stated == header.iter().enumerate().map(counted).sum::<u32>())
}

/// An object on each of the first lines. The last line of a head may be cut off.
fn is_json_lines(head: &[u8]) -> bool {
    if !opens_object(head) {
        return false;
    }
    let lines = Vec::from_iter(filled_lines(head).take(3));
    let closes = |line: &&[u8]| line.trim_ascii_end().ends_with(b"}");
    lines[..lines.len() - 1].iter().all(closes)
        && lines.iter().take(2).all(|line| opens_object(line))
}

/// Whether it starts like an object of JSON that is written on one line.
pub(super) fn opens_object(head: &[u8]) -> bool {
    let Some(rest) = head.trim_ascii_start().strip_prefix(b"{") else { return false };
    matches!(rest.iter().find(|&&byte| byte != b' ' && byte != b'\t'), Some(b'"' | b'}'))
}
