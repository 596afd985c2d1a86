//! Formats that are recognised and not read. Compared as they are, their headers or padding match.

use super::array::{Array, NOT_INTEGERS};
use super::{declared, documents};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Foreign {
    /// With its article.
    pub(crate) name: &'static str,
    /// How to get at its content.
    pub(crate) remedy: &'static str,
    /// Whether it can be compared as text, as it is saved.
    pub(crate) is_text: bool,
    /// Whether it is a table, whose rows would be documents.
    pub(crate) has_rows: bool,
    /// Whether it holds other files, which may be shards.
    pub(crate) is_archive: bool,
}

const ALIGNMENTS: &str = "convert it with `samtools fasta`";
const UNPACK: &str = "unpack it first";
const EXPORT: &str = "save it as plain text";

impl Foreign {
    pub(crate) const ANNOTATIONS: Self =
        Self::text("a GFF file without sequences", "name the FASTA file that it describes");
    pub(crate) const LFS_POINTER: Self =
        Self::text("a Git LFS pointer in the place of the data", "fetch that with `git lfs pull`");
    pub(crate) const PACKED_TWICE: Self = Self::archive("compressed twice", "unpack it once first");

    const fn binary(name: &'static str, remedy: &'static str) -> Self {
        Self { name, remedy, is_text: false, has_rows: false, is_archive: false }
    }

    const fn text(name: &'static str, remedy: &'static str) -> Self {
        Self { is_text: true, ..Self::binary(name, remedy) }
    }

    const fn archive(name: &'static str, remedy: &'static str) -> Self {
        Self { is_archive: true, ..Self::binary(name, remedy) }
    }

    const fn table(name: &'static str) -> Self {
        Self {
            has_rows: true,
            ..Self::binary(name, "save it as Parquet, and name a field with --field")
        }
    }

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
        // The stream of Arrow has no signature: it starts with a marker, a length and the schema's offset.
        let is_arrow_stream =
            matches!(head, [0xFF, 0xFF, 0xFF, 0xFF, _, _, _, 0, 4..=32, 0, 0, 0, ..]);
        Some(match () {
            () if starts(b"BAM\x01") => Self::binary("a BAM file", ALIGNMENTS),
            () if starts(b"CRAM") && is_binary() => Self::binary("a CRAM file", ALIGNMENTS),
            () if is_sam(head) => Self::text("a SAM file", ALIGNMENTS),
            () if is_tar(head) => Self::archive("a tar archive", "unpack it with `tar -xf`"),
            () if starts(b"PK\x03\x04") && office.into_iter().any(holds) => {
                Self::binary("an Office document (zip)", EXPORT)
            }
            () if starts(b"PK\x03\x04") => Self::archive("a zip archive", "unpack it with `unzip`"),
            () if starts(b"\xD0\xCF\x11\xE0") => Self::binary("an Office document", EXPORT),
            () if starts(b"7z\xBC\xAF\x27\x1C") => Self::archive("a 7z archive", UNPACK),
            () if starts(b"Rar!\x1A\x07") => Self::archive("a RAR archive", UNPACK),
            () if starts(b"\x04\x22\x4D\x18") => Self::archive("an LZ4 file", UNPACK),
            () if starts(b"%PDF-") => Self::binary("a PDF file", "convert it with `pdftotext`"),
            () if starts(b"ARROW1\0") || is_arrow_stream => Self::table("an Arrow file"),
            () if starts(b"Obj\x01") => Self::table("an Avro file"),
            () if Array::of(head) == Some(Err(NOT_INTEGERS)) => {
                Self::binary("a NumPy file that does not hold integers", "convert it with `astype`")
            }
            () if declared::is_graph_2(head) => {
                Self::text("a GFA 2 file", "convert it to GFA 1 or FASTA")
            }
            () if starts(b"version https://git-lfs.github.com/spec/") => Self::LFS_POINTER,
            () if documents::has_only_strings(head) => Self {
                has_rows: true,
                ..Self::text(
                    "JSON whose strings are in no object",
                    "save each as a field of an object, and name that with --field",
                )
            },
            () => return None,
        })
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
