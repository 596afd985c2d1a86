//! Formats that are recognised and not read. Compared as they are, their headers or padding match.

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
const TO_FASTA: &str = "convert it to FASTA";

impl Foreign {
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
            () if starts(b"\x93NUMPY") => ("a NumPy file", "write its values with `tofile`"),
            () if starts(b"\x43\x27\x41\x1A") || starts(b"\x1A\x41\x27\x43") => {
                ("a 2bit file", TO_FASTA)
            }
            () if starts(b"LOCUS  ") => ("a GenBank file", TO_FASTA),
            () if starts(b"ID   ") && holds(b"\nXX") => ("an EMBL file", TO_FASTA),
            () if starts(b"##gff-version") => ("a GFF file", TO_FASTA),
            () if starts(b"H\tVN:Z:") => ("a GFA file", TO_FASTA),
            () if is_json_lines(head) => ("JSON Lines", "extract a field with `jq -r .NAME`"),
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
    let opens = |line: &[u8]| {
        line.strip_prefix(b"{").is_some_and(|rest| rest.trim_ascii_start().starts_with(b"\""))
    };
    if !opens(head.trim_ascii_start()) {
        return false;
    }
    let lines = Vec::from_iter(filled_lines(head).take(3));
    let closes = |line: &&[u8]| line.trim_ascii_end().ends_with(b"}");
    lines[..lines.len() - 1].iter().all(closes) && lines.iter().take(2).all(|line| opens(line))
}
