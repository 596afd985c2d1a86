//! Spans in each format. Each is a match with one occurrence.

use std::io::{self, Write};

use lcs_core::Occurrence;
use lcs_io::{Corpus, Places};
use lcs_runtime::workers::Workers;

use super::escape::for_table;
use super::findings::quote;
use super::human::{self, Style};
use super::json::JsonMatch;
use super::layout::{Format, Layout};
use super::site::{FIELD_HEADER, Site, Whereabouts, field_columns};
use super::{raw, tables};

/// A thread writes spans of this weight at a time: their letters, and as many for each as its row costs.
const TASK_WEIGHT: usize = 1 << 18;
const ROW_WEIGHT: usize = 256;

#[derive(Clone, Copy)]
pub(super) struct SpanRows<'a> {
    pub(super) corpus: &'a Corpus,
    pub(super) layout: Layout,
    pub(super) style: Style,
}

/// The columns of matches, and then those by which a passage is cut out of its file.
pub(super) fn write_tsv_header(layout: Layout, out: &mut impl Write) -> io::Result<()> {
    let fields = if layout.has_fields { FIELD_HEADER } else { "" };
    writeln!(out, "{}\tbyte_start\tbyte_end{fields}", tables::TSV_HEADER)
}

impl SpanRows<'_> {
    /// So many spans have come `before` these.
    pub(super) fn write(
        self,
        before: u64,
        spans: impl Iterator<Item = Occurrence>,
        out: &mut impl Write,
    ) -> io::Result<()> {
        let mut spans = (before + 1..).zip(spans).peekable();
        // A span may be too long for a buffer, and only this format has all of it.
        if self.layout.format == Format::Raw {
            let places = &mut self.corpus.places();
            return spans.try_for_each(|(number, at)| self.write_one(number, at, places, out));
        }
        let workers = Workers::for_letters(self.corpus.text().len());
        let mut writers =
            Vec::from_iter((0..workers.count()).map(|_| (self.corpus.places(), Vec::new())));
        while spans.peek().is_some() {
            let mut next_task = || {
                let mut weight = 0;
                Vec::from_iter(std::iter::from_fn(|| {
                    let span = spans.next_if(|_| weight < TASK_WEIGHT)?;
                    weight += ROW_WEIGHT + span.1.range().len();
                    Some(span)
                }))
            };
            let tasks = writers.iter_mut().map(|writer| (writer, next_task())).collect();
            let written = workers.map(tasks, |((places, buffer), task)| {
                buffer.clear();
                task.into_iter()
                    .try_for_each(|(number, at)| self.write_one(number, at, places, buffer))
                    .map(|()| &*buffer)
            });
            written.into_iter().try_for_each(|buffer| out.write_all(buffer?))?;
        }
        Ok(())
    }

    fn write_one(
        self,
        number: u64,
        at: Occurrence,
        places: &mut Places<'_>,
        out: &mut impl Write,
    ) -> io::Result<()> {
        let (record, length) = (self.corpus.record(at.string, at.record), at.end - at.start);
        match self.layout.format {
            Format::Human => {
                writeln!(out)?;
                human::write_match(self.corpus, places, &[at], &[], self.style, out)
            }
            Format::Json => {
                out.write_all(if number > 1 { b"," } else { b"" })?;
                let occurrences = vec![Site::of(self.corpus, places, &at).into()];
                Ok(serde_json::to_writer(
                    out,
                    &JsonMatch {
                        length,
                        text: quote(record, at.range(), self.layout.detail.max_quoted),
                        mismatches: &[],
                        occurrences,
                    },
                )?)
            }
            Format::Tsv => {
                let (site, text) = (
                    Site::of(self.corpus, places, &at),
                    quote(record, at.range(), self.layout.detail.max_quoted).unwrap_or_default(),
                );
                write!(
                    out,
                    "{number}\t{length}\t{}\t{}\t\t{}\t",
                    at.string,
                    site.fields(),
                    for_table(&text)
                )?;
                match &site.whereabouts {
                    Whereabouts::Place(place) => {
                        write!(out, "{}\t{}", place.bytes.start, place.bytes.end)?
                    }
                    _ => write!(out, "\t")?,
                }
                writeln!(out, "{}", field_columns(self.layout, Some(&site)))
            }
            Format::Bed | Format::Paf => {
                let site = Site::of(self.corpus, places, &at);
                let (name, [start, end]) =
                    (site.record_word(self.corpus.is_divided()), site.positions());
                writeln!(out, "{name}\t{start}\t{end}\tmatch{number}\t0\t+")
            }
            Format::Raw => raw::write_letters(record, at.range(), out).and_then(|()| writeln!(out)),
        }
    }
}
