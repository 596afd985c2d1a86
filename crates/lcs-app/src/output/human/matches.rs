//! A match, for people.

use std::fmt;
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
    let parts = fmt::from_fn(|f| {
        match site.file {
            Some(file) => f.write_str(&for_terminal(file))?,
            None => write!(f, "string {}", site.string + 1)?,
        }
        match (site.name, site.record_number()) {
            (Some(name), _) => write!(f, "  {}", for_terminal(name))?,
            (None, Some(number)) => write!(f, "  record {number}")?,
            (None, None) => {}
        }
        let [start, end] = site.positions();
        write!(f, "  [{start}, {end})")?;
        if kind == Kind::Dna {
            write!(f, "  strand {}", site.sign())?;
        }
        match (&site.whereabouts, site.line()) {
            (Whereabouts::Place(at), _) => write!(f, "  line {}, column {}", at.line, at.column)?,
            (_, Some(line)) => write!(f, "  line {line}")?,
            (_, None) => {}
        }
        let path = site.in_field().filter(|field| !field.is_only).and_then(|it| it.path.as_deref());
        path.map_or(Ok(()), |path| write!(f, "  {}", for_terminal(path)))
    });
    // There may be millions, and growing each from nothing would take longer than writing it.
    let mut description = String::with_capacity(128);
    _ = fmt::write(&mut description, format_args!("{parts}"));
    description
}
