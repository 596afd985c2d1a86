//! Every match of the queries. The list may be larger than memory, so its rows are made as the corpus passes.

use std::io::{self, Write};

use lcs_io::{Corpus, Kind, Places, Record};
use lcs_runtime::workers::Workers;

use super::human::{self, Style};
use super::layout::{Format, Layout};
use super::query_result::{Found, RecordLen, site_in_query};
use super::rows::{self, Described};
use super::site::{quote, whole_len};
use super::spool::Spool;
use super::totals::{Totals, kind_after};
use super::{json, parallel, query_rows, raw};

/// Stands for a length that is not known yet. Names have their control characters escaped.
const GAP: u8 = 0;

/// A query's number, and its record that has a match.
type Query<'a> = (usize, Record<'a>);

#[derive(Debug)]
pub(crate) struct HitTable {
    layout: Layout,
    pub(crate) kind: Kind,
    pub(crate) longest: u64,
    hits: u64,
    /// All queries, and those that have a match.
    queries: [usize; 2],
    rows: Spool,
    /// PAF states the length of a record, which may go on for long after a match. These fill so many gaps each.
    open_records: Vec<(RecordLen, usize)>,
}

impl HitTable {
    /// Rows beyond `room` bytes wait in a temporary file.
    pub(crate) fn new(layout: Layout, room: usize) -> Self {
        let (rows, open_records) = (Spool::new(room), Vec::new());
        Self { layout, kind: Kind::Text, longest: 0, hits: 0, queries: [0; 2], rows, open_records }
    }

    /// Adds `hits` of the queries that are `held`. All their records in the corpus but the last have ended.
    pub(crate) fn add(
        &mut self,
        held: &Corpus,
        hits: Vec<(Query<'_>, Found<'_>)>,
    ) -> io::Result<()> {
        let Some(last) = hits.last().map(|hit| hit.1.record_len) else { return Ok(()) };
        let (layout, is_divided, first) = (self.layout, held.is_divided(), self.hits + 1);
        if layout.format == Format::Paf {
            self.open_records
                .push((last.clone(), hits.iter().filter(|hit| hit.1.record_len.is(last)).count()));
        }
        self.hits += hits.len() as u64;
        self.longest = hits.iter().map(|hit| hit.1.range.len() as u64).fold(self.longest, u64::max);
        let write = |places: &mut Places<'_>,
                     (number, ((index, record), found)): (u64, (Query<'_>, Found<'_>)),
                     out: &mut Vec<u8>| {
            let ours = site_in_query(held, places, record, found.range.clone());
            let query = (&ours, whole_len(record));
            match layout.format {
                Format::Human => human::write_hit((held.kind(), record), &ours, &found, out),
                Format::Json | Format::Tsv => {
                    let text = quote(record, found.range, layout.detail.max_quoted);
                    let (mismatches, sites) = (found.mismatches, vec![ours, found.site]);
                    Described { number, index: Some(index), text, mismatches, sites, source: None }
                        .write(layout, out)
                }
                Format::Paf if found.record_len.is(last) => {
                    query_rows::write_paf(query, &found, char::from(GAP), is_divided, out)
                }
                Format::Paf => {
                    query_rows::write_paf(query, &found, found.record_len.get(), is_divided, out)
                }
                Format::Bed => query_rows::write_bed(&ours, &found, is_divided, out),
                Format::Fasta => raw::write_fasta(record, &ours, is_divided, out),
                Format::Html => unreachable!("a request for that is refused"),
                Format::Raw => {
                    raw::write_letters(record, found.range, out).and_then(|()| writeln!(out))
                }
            }
        };
        let rows =
            (first..).zip(hits).map(|row| (row.1.1.range.len(), row)).map(|(len, row)| (row, len));
        parallel::write_rows(Workers::Pool, rows, || held.places(), write, self.rows.writer())
    }

    /// Of the `queries` that were `held`, so many have `matched`.
    pub(crate) fn end_part(&mut self, held: &Corpus, queries: usize, matched: usize) {
        self.kind = kind_after(self.kind, held.kind());
        self.queries = [self.queries[0] + queries, self.queries[1] + matched];
    }

    pub(crate) fn write(
        &self,
        totals: &Totals,
        style: Style,
        out: &mut impl Write,
    ) -> io::Result<()> {
        let Self { kind, longest, hits, queries: [all, matched], .. } = *self;
        let (records, searched) =
            (if all == 1 { "record" } else { "records" }, totals.searched.unwrap_or_default());
        match self.layout.format {
            Format::Human if hits == 0 => {
                writeln!(out, "no match for {all} {records} ({kind})\n{searched}")?
            }
            Format::Human => {
                let (heading, matches) =
                    (human::heading(style), if hits == 1 { "match" } else { "matches" });
                writeln!(
                    out,
                    "{heading}{hits} {matches}{heading:#} ({kind}) for {matched} of {all} {records}\n{searched}"
                )?;
            }
            Format::Json => {
                json::open(kind, totals, out)?;
                write!(out, r#""length":{longest},"matches":["#)?;
            }
            Format::Tsv => rows::write_tsv_header(self.layout, out)?,
            Format::Paf => {
                let lens = self
                    .open_records
                    .iter()
                    .flat_map(|(len, gaps)| std::iter::repeat_n(len.get(), *gaps));
                return self.rows.copy_to(&mut Filling { out, lens });
            }
            _ => {}
        }
        self.rows.copy_to(out)?;
        if self.layout.format == Format::Json { writeln!(out, "]}}") } else { Ok(()) }
    }
}

/// Writes the next of `lens` in the place of each gap.
struct Filling<W, I> {
    out: W,
    lens: I,
}

impl<W: Write, I: Iterator<Item = u64>> Write for Filling<W, I> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        for (number, part) in bytes.split(|&byte| byte == GAP).enumerate() {
            if number > 0 {
                write!(self.out, "{}", self.lens.next().unwrap_or_default())?;
            }
            self.out.write_all(part)?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
