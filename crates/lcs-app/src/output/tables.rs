//! The formats with one row for each occurrence or pair: `tsv`, `bed` and `paf`.

use std::io::{self, Write};

use lcs_core::Occurrence;
use lcs_io::Places;

use super::escape::for_table;
use super::findings::{Findings, relative_strand};
use super::site::strand_sign;

pub(super) const TSV_HEADER: &str =
    "match\tlength\tstring\tfile\trecord\tstart\tend\tstrand\tline\tcolumn\tmismatches\ttext";

pub(super) fn write_tsv(findings: Findings<'_>, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "{TSV_HEADER}")?;
    let mut places = findings.corpus.places();
    for (found, number) in findings.matches().zip(1..) {
        // A comma or a point would make a spreadsheet read several offsets as one number.
        let mismatches = Vec::from_iter(found.mismatches.iter().map(u64::to_string)).join(";");
        let quoted = findings.quote(&found).unwrap_or_default();
        let text = for_table(&quoted);
        for at in &found.occurrences {
            let site = findings.site(&mut places, at);
            let (length, string, fields) = (found.length, at.string, site.fields());
            writeln!(out, "{number}\t{length}\t{string}\t{fields}\t{mismatches}\t{text}")?;
        }
    }
    Ok(())
}

pub(super) fn write_bed(findings: Findings<'_>, out: &mut impl Write) -> io::Result<()> {
    let mut names = [(); 2].map(|()| SequenceNames::new(findings));
    for (found, number) in findings.matches().zip(1..) {
        for at in &found.occurrences {
            let (name, strand) = (names[at.string % 2].of(at), strand_sign(at.strand));
            writeln!(out, "{name}\t{}\t{}\tmatch{number}\t0\t{strand}", at.start, at.end)?;
        }
    }
    Ok(())
}

pub(super) fn write_paf(findings: Findings<'_>, out: &mut impl Write) -> io::Result<()> {
    let mut names = [(); 2].map(|()| SequenceNames::new(findings));
    let mut write_place = |out: &mut dyn Write, at: &Occurrence| {
        let (name, len) = (names[at.string % 2].of(at), findings.record(at).len());
        write!(out, "{name}\t{len}\t{}\t{}\t", at.start, at.end)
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

/// The word for the record of each occurrence.
struct SequenceNames<'a> {
    findings: Findings<'a>,
    places: Places<'a>,
    /// The latest, with its string and its record. A long list asks for the same again and again.
    name: String,
    record: Option<(usize, usize)>,
}

impl<'a> SequenceNames<'a> {
    fn new(findings: Findings<'a>) -> Self {
        Self { findings, places: findings.corpus.places(), name: String::new(), record: None }
    }

    fn of(&mut self, at: &Occurrence) -> &str {
        if self.record.replace((at.string, at.record)) != Some((at.string, at.record)) {
            let is_divided = self.findings.corpus.is_divided();
            self.name = self.findings.site(&mut self.places, at).record_word(is_divided);
        }
        &self.name
    }
}
