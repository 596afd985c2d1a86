//! A match, for people.

use std::io::{self, Write};

use lcs_core::{Occurrence, Strand};
use lcs_io::{Corpus, Kind, Places, Record};

use super::excerpt::{Excerpt, Script};
use super::phrases::heading;
use super::style::Style;
use crate::output::escape::for_terminal;
use crate::output::query_result::Found;
use crate::output::site::{Site, Whereabouts};

pub(in crate::output) fn write_match(
    corpus: &Corpus,
    places: &mut Places<'_>,
    occurrences: &[Occurrence],
    mismatches: &[u64],
    style: Style,
    out: &mut impl Write,
) -> io::Result<()> {
    let (kind, first, heading) = (corpus.kind(), occurrences[0], heading(style));
    writeln!(
        out,
        "{heading}length {}{heading:#} ({kind}){}",
        first.range().len(),
        list_mismatches(mismatches)
    )?;
    let script = Script::of(kind, corpus.record(first.string, first.record), first.range());
    for (number, at) in occurrences.iter().enumerate() {
        writeln!(out, "  {}", describe(kind, &Site::of(corpus, places, at)))?;
        // An exact copy need not be read twice. A span gets one line too: there may be millions.
        let is_read = occurrences.len() > 1 && (number == 0 || !mismatches.is_empty());
        let wrap_at = is_read.then_some(style.width);
        let excerpt =
            Excerpt::new(script, corpus.record(at.string, at.record), at.range(), at.strand);
        excerpt.write(mismatches, style.colour, wrap_at, out)?;
    }
    Ok(())
}

/// A match of a query, which is `ours` of `record`. The letters of the corpus are gone by now.
pub(in crate::output) fn write_hit(
    (kind, record): (Kind, Record<'_>),
    ours: &Site<'_>,
    Found { range, mismatches, site, .. }: &Found<'_>,
    out: &mut impl Write,
) -> io::Result<()> {
    let [ours, theirs] = [ours, site].map(|site| describe(kind, site));
    writeln!(out, "\nlength {}{}\n  {ours}\n  {theirs}", range.len(), list_mismatches(mismatches))?;
    let script = Script::of(kind, record, range.clone());
    Excerpt::new(script, record, range.clone(), Strand::Forward).write(mismatches, false, None, out)
}

pub(super) fn list_mismatches(offsets: &[u64]) -> String {
    let list = offsets.iter().map(u64::to_string).collect::<Vec<_>>().join(", ");
    match offsets.len() {
        0 => String::new(),
        1 => format!(", 1 mismatch at offset {list}"),
        count => format!(", {count} mismatches at offsets {list}"),
    }
}

pub(in crate::output) fn describe(kind: Kind, site: &Site<'_>) -> String {
    let mut parts = Vec::with_capacity(4);
    parts.push(site.file.map_or_else(|| format!("string {}", site.string + 1), str::to_owned));
    parts.extend(
        site.name
            .map(str::to_owned)
            .or(site.record_number().map(|number| format!("record {number}"))),
    );
    let [start, end] = site.positions();
    parts.push(format!("[{start}, {end})"));
    if kind == Kind::Dna {
        parts.push(format!("strand {}", site.sign()));
    }
    parts.extend(site.line().map(|line| match &site.whereabouts {
        Whereabouts::Place(place) => format!("line {line}, column {}", place.column),
        _ => format!("line {line}"),
    }));
    parts.extend(
        site.in_field().filter(|field| !field.is_only).and_then(|field| field.path.clone()),
    );
    for_terminal(&parts.join("  ")).into_owned()
}
