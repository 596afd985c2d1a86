//! What a search returns.

use std::ops::Range;

use lcs_engine::{Found, Round};
use packed_text::Layout;

/// The result of a [`Search`](crate::Search).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer {
    /// The matches, longest first; [spans](crate::Search::spans) are in input order.
    /// Empty if the strings have nothing in common.
    pub matches: Vec<Match>,
    /// If [those](crate::Search::pairs) are asked for, the pairs of strings, in the place of the matches.
    pub pairs: Vec<Pair>,
    /// The work that found them.
    pub rounds: Vec<Round>,
}

impl Answer {
    /// The length of the longest match, or 0.
    pub fn length(&self) -> u64 {
        let lengths = self.matches.iter().map(|found| found.length);
        lengths.chain(self.pairs.iter().map(Pair::length)).max().unwrap_or(0)
    }
}

/// What two of the strings share.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pair {
    /// Their numbers, the lesser first.
    pub strings: [usize; 2],
    /// The letters of each.
    pub sizes: [u64; 2],
    /// With a [minimum length](crate::Search::min_length): the letters of each that lie in a match with the other.
    pub covered: Option<[u64; 2]>,
    /// Their longest match, if they have any.
    pub longest: Option<Match>,
}

impl Pair {
    /// That of their longest match, or 0.
    pub fn length(&self) -> u64 {
        self.longest.as_ref().map_or(0, |found| found.length)
    }
}

/// A substring, and places where it occurs.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Match {
    /// Its length in letters.
    pub length: u64,
    /// The offsets, from the start of the first occurrence, at which the occurrences differ.
    pub mismatches: Vec<u64>,
    /// Its places, by string, record and position.
    pub occurrences: Vec<Occurrence>,
    /// For a span, if [sources](crate::Search::sources) are asked for: the earliest other place of its first window.
    pub source: Option<Occurrence>,
}

impl Match {
    pub(crate) fn exact(len: usize, occurrences: Vec<Occurrence>) -> Self {
        Self { length: len as u64, mismatches: Vec::new(), occurrences, source: None }
    }

    /// An exact match of two slices, whose starts each count from their own slice; `None` if it is empty.
    pub(crate) fn of_slices(found: Found) -> Option<Self> {
        let occurrence = |string: usize| {
            let start = found.starts()[string] as u64;
            Occurrence {
                string,
                record: 0,
                start,
                end: start + found.len as u64,
                strand: Strand::Forward,
            }
        };
        (found.len > 0).then(|| Self::exact(found.len, vec![occurrence(0), occurrence(1)]))
    }
}

/// A place in one of the strings. Positions count letters from 0, within the record.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Occurrence {
    /// The number of the string.
    pub string: usize,
    /// The number of the record within the string.
    pub record: usize,
    /// The first position, on the forward strand.
    pub start: u64,
    /// The position after the last.
    pub end: u64,
    /// Which strand holds the match.
    pub strand: Strand,
}

impl Occurrence {
    /// The letters in `range` of a record of a string.
    pub fn new(string: usize, record: usize, range: Range<u64>, strand: Strand) -> Self {
        Self { string, record, start: range.start, end: range.end, strand }
    }

    /// The `len` letters at `position` of a text with this `layout`.
    pub(crate) fn at(layout: &Layout, (position, strand): (usize, Strand), len: usize) -> Self {
        let (string, record) = (layout.string_at(position), layout.record_at(position));
        let start = (position - layout.records()[record].start) as u64;
        let record = record - layout.records_of(string).start;
        Self { string, record, start, end: start + len as u64, strand }
    }

    /// The same for a `rank`, which is twice the position, and one more on the reverse strand.
    pub(crate) fn ranked(layout: &Layout, rank: usize, len: usize) -> Self {
        Self::at(layout, (rank / 2, Strand::of_rank(rank)), len)
    }

    /// `start..end`, ready to index a slice.
    pub fn range(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// The orientation of an occurrence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Strand {
    /// The letters as they stand.
    Forward,
    /// Their reverse complement.
    Reverse,
}

impl Strand {
    /// A number for a `position` on this strand. Places sort as these do.
    pub(crate) fn rank(self, position: usize) -> usize {
        2 * position + self as usize
    }

    pub(crate) fn of_rank(rank: usize) -> Self {
        if rank % 2 == 1 { Self::Reverse } else { Self::Forward }
    }
}
