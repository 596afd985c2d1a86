//! Both strands of DNA, as more records of the same strings.
//!
//! Each string is followed by its reverse complement. Since that is part of the same string and of
//! other records, it never counts twice for a quorum, and never joins into a longer match.

use std::ops::Range;

use lcs_engine::{Found, Pairing};
use packed_text::{Layout, Letters, PackedText};

use crate::answer::{Occurrence, Strand};

/// The way back from the text that is searched to the strings that the user gave.
pub(crate) struct Coordinates<'a> {
    pub(crate) given: &'a Layout,
    /// The forward strand of each string in the text that is searched, and its start in the user's.
    forwards: Vec<Range<usize>>,
    given_starts: Vec<usize>,
    pub(crate) strands: Strands,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Strands {
    Forward,
    /// Every string but the first may match as its reverse complement.
    AllButFirst,
    All,
}

impl<'a> Coordinates<'a> {
    /// The coordinates, and the text to search if that is not `text` itself. If any two places may
    /// pair, all strings are taken for one.
    pub(crate) fn new(
        text: &'a PackedText,
        strands: Strands,
        pairing: Pairing,
    ) -> (Self, Option<PackedText>) {
        let given = text.layout();
        let strings: Vec<(Range<usize>, Range<usize>)> = match pairing {
            Pairing::Within => vec![(0..given.end(), 0..given.records().len())],
            _ => (0..given.string_count())
                .map(|string| (given.string(string), given.records_of(string)))
                .collect(),
        };
        let given_starts = Vec::from_iter(strings.iter().map(|(span, _)| span.start));
        if strands == Strands::Forward {
            let forwards = strings.into_iter().map(|(span, _)| span).collect();
            return (Self { given, forwards, given_starts, strands }, None);
        }
        let mut letters = Letters::new(2).with_isa(text.letters().isa());
        letters.reserve(2 * text.len());
        let (mut forwards, mut records, mut string_ends, mut holes) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for (string, (span, own_records)) in strings.into_iter().enumerate() {
            let (start, middle) = (letters.len(), letters.len() + span.len());
            letters.extend_from(text.letters(), span.clone());
            // Even a strand that may not match is stored, in no record, to serve as a pattern.
            letters.extend_complement(text.letters(), span.clone());
            let moved = |range: &Range<usize>| {
                start + range.start.max(span.start) - span.start
                    ..start + range.end.min(span.end) - span.start
            };
            let mirrored = |range: Range<usize>| 2 * middle - range.end..2 * middle - range.start;
            let parts = [
                (&given.records()[own_records], &mut records),
                (given.holes_in(span.clone()), &mut holes),
            ];
            for (ranges, list) in parts {
                list.extend(ranges.iter().map(moved));
                if string > 0 || strands == Strands::All {
                    list.extend(ranges.iter().rev().map(moved).map(mirrored));
                }
            }
            string_ends.push(records.len());
            forwards.push(start..middle);
        }
        let doubled = PackedText::new(
            text.alphabet().clone(),
            letters,
            Layout::new(records, &string_ends, holes),
        );
        (Self { given, forwards, given_starts, strands }, Some(doubled))
    }

    pub(crate) fn string_count(&self) -> usize {
        self.forwards.len()
    }

    pub(crate) fn forward(&self, string: usize) -> Range<usize> {
        self.forwards[string].clone()
    }

    pub(crate) fn may_reverse(&self, string: usize) -> bool {
        self.strands == Strands::All || self.strands == Strands::AllButFirst && string > 0
    }

    #[inline]
    pub(crate) fn string_at(&self, position: usize) -> usize {
        self.forwards.partition_point(|forward| forward.start <= position) - 1
    }

    /// Where the reverse complement of the `len` letters at `start` is.
    pub(crate) fn mirror(&self, start: usize, len: usize) -> usize {
        2 * self.forwards[self.string_at(start)].end - start - len
    }

    /// Where the `len` letters at `start` lie on the forward strand, and which strand they are of.
    #[inline]
    pub(crate) fn on_forward_strand(&self, start: usize, len: usize) -> (usize, Strand) {
        if self.strands == Strands::Forward || start < self.forwards[self.string_at(start)].end {
            (start, Strand::Forward)
        } else {
            (self.mirror(start, len), Strand::Reverse)
        }
    }

    /// Where a position of a forward strand is in the user's text.
    #[inline]
    pub(crate) fn as_given(&self, position: usize) -> usize {
        if self.strands == Strands::Forward {
            return position;
        }
        let string = self.string_at(position);
        position - self.forwards[string].start + self.given_starts[string]
    }

    /// Where an occurrence starts in the text that is searched, if all strings are taken for one.
    pub(crate) fn start_within(&self, at: &Occurrence) -> usize {
        let record = &self.given.records()[self.given.records_of(at.string).start + at.record];
        let start = record.start + at.range().start;
        if at.strand == Strand::Forward { start } else { self.mirror(start, at.range().len()) }
    }

    /// A match whose first place is on a forward strand, turned round if its second is the earlier.
    pub(crate) fn earlier_first(&self, found: Found) -> Found {
        let ([first, second], len) = (found.starts(), found.len);
        match self.on_forward_strand(second, len).0 {
            earlier if earlier < first => Found::new([earlier, self.mirror(first, len)], len),
            _ => found,
        }
    }

    /// How far the first string lies further left than in the user's text.
    pub(crate) fn shift_of_first(&self) -> usize {
        self.given_starts[0] - self.forwards[0].start
    }

    /// The user's view of `len` letters at `start` of a forward strand.
    pub(crate) fn occurrence(&self, (start, strand): (usize, Strand), len: usize) -> Occurrence {
        Occurrence::at(self.given, (self.as_given(start), strand), len)
    }
}
