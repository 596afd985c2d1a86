//! One match in each format. A span is a match with one occurrence.

use std::io::{self, Write};

use lcs_core::Occurrence;
use lcs_io::{Corpus, Kind, Places};
use serde_json::value::RawValue;

use super::escape::for_table;
use super::human::{self, Style};
use super::json::{JsonMatch, JsonOccurrence};
use super::layout::{Format, Layout};
use super::raw;
use super::site::{
    FIELD_HEADER, Site, Whereabouts, field_columns, quote, relative_strand, sides, strand_sign,
    whole_len,
};

const TSV_HEADER: &str =
    "match\tlength\tstring\tfile\trecord\tstart\tend\tstrand\tline\tcolumn\tmismatches\ttext";

pub(super) struct Rows<'a> {
    corpus: &'a Corpus,
    layout: Layout,
    style: Style,
    places: Places<'a>,
    /// In a batch of a corpus: the string that each record would be in if all were held.
    strings: &'a [usize],
    /// The latest records of the strings, by their numbers modulo these places. A long list asks for the same again and again.
    sequences: [Sequence; 2],
}

/// A record as BED and PAF know it.
#[derive(Default)]
struct Sequence {
    string_and_record: Option<(usize, usize)>,
    name: String,
    len: usize,
    /// For a string of a document, the letters of those before it.
    before: u64,
}

/// The earliest other place of a span's first window.
pub(crate) enum Source {
    Held(Occurrence),
    /// By [`Site::into_source`], since its record does not stay.
    Written(String),
}

impl Site<'_> {
    /// What the row of a span says of it, if it is the source.
    pub(crate) fn into_source(self, kind: Kind, layout: Layout) -> String {
        match layout.format {
            Format::Json => serde_json::to_string(&JsonOccurrence::from(self)).unwrap_or_default(),
            Format::Tsv => format!(
                "\t{}\t{}{}",
                self.string,
                self.fields(),
                field_columns(layout, Some(&self))
            ),
            _ => human::describe(kind, &self),
        }
    }
}

/// A match with all that JSON and TSV say of it.
pub(super) struct Described<'a> {
    pub(super) number: u64,
    /// That of its query, if it has one.
    pub(super) index: Option<usize>,
    pub(super) text: Option<String>,
    pub(super) mismatches: &'a [u64],
    pub(super) sites: Vec<Site<'a>>,
    pub(super) source: Option<String>,
}

/// Spans also have the columns by which a passage is cut out of its file, and those of their sources.
pub(super) fn write_tsv_header(layout: Layout, out: &mut impl Write) -> io::Result<()> {
    let fields = if layout.has_fields { FIELD_HEADER } else { "" };
    if !layout.question.spans {
        return writeln!(out, "{TSV_HEADER}{fields}");
    }
    let source = format!("\tstring\tfile\trecord\tstart\tend\tstrand\tline\tcolumn{fields}");
    writeln!(out, "{TSV_HEADER}\tbyte_start\tbyte_end{fields}{}", source.replace('\t', "\tsource_"))
}

/// For a table. A comma or a point would make a spreadsheet read several numbers as one.
pub(super) fn list(numbers: &[u64]) -> String {
    Vec::from_iter(numbers.iter().map(u64::to_string)).join(";")
}

impl Described<'_> {
    /// As JSON or else as TSV.
    pub(super) fn write(self, layout: Layout, out: &mut impl Write) -> io::Result<()> {
        let Self { number, index, text, mismatches, sites, source } = self;
        let length = sites[0].span.end - sites[0].span.start;
        if layout.format == Format::Json {
            out.write_all(if number > 1 { b"," } else { b"" })?;
            let (occurrences, source) = (
                sites.into_iter().map(Into::into).collect(),
                source.map(RawValue::from_string).transpose()?,
            );
            return Ok(serde_json::to_writer(
                out,
                &JsonMatch { index, length, text, mismatches, occurrences, source },
            )?);
        }
        let (mismatches, text) = (list(mismatches), for_table(text.as_deref().unwrap_or_default()));
        sites.iter().try_for_each(|site| {
            write!(
                out,
                "{number}\t{length}\t{}\t{}\t{mismatches}\t{text}",
                site.string,
                site.fields()
            )?;
            match &site.whereabouts {
                _ if !layout.question.spans => {}
                Whereabouts::Place(at) => write!(out, "\t{}\t{}", at.bytes.start, at.bytes.end)?,
                _ => write!(out, "\t\t")?,
            }
            write!(out, "{}", field_columns(layout, Some(site)))?;
            writeln!(out, "{}", source.as_deref().unwrap_or_default())
        })
    }
}

