//! The results of all queries: their totals, and a row for each, which waits until the last is known.

use std::io::{self, Write};

use lcs_core::BestMatches;
use lcs_core::packed_text::workers::Workers;
use lcs_io::{Corpus, Kind};

use super::format::{Format, kind_after};
use super::histogram::Histogram;
use super::human::{Style, Summary};
use super::query_result::QueryResult;
use super::spool::Spool;
use super::{json, plot, query_rows};

/// A thread writes this many rows at a time.
const ROWS_PER_TASK: usize = 4096;

#[derive(Debug)]
pub(crate) struct QueryTable {
    format: Format,
    kind: Kind,
    lengths: Histogram,
    summary: Summary,
    rows: Spool,
}

impl QueryTable {
    /// Rows beyond `room` bytes wait in a temporary file.
    pub(crate) fn new(format: Format, room: usize) -> Self {
        let rows = Spool::new(room);
        Self {
            format,
            kind: Kind::Text,
            lengths: Histogram::default(),
            summary: Summary::default(),
            rows,
        }
    }

    /// How many of the longest matches it shows with their places.
    pub(crate) fn placed(&self) -> usize {
        if self.format == Format::Human { Summary::SHOWN } else { usize::MAX }
    }

    /// Adds the `result` of each record that is `held`. The totals need only their `matches`.
    pub(crate) fn add<'a>(
        &mut self,
        held: &'a Corpus,
        matches: &BestMatches,
        result: impl Fn(usize) -> QueryResult<'a> + Sync,
    ) -> io::Result<()> {
        let (count, format) = (held.records(0).len(), self.format);
        self.kind = kind_after(self.kind, held);
        let lengths = matches.matches().iter().map(|found| found.map_or(0, |found| found.length));
        self.lengths.extend(lengths.clone());
        if format == Format::Human {
            let mut places = held.places();
            for (index, (record, length)) in held.records(0).zip(lengths).enumerate() {
                self.summary.count(record.len(), matches.covered(index));
                if self.summary.would_show(length) {
                    self.summary.show(&result(index), &mut places);
                }
            }
            return Ok(());
        }
        let (workers, rows) = (Workers::Pool, self.rows.writer());
        let mut writers = Vec::from_iter((0..workers.count()).map(|_| (held.places(), Vec::new())));
        for first in (0..count).step_by(ROWS_PER_TASK * writers.len()) {
            let tasks = writers.iter_mut().zip((first..count).step_by(ROWS_PER_TASK));
            let written = workers.map(tasks.collect(), |((places, buffer), first)| {
                buffer.clear();
                let mut records = first..count.min(first + ROWS_PER_TASK);
                records
                    .try_for_each(|record| {
                        query_rows::write(&result(record), format, places, buffer)
                    })
                    .map(|()| &*buffer)
            });
            written.into_iter().try_for_each(|buffer| rows.write_all(buffer?))?;
        }
        Ok(())
    }

    pub(crate) fn kind(&self) -> Kind {
        self.kind
    }

    pub(crate) fn longest(&self) -> u64 {
        self.lengths.longest()
    }

    pub(crate) fn write(
        &self,
        masked: Option<u64>,
        style: Style,
        out: &mut impl Write,
    ) -> io::Result<()> {
        match self.format {
            Format::Human => return self.summary.write(self.kind, &self.lengths, style, out),
            Format::Json => {
                json::open(self.kind, masked, out).and_then(|()| write!(out, r#""records":["#))?
            }
            Format::Tsv => writeln!(out, "{}", query_rows::TSV_HEADER)?,
            Format::Paf | Format::Bed | Format::Raw => {}
        }
        self.rows.copy_to(out)?;
        if self.format == Format::Json {
            writeln!(out, r#"],"length":{}}}"#, self.longest())?;
        }
        Ok(())
    }

    pub(crate) fn plot(&self) -> String {
        plot::draw_bars(&self.lengths)
    }
}
