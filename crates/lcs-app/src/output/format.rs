//! The choice among the formats.

use std::io::{self, Write};

use lcs_io::{Corpus, Kind};

use super::findings::Findings;
use super::human::{self, Style};
use super::layout::Format;
use super::totals::Totals;
use super::{json, raw, tables};

/// The kind that an answer names once it holds `part` too. Tokens that have needed the wider one keep it.
pub(super) fn kind_after(so_far: Kind, part: &Corpus) -> Kind {
    if so_far == Kind::U32 { so_far } else { part.kind() }
}

pub(crate) fn write(
    findings: Findings<'_>,
    totals: Totals,
    style: Style,
    out: &mut impl Write,
) -> io::Result<()> {
    match findings.layout.format {
        Format::Human => human::write(findings, style, out),
        Format::Json => json::write(findings, totals, out),
        Format::Tsv => tables::write_tsv(findings, out),
        Format::Paf => tables::write_paf(findings, out),
        Format::Bed => tables::write_bed(findings, out),
        Format::Raw => raw::write(findings, out),
    }
}
