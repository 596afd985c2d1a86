//! The `human` format: where each match is, and how it looks in its context.

mod excerpt;

use std::io::{self, Write};

use anstyle::{AnsiColor, Style};
use lcs_core::Occurrence;
use lcs_io::{Kind, Places};

use self::excerpt::Excerpt;
use super::escape::for_terminal;
use super::{Report, strand_sign};

#[derive(Clone, Copy, Default)]
struct Palette {
    heading: Style,
    context: Style,
    matched: Style,
    mismatch: Style,
}

const COLOURS: Palette = Palette {
    heading: Style::new().bold(),
    context: Style::new().dimmed(),
    matched: AnsiColor::Green.on_default(),
    mismatch: AnsiColor::Red.on_default().bold(),
};

pub(super) fn write(report: Report<'_>, colour: bool, out: &mut impl Write) -> io::Result<()> {
    let kind = report.corpus.kind();
    if report.answer.matches.is_empty() {
        return writeln!(out, "no match ({kind})");
    }
    let palette = if colour { COLOURS } else { Palette::default() };
    let mut places = report.corpus.places();
    for (index, found) in report.answer.matches.iter().enumerate() {
        let (gap, style) = (if index > 0 { "\n" } else { "" }, palette.heading);
        writeln!(
            out,
            "{gap}{style}length {}{style:#} ({kind}){}",
            found.length,
            list_mismatches(&found.mismatches)
        )?;
        for occurrence in &found.occurrences {
            writeln!(out, "  {}", for_terminal(&describe(report, &mut places, occurrence)))?;
            Excerpt::new(report, occurrence, palette).write(found, out)?;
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

fn describe(report: Report<'_>, places: &mut Places<'_>, at: &Occurrence) -> String {
    let record = report.record(at);
    let mut parts =
        vec![record.file().map_or_else(|| format!("string {}", at.string + 1), str::to_owned)];
    parts.extend(record.name().map(str::to_owned));
    parts.push(format!("[{}, {})", at.start, at.end));
    if report.corpus.kind() == Kind::Dna {
        parts.push(format!("strand {}", strand_sign(at.strand)));
    }
    parts.extend(
        places
            .of(record, at.range())
            .map(|place| format!("line {}, column {}", place.line, place.column)),
    );
    parts.join("  ")
}
