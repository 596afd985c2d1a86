//! What all formats ask of an answer.

use std::borrow::Cow;

use lcs_core::{CompactAnswer, Match, Occurrence, Strand};
use lcs_io::{Corpus, Place, Places, Record};

/// Formats that quote a match leave out a longer one.
const MAX_QUOTED: u64 = 65_536;

/// An answer, and the inputs that it is about.
#[derive(Clone, Copy)]
pub(crate) struct Findings<'a> {
    pub(crate) corpus: &'a Corpus,
    pub(crate) answer: &'a CompactAnswer,
}

pub(super) enum Whereabouts {
    /// In text.
    Place(Place),
    /// In JSON Lines, or in bare sequences with one on each line.
    Line(u64),
    /// Among the nameless records of bytes or tokens, counted from 0.
    Record(usize),
    /// The name of the file or of the record says it all.
    Evident,
}

impl<'a> Findings<'a> {
    /// The matches, longest first.
    pub(super) fn matches(self) -> impl Iterator<Item = Cow<'a, Match>> {
        self.answer.matches(self.corpus.text())
    }

    /// The length of the longest match, or 0.
    pub(crate) fn length(self) -> u64 {
        self.matches().next().map_or(0, |longest| longest.length)
    }

    pub(super) fn record(self, occurrence: &Occurrence) -> Record<'a> {
        self.corpus.record(occurrence.string, occurrence.record)
    }

    /// Where an occurrence is in its file, beside its record's name and its positions.
    pub(super) fn whereabouts(self, places: &mut Places<'_>, at: &Occurrence) -> Whereabouts {
        let record = self.record(at);
        match (record.line(), places.of(record, at.range())) {
            (Some(line), _) => Whereabouts::Line(line),
            (_, Some(place)) => Whereabouts::Place(place),
            _ if record.name().is_none() && record.has_siblings() => {
                Whereabouts::Record(record.number())
            }
            _ => Whereabouts::Evident,
        }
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