/// What follows the two places.
pub(super) fn end_paf_row(length: u64, mismatches: u64, out: &mut impl Write) -> io::Result<()> {
    let equal = length - mismatches;
    writeln!(out, "{equal}\t{length}\t255\tNM:i:{mismatches}\ttp:A:P\tcg:Z:{length}M")
}

impl<'a> Rows<'a> {
    pub(super) fn new(corpus: &'a Corpus, layout: Layout, style: Style) -> Self {
        Self {
            corpus,
            layout,
            style,
            places: corpus.places(),
            strings: &[],
            sequences: Default::default(),
        }
    }

    pub(super) fn in_strings(self, strings: &'a [usize]) -> Self {
        Self { strings, ..self }
    }

    /// Matches are numbered from 1.
    pub(super) fn write(
        &mut self,
        number: u64,
        occurrences: &[Occurrence],
        mismatches: &[u64],
        source: Option<Source>,
        out: &mut impl Write,
    ) -> io::Result<()> {
        let (corpus, layout, first) = (self.corpus, self.layout, occurrences[0]);
        let (record, places) = (corpus.record(first.string, first.record), &mut self.places);
        let source = source.map(|source| match source {
            Source::Held(at) => Site::of(corpus, places, &at).into_source(corpus.kind(), layout),
            Source::Written(source) => source,
        });
        match layout.format {
            Format::Human => {
                out.write_all(if number > 1 || layout.question.spans { b"\n" } else { b"" })?;
                human::write_match(corpus, places, occurrences, mismatches, self.style, out)?;
                source.map_or(Ok(()), |source| writeln!(out, "  starts as {source}"))
            }
            Format::Json | Format::Tsv => {
                let text = quote(record, first.range(), layout.detail.max_quoted);
                let string =
                    |at: &Occurrence| self.strings.get(at.record).copied().unwrap_or(at.string);
                let sites = occurrences
                    .iter()
                    .map(|at| Site { string: string(at), ..Site::of(corpus, places, at) })
                    .collect();
                Described { number, index: None, text, mismatches, sites, source }
                    .write(layout, out)
            }
            Format::Bed => occurrences.iter().try_for_each(|at| {
                let (Sequence { name, before, .. }, strand) =
                    (self.sequence(at), strand_sign(at.strand));
                writeln!(
                    out,
                    "{name}\t{}\t{}\tmatch{number}\t0\t{strand}",
                    before + at.start,
                    before + at.end
                )
            }),
            Format::Paf => self.write_paf(occurrences, mismatches.len() as u64, out),
            Format::Fasta => raw::write_fasta(
                record,
                &Site::of(corpus, places, &first),
                corpus.is_divided(),
                out,
            ),
            Format::Html => unreachable!("a page is not made of rows"),
            Format::Raw => {
                raw::write_letters(record, first.range(), out).and_then(|()| writeln!(out))
            }
        }
    }

    fn write_paf(
        &mut self,
        occurrences: &[Occurrence],
        mismatches: u64,
        out: &mut impl Write,
    ) -> io::Result<()> {
        let [targets, queries] = sides(occurrences, self.layout.question.repeat);
        let mut write_place = |out: &mut dyn Write, at: &Occurrence| {
            let Sequence { name, len, before, .. } = self.sequence(at);
            write!(out, "{name}\t{len}\t{}\t{}\t", before + at.start, before + at.end)
        };
        // A palindrome is at one place on both strands, and turning both sides gives no new pair.
        let places =
            targets.chunk_by(|a, b| (a.string, a.record, a.start) == (b.string, b.record, b.start));
        for target in places.map(|both| &both[0]) {
            for query in queries.iter().filter(|&query| target < query) {
                write_place(out, query)?;
                write!(out, "{}\t", strand_sign(relative_strand(target, query)))?;
                write_place(out, target)?;
                end_paf_row(target.end - target.start, mismatches, out)?;
            }
        }
        Ok(())
    }

    fn sequence(&mut self, at: &Occurrence) -> &Sequence {
        let (latest, string_and_record) =
            (&mut self.sequences[at.string % self.sequences.len()], Some((at.string, at.record)));
        if latest.string_and_record != string_and_record {
            let site = Site::of(self.corpus, &mut self.places, at);
            *latest = Sequence {
                string_and_record,
                name: site.record_word(self.corpus.is_divided()),
                len: whole_len(self.corpus.record(at.string, at.record)),
                before: site.positions()[0] - at.start,
            };
        }
        latest
    }
}
