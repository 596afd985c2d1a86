//! One query in each of the formats for programs.

use std::io::{self, Write};

use lcs_io::Places;
use serde::Serialize;

use super::escape::for_table;
use super::findings::quote;
use super::format::Format;
use super::json::JsonOccurrence;
use super::query_result::{Found, QueryResult};
use super::{raw, tables};

pub(super) const TSV_HEADER: &str = "index\tsize\tlength\tcovered\tfile\trecord\tstart\tend\tstrand\tline\tcolumn\t\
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
    text: Option<String>,
    occurrences: Vec<JsonOccurrence<'a>>,
}

pub(super) fn write(
    result: &QueryResult<'_>,
    format: Format,
    places: &mut Places<'_>,
    out: &mut impl Write,
) -> io::Result<()> {
    let (index, size, length) = (result.index, result.record.len(), result.length());
    let range = result.found.as_ref().map_or(0..0, |found| found.range.clone());
    let text = || {
        result.found.as_ref().and_then(|_| quote(result.record, range.clone(), result.max_quoted))
    };
    let (ours, is_divided) = (result.site(places, range.clone()), result.held.is_divided());
    match (format, &result.found) {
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
                    .map(|spans| spans.iter().map(|at| [at.start, at.end]).collect()),
                text: text(),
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
            writeln!(out, "\t{}", for_table(&text().unwrap_or_default()))
        }
        (Format::Paf, Some(Found { site, record_len, .. })) => {
            write!(
                out,
                "{}\t{size}\t{}\t{}\t{}\t",
                ours.record_word(is_divided),
                range.start,
                range.end,
                site.sign()
            )?;
            write!(
                out,
                "{}\t{record_len}\t{}\t{}\t",
                site.record_word(is_divided),
                site.span.start,
                site.span.end
            )?;
            tables::end_paf_row(length, 0, out)
        }
        (Format::Bed, Some(Found { site, .. })) => {
            let [ours, theirs] = [&ours, site].map(|site| site.record_word(is_divided));
            writeln!(
                out,
                "{theirs}\t{}\t{}\t{ours}\t0\t{}",
                site.span.start,
                site.span.end,
                site.sign()
            )
        }
        (Format::Raw, _) => {
            raw::write_letters(result.record, range, out).and_then(|()| writeln!(out))
        }
        (Format::Human, _) | (Format::Paf | Format::Bed, None) => Ok(()),
    }
}
