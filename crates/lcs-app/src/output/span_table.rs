//! The spans of a request: their totals, and then a row for each.

use std::io::{self, Write};

use lcs_core::Occurrence;
use lcs_io::{Corpus, Kind};
use lcs_runtime::workers::Workers;

use super::findings::Findings;
use super::human::{self, Style};
use super::layout::{Format, Layout};
use super::plot::Tracks;
use super::rows::{self, Rows, Source};
use super::spool::Spool;
use super::totals::{Totals, kind_after};
use super::{json, parallel};

type Span = (Occurrence, Option<Source>);

#[derive(Debug)]
pub(crate) struct SpanTable {
    layout: Layout,
    sums: Sums,
    rows: Kept,
}

#[derive(Debug)]
enum Kept {
    /// They are made as they are written.
    Held(Box<Findings>),
    /// Their records do not stay, so they are made before the style is known.
    Spooled(Spool),
}

#[derive(Debug)]
struct Sums {
    kind: Kind,
    spans: u64,
    longest: u64,
    /// The letters in spans, and in the records that were asked about.
    covered: u64,
    letters: u64,
    tracks: Option<Tracks>,
}

impl SpanTable {
    /// The spans of `findings`, which are about the first `strings` of their corpus.
    pub(crate) fn held(findings: Findings, strings: usize, has_plot: bool) -> Self {
        let mut sums = Sums::new(has_plot);
        sums.add(&findings.corpus, strings, spans_of(&findings).map(|span| span.0));
        Self { layout: findings.layout, sums, rows: Kept::Held(Box::new(findings)) }
    }

    /// An empty table to [add](SpanTable::add) to. Rows beyond `room` bytes wait in a temporary file.
    pub(crate) fn spooled(layout: Layout, has_plot: bool, room: usize) -> Self {
        Self { layout, sums: Sums::new(has_plot), rows: Kept::Spooled(Spool::new(room)) }
    }

    /// Adds the `spans` of the next batch.
    pub(crate) fn add<I: Iterator<Item = Span>>(
        &mut self,
        batch: &Corpus,
        spans: impl Fn() -> I,
    ) -> io::Result<()> {
        self.add_rows((batch, &[]), self.sums.spans, spans())?;
        self.count(batch, spans().map(|span| span.0));
        Ok(())
    }

    /// One half of that. The batch's records are in these strings, and so many spans of the corpus come `before`.
    pub(crate) fn add_rows(
        &mut self,
        batch: (&Corpus, &[usize]),
        before: u64,
        spans: impl Iterator<Item = Span>,
    ) -> io::Result<()> {
        let Kept::Spooled(spool) = &mut self.rows else { return Ok(()) };
        write_rows(batch, self.layout, Style::default(), before, spans, spool.writer())
    }

    /// The other half.
    pub(crate) fn count(&mut self, batch: &Corpus, spans: impl Iterator<Item = Occurrence>) {
        self.sums.add(batch, 1, spans);
    }

    /// Takes all that has been added to `later`. Neither has a plot.
    pub(crate) fn append(&mut self, later: &mut Self) -> io::Result<()> {
        let (sums, added) = (&mut self.sums, std::mem::replace(&mut later.sums, Sums::new(false)));
        (sums.spans, sums.longest) = (sums.spans + added.spans, sums.longest.max(added.longest));
        (sums.covered, sums.letters) = (sums.covered + added.covered, sums.letters + added.letters);
        sums.kind = if added.letters > 0 { kind_after(sums.kind, added.kind) } else { sums.kind };
        match (&mut self.rows, &mut later.rows) {
            (Kept::Spooled(rows), Kept::Spooled(later)) => rows.append(later),
            _ => Ok(()),
        }
    }

    pub(crate) fn letters(&self) -> u64 {
        self.sums.letters
    }

    pub(crate) fn heap_size(&self) -> usize {
        if let Kept::Held(held) = &self.rows {
            held.corpus.heap_size() + held.corpus.text().len() / 8
        } else {
            0
        }
    }

    pub(crate) fn kind(&self) -> Kind {
        self.sums.kind
    }

