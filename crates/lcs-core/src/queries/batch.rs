//! Gathering the corpus behind the queries.

use std::ops::Range;

use lcs_runtime::memory;
use packed_text::{Alphabet, Layout, Letters, PackedText};

use super::coding::Translation;
use super::prepared::Queries;

/// A segment takes as much memory as this many letters.
const SEGMENT_WEIGHT: usize = 3;

/// A letter of the corpus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Place {
    pub(super) record: u64,
    pub(super) offset: u64,
}

#[derive(Debug)]
pub(super) struct BatchText<'a> {
    queries: &'a Queries,
    letters: Letters,
    /// The segments of the corpus, each with the place of its first letter.
    segments: Vec<(Range<usize>, Place)>,
    /// Where the letters that have not been searched begin.
    fresh: usize,
}

impl<'a> BatchText<'a> {
    pub(super) fn new(queries: &'a Queries) -> Self {
        let mut letters = Letters::new(queries.letters.width()).with_isa(queries.letters.isa());
        letters.reserve(2 * queries.letters.len());
        letters.extend_from(&queries.letters, 0..queries.letters.len());
        Self { queries, letters, segments: Vec::new(), fresh: queries.letters.len() }
    }

    pub(super) fn fresh_letters(&self) -> usize {
        self.letters.len() - self.fresh
    }

    /// How many more letters it takes.
    pub(super) fn room(&self) -> usize {
        let weight = self.fresh_letters() + SEGMENT_WEIGHT * self.segments.len().saturating_sub(1);
        self.queries.batch_len().saturating_sub(weight)
    }

    /// Appends the letters in `range`, which start at `place`, up to one that no query can have.
    /// Returns how many it has dealt with, that one included.
    pub(super) fn push(
        &mut self,
        translation: &Translation<'_>,
        from: &Letters,
        range: Range<usize>,
        place: Place,
    ) -> usize {
        let start = self.letters.len();
        translation.append(from, range.clone(), &mut self.letters);
        let added = start..self.letters.len();
        match self.segments.last_mut() {
            Some((last, first))
                if (Place { offset: first.offset + last.len() as u64, ..*first }) == place =>
            {
                last.end = added.end
            }
            _ => self.segments.extend((!added.is_empty()).then(|| (added.clone(), place))),
        }
        range.len().min(added.len() + 1)
    }

    /// Lends the queries and the corpus to `work`, as two strings whose records are their segments.
    pub(super) fn with_text<R>(&mut self, work: impl FnOnce(&PackedText) -> R) -> R {
        let corpus = self.segments.iter().map(|segment| &segment.0);
        let mut records = memory::large_vec(self.queries.ranges.len() + corpus.len());
        records.extend(self.queries.ranges.iter().chain(corpus).cloned());
        let string_ends = [self.queries.ranges.len(), records.len()];
        let letters = std::mem::replace(&mut self.letters, Letters::new(1));
        let layout = Layout::new(records, &string_ends, Vec::new());
        let text = PackedText::new(Alphabet::identity(letters.width()), letters, layout);
        let result = work(&text);
        self.letters = text.into_letters();
        result
    }

    pub(super) fn place_of(&self, position: usize) -> Place {
        let (range, first) =
            &self.segments[self.segments.partition_point(|segment| segment.0.end <= position)];
        Place { offset: first.offset + (position - range.start) as u64, ..*first }
    }

    /// Drops the corpus, but for the letters at which a match may start that goes on in the next batch.
    pub(super) fn keep_tail(&mut self) {
        let (mut tail, end) = (Letters::new(self.letters.width()), self.letters.len());
        let len = self
            .segments
            .last()
            .map_or(0, |last| last.0.len().min(self.queries.reach.saturating_sub(1)));
        let place = (len > 0).then(|| self.place_of(end - len));
        tail.extend_from(&self.letters, end - len..end);
        self.letters.truncate(self.queries.letters.len());
        self.letters.extend_from(&tail, 0..len);
        self.fresh = self.letters.len();
        self.segments.clear();
        self.segments.extend(place.map(|place| (self.fresh - len..self.fresh, place)));
    }
}
