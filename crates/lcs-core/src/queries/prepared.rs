//! The queries, in the form in which every batch starts.

use std::ops::Range;

use lcs_engine::{Options, Windows};
use lcs_runtime::memory;
use packed_text::hash::Sieve;
use packed_text::{Layout, Letters, PackedText};

use super::best::BestMatches;
use super::coding::Coding;
use crate::answer::{Occurrence, Strand};
use crate::error::Error;
use crate::patterns::{Bases, Motif, Patterns};

/// A batch has this many letters for each of the queries, so that work on those is a small share.
const BATCH_PER_QUERY_LETTER: usize = 2;
/// What a letter of a batch takes at most, which is in a suffix array, and a margin.
const BYTES_PER_BATCH_LETTER: usize = 24;

/// Records whose longest matches in a corpus are sought. [`Search::queries`](crate::Search::queries)
/// prepares them, and any number of [scans](Queries::scan) can share them.
#[derive(Debug)]
pub struct Queries {
    pub(super) coding: Coding,
    pub(super) letters: Letters,
    /// The positions of each segment, and where it comes from. Reverse complements come last. If it
    /// [keeps holes](Asked::keeps_holes), a segment is a whole record.
    pub(super) ranges: Vec<Range<usize>>,
    pub(super) origins: Vec<Origin>,
    /// Where each record ends on the forward strand.
    pub(super) record_ends: Vec<usize>,
    /// The longest match that matters. Batches overlap by one letter less.
    pub(super) reach: usize,
    pub(super) holes: Vec<Range<usize>>,
    /// The segments, if they are sought whole.
    pub(super) patterns: Option<Patterns>,
    pub(super) asked: Asked,
    pub(super) options: Options,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Asked {
    pub(crate) min_len: Option<usize>,
    pub(crate) k: usize,
    /// If queries are sought whole: what must precede them, and what must follow.
    pub(crate) whole: Option<[Motif; 2]>,
    /// If every match is wanted: how many may wait.
    pub(crate) most_hits: Option<usize>,
    pub(crate) with_sources: bool,
    pub(crate) with_marks: bool,
    /// Whether no longest matches are sought, only the windows of that length.
    pub(crate) only_spans: bool,
    /// Whether every batch goes to the suffix array.
    pub(crate) always_sorts: bool,
}

impl Asked {
    /// Whether no match may be found twice.
    pub(super) fn counts_each(self) -> bool {
        self.whole.is_some() || self.most_hits.is_some()
    }

    pub(super) fn keeps_holes(self) -> bool {
        self.k > 0 || self.counts_each()
    }
}

/// Where a segment comes from.
#[derive(Clone, Copy, Debug)]
pub(super) struct Origin {
    pub(super) record: u32,
    /// Where its forward strand starts: in the record, and in the letters.
    pub(super) offset: u32,
    pub(super) forward: u32,
    pub(super) strand: Strand,
}

impl Queries {
    /// The most letters that they can have in all. Both strands count.
    pub const MAX_LETTERS: usize = (1 << Sieve::FREE_BITS) - 1;

    pub(crate) fn new(
        text: &PackedText,
        both_strands: bool,
        asked: Asked,
        options: Options,
    ) -> Result<Self, Error> {
        let (layout, most) = (text.layout(), Self::MAX_LETTERS >> usize::from(both_strands));
        if layout.records().iter().map(Range::len).sum::<usize>().max(layout.records().len()) > most
        {
            return Err(Error::TooLarge(format!(
                "more than {most} letters of queries cannot be held at once"
            )));
        }
        let coding = Coding::of(text);
        let mut letters = Letters::new(coding.width).with_isa(text.letters().isa());
        letters.reserve(text.len() << usize::from(both_strands));
        let filled = || layout.records().iter().filter(|record| !record.is_empty()).cloned();
        let records = asked.keeps_holes().then(|| Vec::from_iter(filled()));
        let segments = records.as_deref().unwrap_or(layout.segments());
        let count = segments.len() << usize::from(both_strands);
        let (mut ranges, mut origins) = (memory::large_vec(count), memory::large_vec(count));
        let mut record_ends = Vec::with_capacity(layout.records().len());
        let (translation, mut holes, mut spelled) =
            (coding.translation(text.alphabet()), Vec::new(), Vec::new());
        // Short records are far quicker to copy together.
        for touching in segments.chunk_by(|a, b| a.end == b.start) {
            let (start, end) = (touching[0].start, touching[touching.len() - 1].end);
            let first = letters.len();
            let moved = |it: &Range<usize>| {
                first + it.start.max(start) - start..first + it.end.min(end) - start
            };
            let codes = &text.spelled_holes()
                [text.spelled_holes().partition_point(|it| it.0.end <= start)..];
            let codes =
                codes.iter().take_while(|(hole, _)| hole.start < end && text.alphabet().is_dna());
            spelled.extend(codes.map(|(hole, code)| (moved(hole), Bases::of_code(*code))));
            for (part, is_hole) in parts(layout, start..end) {
                if is_hole {
                    holes.push(moved(&part));
                    letters.resize(letters.len() + part.len());
                } else {
                    translation.append(text.letters(), part, &mut letters);
                }
            }
        }
        let (mut segments, mut end) = (segments.iter().peekable(), 0);
        for (record, span) in (0..).zip(layout.records()) {
            while let Some(segment) = segments.next_if(|segment| segment.end <= span.end) {
                let (offset, forward) = ((segment.start - span.start) as u32, end as u32);
                end += segment.len();
                ranges.push(forward as usize..end);
                origins.push(Origin { record, offset, forward, strand: Strand::Forward });
            }
            record_ends.push(end);
        }
        if both_strands {
            let (forward, end) = (letters.clone(), 2 * letters.len());
            letters.extend_complement(&forward, 0..forward.len());
            let mirrored = |range: &Range<usize>| end - range.end..end - range.start;
            for segment in (0..ranges.len()).rev() {
                ranges.push(mirrored(&ranges[segment]));
                origins.push(Origin { strand: Strand::Reverse, ..origins[segment] });
            }
            holes.extend(holes.clone().iter().rev().map(mirrored));
            spelled.extend(
                spelled.clone().iter().map(|(hole, bases)| (mirrored(hole), bases.complement())),
            );
        }
        let longest = ranges.iter().map(Range::len).max().unwrap_or(0);
        let reach = match (asked.whole, asked.min_len) {
            (Some(_), _) => longest + Motif::MAX_LEN,
            (_, Some(len)) if asked.only_spans => len.min(longest),
            _ => longest,
        };
        let limits = (&options.tuning, options.pool.free() / 2);
        let patterns = asked
            .whole
            .map(|_| Patterns::new(&letters, &ranges, &holes, &spelled, asked.k, limits));
        Ok(Self {
            coding,
            letters,
            ranges,
            origins,
            record_ends,
            reach,
            holes,
            patterns,
            asked,
            options,
        })
    }

