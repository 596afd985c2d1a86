//! The formats with one row for each occurrence or pair: `tsv`, `bed` and `paf`.

use std::io::{self, Write};

use lcs_core::Occurrence;
use lcs_io::{Kind, Place, Places};

use super::escape::{for_table, for_terminal};
use super::findings::{Findings, Whereabouts, relative_strand, sides, strand_sign};

pub(super) fn write_tsv(findings: Findings<'_>, out: &mut impl Write) -> io::Result<()> {
    writeln!(
        out,
        "match\tlength\tstring\tfile\trecord\tstart\tend\tstrand\tline\tcolumn\tmismatches\ttext"
    )?;
    let mut places = findings.corpus.places();
    for (found, number) in findings.matches().zip(1..) {
        // A comma or a point would make a spreadsheet read several offsets as one number.
        let mismatches = Vec::from_iter(found.mismatches.iter().map(u64::to_string)).join(";");
        let text = for_table(&findings.quote(&found).unwrap_or_default());
        for at in &found.occurrences {
            let record = findings.record(at);
            let [file, mut name] =
                [record.file(), record.name()].map(|field| for_table(field.unwrap_or_default()));
            let mut place = "\t".to_owned();
            match findings.whereabouts(&mut places, at) {
                Whereabouts::Place(at) => place = format!("{}\t{}", at.line, at.column),
                Whereabouts::Line(line) => place = format!("{line}\t"),
                Whereabouts::Record(number) => name = format!("#{number}"),
                Whereabouts::Evident => {}
            }
            let (length, strand) = (found.length, strand_sign(at.strand));
            let Occurrence { string, start, end, .. } = at;
            writeln!(
                out,
                "{number}\t{length}\t{string}\t{file}\t{name}\t{start}\t{end}\t{strand}\t{place}\t{mismatches}\t{text}"
            )?;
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
            (sides(&found), found.length, found.mismatches.len() as u64);
        // A palindrome is at one place on both strands, and turning both sides gives no new pair.
        for target in
            targets.chunk_by(|a, b| (a.record, a.start) == (b.record, b.start)).map(|both| &both[0])
        {
            for query in queries {
                write_place(out, query)?;
                write!(out, "{}\t", strand_sign(relative_strand(target, query)))?;
                write_place(out, target)?;
                let equal = length - mismatches;
                writeln!(out, "{equal}\t{length}\t255\tNM:i:{mismatches}\ttp:A:P\tcg:Z:{length}M")?;
            }
        }
    }
    Ok(())
}

/// One word that names a record: its own name, or else that of its file, with its line or its number.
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
            let record = self.findings.record(at);
            let known = record.name().filter(|name| !name.is_empty()).or(record.file());
            self.name = known.map_or_else(
                || format!("string{}", at.string + 1),
                |name| for_terminal(name).replace(' ', "_"),
            );
            let is_one_of_many =
                record.has_siblings() || self.findings.corpus.kind() == Kind::Lines;
            if record.name().is_none() && (is_one_of_many || record.line().is_some()) {
                self.name += &match self.findings.whereabouts(&mut self.places, at) {
                    Whereabouts::Place(Place { line, .. }) | Whereabouts::Line(line) => {
                        format!(":{line}")
                    }
                    Whereabouts::Record(number) => format!("#{number}"),
                    Whereabouts::Evident => String::new(),
                };
            }
        }
        &self.name
    }
}
