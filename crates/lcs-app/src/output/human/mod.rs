//! The `human` format: where each match is, and how it looks in its context.

mod excerpt;
mod line;

use std::io::{self, Write};

use lcs_core::Occurrence;
use lcs_io::{Kind, Places};

use self::excerpt::Excerpt;
use self::line::Palette;
use super::escape::for_terminal;
use super::findings::{Findings, Whereabouts, strand_sign};

/// How the human format looks.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Style {
    /// Whether it has colours, as ANSI codes. By default it has none.
    pub colour: bool,
    /// The columns at which a passage of text is wrapped; 80 by default.
    pub width: usize,
}

impl Default for Style {
    fn default() -> Self {
        Self { colour: false, width: 80 }
    }
}

pub(super) fn write(
    findings: Findings<'_>,
    Style { colour, width }: Style,
    out: &mut impl Write,
) -> io::Result<()> {
    let kind = findings.corpus.kind();
    if findings.length() == 0 {
        return writeln!(out, "no match ({kind})");
    }
    let palette = if colour { Palette::COLOURS } else { Palette::default() };
    let mut places = findings.corpus.places();
    for (index, found) in findings.matches().enumerate() {
        let (gap, style) = (if index > 0 { "\n" } else { "" }, palette.heading);
        writeln!(
            out,
            "{gap}{style}length {}{style:#} ({kind}){}",
            found.length,
            list_mismatches(&found.mismatches)
        )?;
        for (number, occurrence) in found.occurrences.iter().enumerate() {
            writeln!(out, "  {}", for_terminal(&describe(findings, &mut places, occurrence)))?;
            // An exact copy need not be read twice.
            let wrap_at = (number == 0 || !found.mismatches.is_empty()).then_some(width);
            Excerpt::new(findings, &found, occurrence).write(&found, palette, wrap_at, out)?;
        }
    }
    Ok(())
}

fn list_mismatches(offsets: &[u64]) -> String {
    let list = offsets.iter().map(u64::to_string).collect::<Vec<_>>().join(", ");
    match offsets.len() {
        0 => String::new(),
        1 => format!(", 1 mismatch at offset {list}"),
        count => format!(", {count} mismatches at offsets {list}"),
    }
}

fn describe(findings: Findings<'_>, places: &mut Places<'_>, at: &Occurrence) -> String {
    let record = findings.record(at);
    let mut parts =
        vec![record.file().map_or_else(|| format!("string {}", at.string + 1), str::to_owned)];
    parts.extend(record.name().map(str::to_owned));
    parts.push(format!("[{}, {})", at.start, at.end));
    if findings.corpus.kind() == Kind::Dna {
        parts.push(format!("strand {}", strand_sign(at.strand)));
    }
    match findings.whereabouts(places, at) {
        Whereabouts::Place(place) => {
            parts.push(format!("line {}, column {}", place.line, place.column))
        }
        Whereabouts::Line(line) => parts.push(format!("line {line}")),
        Whereabouts::Record(number) => parts.insert(1, format!("record {number}")),
        Whereabouts::Evident => {}
    }
    parts.join("  ")
}