    /// The number of records.
    pub fn len(&self) -> usize {
        self.record_ends.len()
    }

    /// Whether there are no records.
    pub fn is_empty(&self) -> bool {
        self.record_ends.is_empty()
    }

    /// The letters that a scan gathers before it searches them. Pieces may have any size.
    pub fn batch_len(&self) -> usize {
        let wanted =
            self.options.tuning.least_batch.max(BATCH_PER_QUERY_LETTER * self.letters.len());
        let most = self.options.pool.free() / BYTES_PER_BATCH_LETTER;
        wanted.min(most).clamp(self.reach.max(1), Self::MAX_LETTERS)
    }

    /// The stretches of the records that lie in some match of the [minimum length](crate::Search::min_length),
    /// in order; none if there is no such length. All records count as those of string 0.
    ///
    /// # Panics
    /// If `result` is not of these queries.
    pub fn spans<'a>(&'a self, result: &'a BestMatches) -> impl Iterator<Item = Occurrence> + 'a {
        assert!((&self.record_ends, self.asked.min_len) == (&result.record_ends, result.min_len));
        self.spans_in(&result.seen).map(|(segment, span)| {
            let origin = self.origins[segment];
            let start = u64::from(origin.offset) + (span.start - self.ranges[segment].start) as u64;
            let (record, end) = (origin.record as usize, start + span.len() as u64);
            Occurrence { string: 0, record, start, end, strand: Strand::Forward }
        })
    }

    /// The letters in windows that have been `seen`, with their segments.
    pub(super) fn spans_in<'a>(
        &'a self,
        seen: &'a Windows,
    ) -> impl Iterator<Item = (usize, Range<usize>)> {
        let forward = 0..self.origins.partition_point(|origin| origin.strand == Strand::Forward);
        itertools::iproduct!(self.asked.min_len, forward).flat_map(|(len, segment)| {
            seen.spans(self.ranges[segment].clone(), len).map(move |span| (segment, span))
        })
    }

    pub(super) fn record_len(&self, record: usize) -> usize {
        self.record_ends[record] - self.record_start(record)
    }

    pub(super) fn record_start(&self, record: usize) -> usize {
        record.checked_sub(1).map_or(0, |before| self.record_ends[before])
    }

    /// The positions of a record on each strand.
    pub(super) fn strands_of(&self, record: usize) -> impl Iterator<Item = Range<usize>> + Clone {
        let (start, len) = (self.record_start(record), self.record_len(record));
        [start].into_iter().chain(self.mirror(start, len)).map(move |start| start..start + len)
    }

    /// Where the reverse complement of the `len` letters at `position` is, if there are two strands.
    pub(super) fn mirror(&self, position: usize, len: usize) -> Option<usize> {
        (self.origins.last()?.strand == Strand::Reverse)
            .then(|| self.letters.len() - position - len)
    }

    /// Where the `len` letters at `position` of a segment start in its forward strand.
    #[inline]
    pub(super) fn forward_offset(&self, segment: usize, position: usize, len: usize) -> usize {
        match self.origins[segment].strand {
            Strand::Forward => position - self.ranges[segment].start,
            Strand::Reverse => self.ranges[segment].end - position - len,
        }
    }
}

/// `range`, which is within records, as segments and holes in turn, each with whether it is a hole.
pub(super) fn parts(
    layout: &Layout,
    range: Range<usize>,
) -> impl Iterator<Item = (Range<usize>, bool)> {
    let Range { mut start, end } = range;
    let holes = layout.holes_in(start..end).iter().cloned().chain(Some(end..end));
    let pairs = holes.flat_map(move |hole| {
        let hole = hole.start.max(start)..hole.end.min(end);
        [(std::mem::replace(&mut start, hole.end)..hole.start, false), (hole, true)]
    });
    pairs.filter(|(part, _)| !part.is_empty())
}
