//! One query in each of the formats for programs.

use std::fmt::Display;
use std::io::{self, Write};

use lcs_io::Places;
use serde::Serialize;

use super::escape::for_table;
use super::json::JsonOccurrence;
use super::layout::{Format, Layout};
use super::query_result::{Found, QueryResult};
use super::site::{FIELD_HEADER, Site, field_columns, quote, whole_span};
use super::{raw, rows};

const TSV_HEADER: &str = "index\tsize\tlength\tcovered\tfile\trecord\tstart\tend\tstrand\tline\tcolumn\t\
    corpus_file\tcorpus_record\tcorpus_start\tcorpus_end\tcorpus_strand\tcorpus_line\tcorpus_column\ttext";

#[derive(Serialize)]
struct JsonRow<'a> {
    index: usize,
    record: Option<&'a str>,
    size: usize,
    length: u64,
    covered: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    spans: Option<Vec<[u64; 2]>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    counts: Option<&'a [u64]>,
    text: Option<String>,
    mismatches: &'a [u64],
    occurrences: Vec<JsonOccurrence<'a>>,
}

pub(super) fn write_tsv_header(layout: Layout, out: &mut impl Write) -> io::Result<()> {
    let ours = if layout.has_fields { FIELD_HEADER } else { "" };
    let counts = if layout.question.whole { "\tcounts" } else { "" };
    writeln!(out, "{TSV_HEADER}\tmismatches{counts}{ours}{}", ours.replace('\t', "\tcorpus_"))
}

pub(super) fn write(
    result: &QueryResult<'_>,
    layout: Layout,
    places: &mut Places<'_>,
    out: &mut impl Write,
) -> io::Result<()> {
    let (index, size, length) = (result.index, result.size(), result.length);
    let range = result.found.as_ref().map_or(0..0, |found| found.range.clone());
    let mismatches = result.found.as_ref().map_or(&[][..], |found| found.mismatches);
    let text = || {
        result
            .found
            .as_ref()
            .and_then(|_| quote(result.record, range.clone(), layout.detail.max_quoted))
    };
    let (ours, is_divided) = (result.site(places, range.clone()), result.held.is_divided());
    match (layout.format, &result.found) {
        (Format::Json, found) => {
            let sites = found.as_ref().map(|found| [ours, found.site.clone()]);
            let occurrences = sites.into_iter().flatten().map(Into::into).collect();
            let json = JsonRow {
                index,
                record: result.record.name(),
                size,
                length,
                covered: result.covered,
                spans: result
                    .spans
                    .map(|spans| spans.iter().map(|at| whole_span(result.held, at)).collect()),
                counts: result.counts.as_deref(),
                text: text(),
                mismatches,
                occurrences,
            };
            out.write_all(if index > 0 { b"," } else { b"" })?;
            Ok(serde_json::to_writer(out, &json)?)
        }
        (Format::Tsv, found) => {
            let covered = result.covered.map_or(String::new(), |covered| covered.to_string());
            write!(out, "{index}\t{size}\t{length}\t{covered}\t{}\t", ours.fields())?;
            match found {
                Some(found) => write!(out, "{}", found.site.fields())?,
                None => out.write_all(&[b'\t'; 6])?,
            }
            let sites = [found.as_ref().map(|_| &ours), found.as_ref().map(|found| &found.site)];
            let [ours, theirs] = sites.map(|site| field_columns(layout, site));
            write!(
                out,
                "\t{}\t{}",
                for_table(&text().unwrap_or_default()),
                rows::list(mismatches)
            )?;
            result.counts.iter().try_for_each(|counts| write!(out, "\t{}", rows::list(counts)))?;
            writeln!(out, "{ours}{theirs}")
        }
        (Format::Paf, Some(found)) => {
            write_paf((&ours, size), found, found.record_len.get(), is_divided, out)
        }
        (Format::Bed, Some(found)) => write_bed(&ours, found, is_divided, out),
        (Format::Raw, _) => {
            raw::write_letters(result.record, range, out).and_then(|()| writeln!(out))
        }
        (Format::Fasta, Some(_)) => raw::write_fasta(result.record, &ours, is_divided, out),
        (Format::Human | Format::Html, _) | (Format::Paf | Format::Bed | Format::Fasta, None) => {
            Ok(())
        }
    }
}

/// The query has this `size`, and the record of the corpus this `len`.
pub(super) fn write_paf(
    (ours, size): (&Site<'_>, usize),
    Found { range, mismatches, site, .. }: &Found<'_>,
    len: impl Display,
    is_divided: bool,
    out: &mut impl Write,
) -> io::Result<()> {
    let ([start, end], name) = (ours.positions(), ours.record_word(is_divided));
    write!(out, "{name}\t{size}\t{start}\t{end}\t{}\t", site.sign())?;
    let ([start, end], name) = (site.positions(), site.record_word(is_divided));
    write!(out, "{name}\t{len}\t{start}\t{end}\t")?;
    rows::end_paf_row(range.len() as u64, mismatches.len() as u64, out)
}

pub(super) fn write_bed(
    ours: &Site<'_>,
    Found { site, .. }: &Found<'_>,
    is_divided: bool,
    out: &mut impl Write,
) -> io::Result<()> {
    let [ours, theirs] = [ours, site].map(|site| site.record_word(is_divided));
    let [start, end] = site.positions();
    writeln!(out, "{theirs}\t{start}\t{end}\t{ours}\t0\t{}", site.sign())
}
