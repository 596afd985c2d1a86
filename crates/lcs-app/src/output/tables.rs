//! The formats with one row for each occurrence or pair: `tsv`, `bed` and `paf`.

use std::io::{self, Write};

use lcs_core::Occurrence;
use lcs_io::Places;

use super::escape::for_table;
use super::findings::{Findings, relative_strand};
use super::site::{FIELD_HEADER, field_columns, strand_sign, whole_len};

pub(super) const TSV_HEADER: &str =
    "match\tlength\tstring\tfile\trecord\tstart\tend\tstrand\tline\tcolumn\tmismatches\ttext";

pub(super) fn write_tsv(findings: Findings<'_>, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "{TSV_HEADER}{}", if findings.layout.has_fields { FIELD_HEADER } else { "" })?;
    let mut places = findings.corpus.places();
    for (found, number) in findings.matches().zip(1..) {
        // A comma or a point would make a spreadsheet read several offsets as one number.
        let mismatches = Vec::from_iter(found.mismatches.iter().map(u64::to_string)).join(";");
        let quoted = findings.quote(&found).unwrap_or_default();
        let text = for_table(&quoted);
        for at in &found.occurrences {
            let site = findings.site(&mut places, at);
            let (length, string, fields) = (found.length, at.string, site.fields());
            let in_field = field_columns(findings.layout, Some(&site));
            writeln!(
                out,
                "{number}\t{length}\t{string}\t{fields}\t{mismatches}\t{text}{in_field}"
            )?;
        }
    }
    Ok(())
}

pub(super) fn write_bed(findings: Findings<'_>, out: &mut impl Write) -> io::Result<()> {
    let mut sequences = [(); 2].map(|()| Sequences::new(findings));
    for (found, number) in findings.matches().zip(1..) {
        for at in &found.occurrences {
            let (Sequence { name, before, .. }, strand) =
                (sequences[at.string % 2].of(at), strand_sign(at.strand));
            writeln!(
                out,
                "{name}\t{}\t{}\tmatch{number}\t0\t{strand}",
                before + at.start,
                before + at.end
            )?;
        }
    }
    Ok(())
}

pub(super) fn write_paf(findings: Findings<'_>, out: &mut impl Write) -> io::Result<()> {
    let mut sequences = [(); 2].map(|()| Sequences::new(findings));
    let mut write_place = |out: &mut dyn Write, at: &Occurrence| {
        let Sequence { name, len, before } = sequences[at.string % 2].of(at);
        write!(out, "{name}\t{len}\t{}\t{}\t", before + at.start, before + at.end)
    };
    for found in findings.matches() {
        let ([targets, queries], length, mismatches) =
            (findings.sides(&found), found.length, found.mismatches.len() as u64);
        // A palindrome is at one place on both strands, and turning both sides gives no new pair.
        for target in targets
            .chunk_by(|a, b| (a.string, a.record, a.start) == (b.string, b.record, b.start))
            .map(|both| &both[0])
        {
            for query in queries.iter().filter(|&query| target < query) {
                write_place(out, query)?;
                write!(out, "{}\t", strand_sign(relative_strand(target, query)))?;
                write_place(out, target)?;
                end_paf_row(length, mismatches, out)?;
            }
        }
    }
    Ok(())
}

/// What follows the two places.
pub(super) fn end_paf_row(length: u64, mismatches: u64, out: &mut impl Write) -> io::Result<()> {
    let equal = length - mismatches;
    writeln!(out, "{equal}\t{length}\t255\tNM:i:{mismatches}\ttp:A:P\tcg:Z:{length}M")
}

/// A record as BED and PAF know it.
#[derive(Default)]
struct Sequence {
    name: String,
    len: usize,
    /// For a string of a document, the letters of those before it.
    before: u64,
}

struct Sequences<'a> {
    findings: Findings<'a>,
    places: Places<'a>,
    /// The latest, with its string and its record. A long list asks for the same again and again.
    latest: Sequence,
    record: Option<(usize, usize)>,
}

impl<'a> Sequences<'a> {
    fn new(findings: Findings<'a>) -> Self {
        Self {
            findings,
            places: findings.corpus.places(),
            latest: Sequence::default(),
            record: None,
        }
    }

    fn of(&mut self, at: &Occurrence) -> &Sequence {
        if self.record.replace((at.string, at.record)) != Some((at.string, at.record)) {
            let site = self.findings.site(&mut self.places, at);
            self.latest = Sequence {
                name: site.record_word(self.findings.corpus.is_divided()),
                len: whole_len(self.findings.record(at)),
                before: site.positions()[0] - at.start,
            };
        }
        &self.latest
    }
}
