//! The choice among the formats.

use std::io::{self, Write};

use lcs_io::{Corpus, Kind};

use super::findings::Findings;
use super::human::{self, Style};
use super::{json, raw, tables};

/// How a report writes itself.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Each match in its context.
    #[default]
    Human,
    /// One object, for programs.
    Json,
    /// A table with a row for each occurrence.
    Tsv,
    /// Pairwise alignments; the first string is the target and the second the query.
    Paf,
    /// A BED6 row for each occurrence.
    Bed,
    /// The substring and nothing else.
    Raw,
}

/// How much a report says, where the command's choice may not suit a program.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Detail {
    /// The text of a longer match is left out.
    pub max_quoted: usize,
    /// Whether each query has its `spans` in JSON: the start and end of each stretch that is covered.
    pub covered_spans: bool,
}

impl Default for Detail {
    fn default() -> Self {
        Self { max_quoted: 65_536, covered_spans: false }
    }
}

/// The kind that an answer names once it holds `part` too. Tokens that have needed the wider one keep it.
pub(super) fn kind_after(so_far: Kind, part: &Corpus) -> Kind {
    if so_far == Kind::U32 { so_far } else { part.kind() }
}

pub(crate) fn write(
    findings: Findings<'_>,
    masked: Option<u64>,
    format: Format,
    style: Style,
    out: &mut impl Write,
) -> io::Result<()> {
    match format {
        Format::Human => human::write(findings, style, out),
        Format::Json => json::write(findings, masked, out),
        Format::Tsv => tables::write_tsv(findings, out),
        Format::Paf => tables::write_paf(findings, out),
        Format::Bed => tables::write_bed(findings, out),
        Format::Raw => raw::write(findings, out),
    }
}
