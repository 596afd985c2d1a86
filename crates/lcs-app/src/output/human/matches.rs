//! A list of matches, for people.

use std::io::{self, Write};

use lcs_io::Kind;

use super::excerpt::{Excerpt, Script};
use super::line::Role;
use super::style::Style;
use crate::output::escape::for_terminal;
use crate::output::findings::Findings;
use crate::output::site::{Site, Whereabouts};

pub(in crate::output) fn write(
    findings: Findings<'_>,
    Style { colour, width }: Style,
    out: &mut impl Write,
) -> io::Result<()> {
    let kind = findings.corpus.kind();
    if findings.length() == 0 {
        return writeln!(out, "no match ({kind})");
    }
    let mut places = findings.corpus.places();
    for (index, found) in findings.matches().enumerate() {
        let (gap, style) = (if index > 0 { "\n" } else { "" }, Role::Heading.style(colour));
        writeln!(
            out,
            "{gap}{style}length {}{style:#} ({kind}){}",
            found.length,
            list_mismatches(&found.mismatches)
        )?;
        let first = &found.occurrences[0];
        let script = Script::of(kind, findings.record(first), first.range());
        for (number, at) in found.occurrences.iter().enumerate() {
            writeln!(out, "  {}", describe(kind, &findings.site(&mut places, at)))?;
            // An exact copy need not be read twice.
            let wrap_at = (number == 0 || !found.mismatches.is_empty()).then_some(width);
            Excerpt::new(script, findings.record(at), at.range(), at.strand).write(
                &found.mismatches,
                colour,
                wrap_at,
                out,
            )?;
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

pub(super) fn describe(kind: Kind, site: &Site<'_>) -> String {
    let mut parts =
        vec![site.file.map_or_else(|| format!("string {}", site.string + 1), str::to_owned)];
    parts.extend(site.name.map(str::to_owned));
    parts.push(format!("[{}, {})", site.span.start, site.span.end));
    if kind == Kind::Dna {
        parts.push(format!("strand {}", site.sign()));
    }
    match &site.whereabouts {
        Whereabouts::Place(place) => {
            parts.push(format!("line {}, column {}", place.line, place.column))
        }
        Whereabouts::Line(line) => parts.push(format!("line {line}")),
        Whereabouts::Record(number) => parts.insert(1, format!("record {number}")),
        Whereabouts::Evident => {}
    }
    for_terminal(&parts.join("  ")).into_owned()
}
