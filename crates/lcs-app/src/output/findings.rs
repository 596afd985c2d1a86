//! What all formats ask of an answer.

use std::borrow::Cow;
use std::ops::Range;

use lcs_core::{CompactAnswer, Match, Occurrence, Strand};
use lcs_io::{Corpus, Places, Record};

use super::layout::Layout;
use super::site::Site;

/// An answer, and the inputs that it is about.
#[derive(Clone, Copy)]
pub(crate) struct Findings<'a> {
    pub(crate) corpus: &'a Corpus,
    pub(crate) answer: &'a CompactAnswer,
    /// Whether any two occurrences of a match are a pair.
    pub(crate) is_repeat: bool,
    pub(crate) layout: Layout,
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

    pub(super) fn site(self, places: &mut Places<'_>, at: &Occurrence) -> Site<'a> {
        Site::of(self.corpus, places, at)
    }

    /// The occurrences that may come first in a pair, and those that may come second. A pair is one of
    /// each, in order.
    pub(super) fn sides(self, Match { occurrences, .. }: &Match) -> [&[Occurrence]; 2] {
        match self.is_repeat {
            true => [&occurrences[..occurrences.len() - 1], &occurrences[1..]],
            false => occurrences.split_at(occurrences.partition_point(|at| at.string == 0)).into(),
        }
    }

    /// The letters of the first occurrence, unless they are too many.
    pub(super) fn quote(self, found: &Match) -> Option<String> {
        quote(
            self.record(&found.occurrences[0]),
            found.occurrences[0].range(),
            self.layout.detail.max_quoted,
        )
    }
}

pub(super) fn quote(record: Record<'_>, range: Range<usize>, most: usize) -> Option<String> {
    (range.len() <= most).then(|| record.spell(range))
}

/// Whether two occurrences are on the same strand or on opposite ones.
pub(super) fn relative_strand(a: &Occurrence, b: &Occurrence) -> Strand {
    if a.strand == b.strand { Strand::Forward } else { Strand::Reverse }
}
