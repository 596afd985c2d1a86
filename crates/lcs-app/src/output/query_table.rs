//! The results of all queries: their totals, and a row for each, which waits until the last is known.

use std::io::{self, Write};

use lcs_io::{Corpus, Kind};
use lcs_runtime::workers::Workers;

use super::histogram::Histogram;
use super::html::QueryPage;
use super::human::{Style, Summary};
use super::layout::{Format, Layout};
use super::query_result::QueryResult;
use super::spool::Spool;
use super::totals::{Totals, kind_after};
use super::{json, parallel, plot, query_rows};

#[derive(Debug)]
pub(crate) struct QueryTable {
    layout: Layout,
    kind: Kind,
    longest: u64,
    scores: Histogram,
    summary: Summary,
    page: QueryPage,
    rows: Spool,
}

impl QueryTable {
    /// Rows beyond `room` bytes wait in a temporary file.
    pub(crate) fn new(layout: Layout, room: usize) -> Self {
        let rows = Spool::new(room);
        Self {
            layout,
            kind: Kind::Text,
            longest: 0,
            scores: Histogram::new(layout.question.whole),
            summary: Summary::default(),
            page: QueryPage::default(),
            rows,
        }
    }

    /// How many of the longest matches it shows with their places.
    pub(crate) fn placed(&self) -> usize {
        let Layout { format, question, .. } = self.layout;
        match format {
            Format::Human if !question.whole => Summary::SHOWN,
            Format::Html if !question.whole => QueryPage::SHOWN,
            _ => usize::MAX,
        }
    }

    /// Adds the `result` of each of the `count` queries that are `held`.
    pub(crate) fn add<'a>(
        &mut self,
        held: &'a Corpus,
        count: usize,
        result: impl Fn(usize) -> QueryResult<'a> + Sync,
    ) -> io::Result<()> {
        let (layout, mut places) = (self.layout, held.places());
        self.kind = kind_after(self.kind, held.kind());
        self.scores.extend((0..count).map(&result).map(|result| {
            match layout.format {
                Format::Human => self.summary.add(&result, &mut places),
                Format::Html => self.page.add(&result, &mut places),
                _ => {}
            }
            self.longest = self.longest.max(result.length);
            result.score()
        }));
        if matches!(layout.format, Format::Human | Format::Html) {
            return Ok(());
        }
        let write =
            |places: &mut _, row, out: &mut _| query_rows::write(&result(row), layout, places, out);
        let rows = (0..count).map(|row| (row, 0));
        parallel::write_rows(Workers::Pool, rows, || held.places(), write, self.rows.writer())
    }

    pub(crate) fn kind(&self) -> Kind {
        self.kind
    }

    pub(crate) fn longest(&self) -> u64 {
        self.longest
    }

    pub(crate) fn write(
        &self,
        totals: &Totals,
        style: Style,
        out: &mut impl Write,
    ) -> io::Result<()> {
        match self.layout.format {
            Format::Human => {
                return self.summary.write(
                    self.kind,
                    &self.scores,
                    (totals, self.layout.is_copied),
                    style,
                    out,
                );
            }
            Format::Json => {
                json::open(self.kind, totals, out).and_then(|()| write!(out, r#""records":["#))?
            }
            Format::Tsv => query_rows::write_tsv_header(self.layout, out)?,
            Format::Html => return self.page.write(self.kind, totals, out),
            _ => {}
        }
        self.rows.copy_to(out)?;
        if self.layout.format == Format::Json {
            writeln!(out, r#"],"length":{}}}"#, self.longest())?;
        }
        Ok(())
    }

    pub(crate) fn plot(&self) -> String {
        plot::draw_bars(&self.scores)
    }
}