    pub(crate) fn longest(&self) -> u64 {
        self.sums.longest
    }

    pub(crate) fn write(
        &self,
        totals: &Totals,
        style: Style,
        out: &mut impl Write,
    ) -> io::Result<()> {
        let Sums { kind, spans, longest, covered, letters, .. } = self.sums;
        match self.layout.format {
            Format::Human if spans == 0 => writeln!(out, "no match ({kind})")?,
            Format::Human => {
                let (heading, share) = (human::heading(style), human::percent(covered, letters));
                let plural = if spans == 1 { "" } else { "s" };
                writeln!(
                    out,
                    "{heading}{spans} span{plural}{heading:#} ({kind}): {covered} of {letters} letters ({share}), longest {longest}"
                )?;
            }
            Format::Json => {
                json::open(kind, totals, out)?;
                write!(out, r#""length":{longest},"covered":{covered},"matches":["#)?;
            }
            Format::Tsv => rows::write_tsv_header(self.layout, out)?,
            _ => {}
        }
        if let Some(searched) = totals.searched.filter(|_| self.layout.format == Format::Human) {
            writeln!(out, "{searched}")?;
        }
        match &self.rows {
            Kept::Held(held) => {
                write_rows((&held.corpus, &[]), self.layout, style, 0, spans_of(held), out)
            }
            Kept::Spooled(spool) => spool.copy_to(out),
        }?;
        if self.layout.format == Format::Json { writeln!(out, "]}}") } else { Ok(()) }
    }

    pub(crate) fn plot(&self) -> String {
        let Sums { kind, spans, covered, letters, ref tracks, .. } = self.sums;
        let title =
            format!("Spans: {spans}, with {} of the letters", human::percent(covered, letters));
        tracks.as_ref().map(|tracks| tracks.draw(&title, kind)).unwrap_or_default()
    }
}

impl Sums {
    fn new(has_plot: bool) -> Self {
        Self {
            kind: Kind::Text,
            spans: 0,
            longest: 0,
            covered: 0,
            letters: 0,
            tracks: has_plot.then(Tracks::default),
        }
    }

    fn add(&mut self, corpus: &Corpus, strings: usize, spans: impl Iterator<Item = Occurrence>) {
        self.kind = kind_after(self.kind, corpus.kind());
        let mut spans = spans.peekable();
        for string in 0..strings {
            for (index, record) in corpus.records(string).enumerate() {
                self.letters += record.len() as u64;
                let mut track = self.tracks.as_mut().map(|tracks| tracks.add_record(record));
                while let Some(at) = spans.next_if(|at| (at.string, at.record) == (string, index)) {
                    let len = at.end - at.start;
                    (self.spans, self.covered, self.longest) =
                        (self.spans + 1, self.covered + len, self.longest.max(len));
                    track.iter_mut().for_each(|track| track.add_span(at.start..at.end));
                }
            }
        }
    }
}

fn spans_of(findings: &Findings) -> impl Iterator<Item = Span> {
    findings.matches().map(|span| (span.occurrences[0], span.source.map(Source::Held)))
}

/// So many spans have come `before` these.
fn write_rows(
    (corpus, strings): (&Corpus, &[usize]),
    layout: Layout,
    style: Style,
    before: u64,
    spans: impl Iterator<Item = Span>,
    out: &mut impl Write,
) -> io::Result<()> {
    let mut spans = (before + 1..).zip(spans).take_while(|_| layout.detail.spans);
    let rows = || Rows::new(corpus, layout, style).in_strings(strings);
    // A span may be too long for a buffer, and only these formats have all of it.
    if matches!(layout.format, Format::Raw | Format::Fasta) {
        let mut rows = rows();
        return spans.try_for_each(|(number, (at, _))| rows.write(number, &[at], &[], None, out));
    }
    let write = |rows: &mut Rows<'_>, (number, (at, source)), out: &mut _| {
        rows.write(number, &[at], &[], source, out)
    };
    let spans = spans.map(|(number, (at, source))| ((number, (at, source)), at.range().len()));
    parallel::write_rows(Workers::for_letters(corpus.text().len()), spans, rows, write, out)
}
