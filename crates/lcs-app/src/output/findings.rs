//! What all formats ask of an answer.

use lcs_core::{Answer, Match, Occurrence, Strand};
use lcs_io::{Corpus, Record};

/// Formats that quote a match leave out a longer one.
const MAX_QUOTED: u64 = 65_536;

/// An answer, and the inputs that it is about.
#[derive(Clone, Copy)]
pub(crate) struct Findings<'a> {
    pub(crate) corpus: &'a Corpus,
    pub(crate) answer: &'a Answer,
}

impl<'a> Findings<'a> {
    pub(super) fn record(self, occurrence: &Occurrence) -> Record<'a> {
        self.corpus.record(occurrence.string, occurrence.record)
    }

    /// The letters of the first occurrence, unless they are too many.
    pub(super) fn quote(self, found: &Match) -> Option<String> {
        let first = &found.occurrences[0];
        (found.length <= MAX_QUOTED).then(|| self.record(first).spell(first.range()))
    }
}

/// The occurrences in the first of two strings, and those in the second.
pub(super) fn sides(found: &Match) -> [&[Occurrence]; 2] {
    found.occurrences.split_at(found.occurrences.partition_point(|at| at.string == 0)).into()
}

/// Whether two occurrences are on the same strand or on opposite ones.
pub(super) fn relative_strand(a: &Occurrence, b: &Occurrence) -> Strand {
    if a.strand == b.strand { Strand::Forward } else { Strand::Reverse }
}

pub(super) fn strand_sign(strand: Strand) -> char {
    if strand == Strand::Forward { '+' } else { '-' }
}
