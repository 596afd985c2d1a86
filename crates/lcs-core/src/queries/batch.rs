//! Gathering the corpus behind the queries.

use std::ops::Range;

use lcs_engine::Windows;
use lcs_runtime::memory;
use packed_text::{Alphabet, Layout, Letters, PackedText};

use super::coding::Translation;
use super::prepared::Queries;
use crate::patterns::Motif;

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
    /// Where the matches that are left to this batch begin.
    unsettled: usize,
    /// Those of the corpus, if the queries keep theirs.
    holes: Vec<Range<usize>>,
}

impl<'a> BatchText<'a> {
    pub(super) fn new(queries: &'a Queries) -> Self {
        let mut letters = Letters::new(queries.letters.width()).with_isa(queries.letters.isa());
        letters.reserve(2 * queries.letters.len());
        letters.extend_from(&queries.letters, 0..queries.letters.len());
        let (fresh, segments, holes) = (letters.len(), Vec::new(), Vec::new());
        Self { queries, letters, segments, fresh, unsettled: fresh, holes }
    }

    pub(super) fn fresh_letters(&self) -> usize {
        self.letters.len() - self.fresh
    }

    /// How many more letters it takes.
    pub(super) fn room(&self) -> usize {
        let weight =
            self.fresh_letters() + SEGMENT_WEIGHT * (self.segments.len()).saturating_sub(1);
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
        let len = self.letters.len() - start;
        self.add_to_segments(start, place);
        if len < range.len() {
            self.push_holes(1, Place { offset: place.offset + len as u64, ..place });
        }
        range.len().min(len + 1)
    }

    /// Appends so many letters that match nothing, unless they are left out. It returns their number.
    pub(super) fn push_holes(&mut self, count: usize, place: Place) -> usize {
        let start = self.letters.len();
        if self.queries.asked.keeps_holes() {
            self.letters.resize(start + count);
            let first =
                self.holes.pop_if(|last| last.end == start).map_or(start, |last| last.start);
            self.holes.push(first..start + count);
            self.add_to_segments(start, place);
        }
        count
    }

    /// The letters from `start` on have come from `place`.
    fn add_to_segments(&mut self, start: usize, place: Place) {
        let added = start..self.letters.len();
        match self.segments.last_mut() {
            Some((last, first))
                if (Place { offset: first.offset + last.len() as u64, ..*first }) == place =>
            {
                last.end = added.end
            }
            _ => self.segments.extend((!added.is_empty()).then_some((added, place))),
        }
    }

    /// Lends the queries and the corpus to `work`, as two strings whose records are their segments.
    pub(super) fn with_text<R>(&mut self, work: impl FnOnce(&PackedText, &Self) -> R) -> R {
        let corpus = self.segments.iter().map(|segment| &segment.0);
        let mut records = memory::large_vec(self.queries.ranges.len() + corpus.len());
        records.extend(self.queries.ranges.iter().chain(corpus).cloned());
        let string_ends = [self.queries.ranges.len(), records.len()];
        let letters = std::mem::replace(&mut self.letters, Letters::new(1));
        let layout =
            Layout::new(records, &string_ends, [&self.queries.holes[..], &self.holes].concat());
        let text = PackedText::new(Alphabet::identity(letters.width()), letters, layout);
        let result = work(&text, self);
        self.letters = text.into_letters();
        result
    }

    /// `layout` is that of its [text](Self::with_text).
    pub(super) fn place_of(&self, layout: &Layout, position: usize) -> Place {
        let (range, first) = &self.segments[layout.record_at(position) - self.queries.ranges.len()];
        Place { offset: first.offset + (position - range.start) as u64, ..*first }
    }

    /// The letters of the corpus in these `windows` of `len` letters, each stretch with its record.
    pub(super) fn stretches(
        &self,
        windows: &Windows,
        len: usize,
    ) -> impl Iterator<Item = (u64, Range<u64>)> {
        self.segments.iter().flat_map(move |(range, Place { record, offset })| {
            let in_record = move |position: usize| offset + (position - range.start) as u64;
            windows
                .spans(range.clone(), len)
                .map(move |span| (*record, in_record(span.start)..in_record(span.end)))
        })
    }

    /// The starts whose matches lie whole in it and in none before. The record with this number may be `open`.
    pub(super) fn owned(&self, open: Option<u64>) -> Range<usize> {
        let last = self.segments.last().filter(|last| Some(last.1.record) == open);
        let left = last.map_or(0, |last| last.0.len().min(self.queries.reach));
        self.unsettled..self.unsettled.max(self.letters.len() - left)
    }

    /// Drops the corpus, but for the letters at which a match may start that goes on in the next batch. Where each
    /// match counts, a few before those stay too, which show its flank or that it starts there.
    pub(super) fn keep_tail(&mut self, open: Option<u64>) {
        let (mut tail, end) = (Letters::new(self.letters.width()), self.letters.len());
        let (reach, left) = (self.queries.reach, end - self.owned(open).end);
        let wanted = if self.queries.asked.counts_each() {
            reach + Motif::MAX_LEN
        } else {
            reach.saturating_sub(1)
        };
        let last = self.segments.last().filter(|last| Some(last.1.record) == open);
        let len = last.map_or(0, |last| last.0.len().min(wanted));
        let place = last.filter(|_| len > 0).map(|(range, first)| Place {
            offset: first.offset + (range.len() - len) as u64,
            ..*first
        });
        tail.extend_from(&self.letters, end - len..end);
        self.letters.truncate(self.queries.letters.len());
        self.letters.extend_from(&tail, 0..len);
        (self.fresh, self.unsettled) = (self.letters.len(), self.letters.len() - left.min(len));
        self.segments.clear();
        self.segments.extend(place.map(|place| (self.fresh - len..self.fresh, place)));
        let (first, shift) = (end - len, end - self.fresh);
        self.holes.retain(|hole| hole.end > first);
        self.holes
            .iter_mut()
            .for_each(|hole| *hole = hole.start.max(first) - shift..hole.end - shift);
    }
}
