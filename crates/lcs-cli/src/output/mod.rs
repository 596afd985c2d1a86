//! Printing an answer, one module for each format.

pub(crate) mod escape;
mod human;
mod json;
mod plot;
mod tables;

use std::io::{self, BufWriter, Write};

use lcs_core::{Answer, Match, Occurrence, Strand};
use lcs_io::{Corpus, Record};

use crate::args::Format;

/// Formats that quote a match leave out a longer one.
const MAX_QUOTED: u64 = 65_536;

/// An answer, and the inputs that it is about.
#[derive(Clone, Copy)]
pub(crate) struct Report<'a> {
    pub(crate) corpus: &'a Corpus,
    pub(crate) answer: &'a Answer,
}

impl<'a> Report<'a> {
    pub(crate) fn print(self, format: Format) -> io::Result<()> {
        let colour = anstream::AutoStream::choice(&io::stdout()) != anstream::ColorChoice::Never;
        let mut out = BufWriter::with_capacity(64 << 10, io::stdout().lock());
        match format {
            Format::Human => human::write(self, colour, &mut out)?,
            Format::Json => json::write(self, &mut out)?,
            Format::Tsv => tables::write_tsv(self, &mut out)?,
            Format::Paf => tables::write_paf(self, &mut out)?,
            Format::Bed => tables::write_bed(self, &mut out)?,
            Format::Raw => self.write_raw(&mut out)?,
        }
        out.flush()
    }

    /// A dot plot of the matches of two strings, as SVG.
    pub(crate) fn plot(self) -> String {
        plot::draw(self)
    }

    /// The substring alone. Several are each ended by a line feed.
    fn write_raw(self, out: &mut impl Write) -> io::Result<()> {
        const BLOCK: usize = 1 << 16;
        for found in &self.answer.matches {
            let (record, range) =
                (self.record(&found.occurrences[0]), found.occurrences[0].range());
            for start in range.clone().step_by(BLOCK) {
                out.write_all(&record.bytes(start..range.end.min(start + BLOCK)))?;
            }
            if self.answer.matches.len() > 1 {
                writeln!(out)?;
            }
        }
        Ok(())
    }

    fn record(self, occurrence: &Occurrence) -> Record<'a> {
        self.corpus.record(occurrence.string, occurrence.record)
    }

    /// The letters of the first occurrence, unless they are too many.
    fn quote(self, found: &Match) -> Option<String> {
        let first = &found.occurrences[0];
        (found.length <= MAX_QUOTED).then(|| self.record(first).spell(first.range()))
    }
}

/// The occurrences in the first of two strings, and those in the second.
fn sides(found: &Match) -> [&[Occurrence]; 2] {
    found.occurrences.split_at(found.occurrences.partition_point(|at| at.string == 0)).into()
}

/// Whether two occurrences are on the same strand or on opposite ones.
fn relative_strand(a: &Occurrence, b: &Occurrence) -> Strand {
    if a.strand == b.strand { Strand::Forward } else { Strand::Reverse }
}

fn strand_sign(strand: Strand) -> char {
    if strand == Strand::Forward { '+' } else { '-' }
}
