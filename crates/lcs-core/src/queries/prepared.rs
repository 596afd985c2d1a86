//! The queries, in the form in which every batch starts.

use std::ops::Range;

use lcs_engine::Options;
use lcs_runtime::memory;
use packed_text::hash::Sieve;
use packed_text::{Letters, PackedText};

use super::best::BestMatches;
use super::coding::Coding;
use crate::answer::{Occurrence, Strand};
use crate::error::Error;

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
    /// The positions of each segment, and where it comes from. Reverse complements come last.
    pub(super) ranges: Vec<Range<usize>>,
    pub(super) origins: Vec<Origin>,
    /// Where each record ends on the forward strand.
    pub(super) record_ends: Vec<usize>,
    /// The longest match that matters. Batches overlap by one letter less.
    pub(super) reach: usize,
    pub(super) min_len: Option<usize>,
    pub(super) only_spans: bool,
    pub(super) always_sorts: bool,
    pub(super) options: Options,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Asked {
    pub(crate) min_len: Option<usize>,
    /// Whether no longest matches are sought, only the windows of that length.
    pub(crate) only_spans: bool,
    /// Whether every batch goes to the suffix array.
    pub(crate) always_sorts: bool,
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
        Asked { min_len, only_spans, always_sorts }: Asked,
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
        let count = layout.segments().len() << usize::from(both_strands);
        let (mut ranges, mut origins) = (memory::large_vec(count), memory::large_vec(count));
        let mut record_ends = Vec::with_capacity(layout.records().len());
        let translation = coding.translation(text.alphabet());
        // Short records are far quicker to copy together.
        for touching in layout.segments().chunk_by(|a, b| a.end == b.start) {
            let (start, end) = (touching[0].start, touching[touching.len() - 1].end);
            translation.append(text.letters(), start..end, &mut letters);
        }
        let (mut segments, mut end) = (layout.segments().iter().peekable(), 0);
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
            for segment in (0..ranges.len()).rev() {
                ranges.push(end - ranges[segment].end..end - ranges[segment].start);
                origins.push(Origin { strand: Strand::Reverse, ..origins[segment] });
            }
        }
        let longest_segment = ranges.iter().map(Range::len).max().unwrap_or(0);
        Ok(Self {
            coding,
            letters,
            ranges,
            origins,
            record_ends,
            reach: min_len
                .filter(|_| only_spans)
                .map_or(longest_segment, |len| len.min(longest_segment)),
            min_len,
            only_spans,
            always_sorts,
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
        assert!((&self.record_ends, self.min_len) == (&result.record_ends, result.min_len));
        let forward = self
            .ranges
            .iter()
            .zip(&self.origins)
            .take_while(|(_, origin)| origin.strand == Strand::Forward);
        forward.filter_map(|(range, origin)| Some((range, origin, self.min_len?))).flat_map(
            |(range, origin, len)| {
                result.seen.spans(range.clone(), len).map(|span| {
                    let start = u64::from(origin.offset) + (span.start - range.start) as u64;
                    let (record, end) = (origin.record as usize, start + span.len() as u64);
                    Occurrence { string: 0, record, start, end, strand: Strand::Forward }
                })
            },
        )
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
