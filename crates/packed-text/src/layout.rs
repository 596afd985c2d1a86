//! Where strings and records end, and which letters match nothing.

use std::ops::Range;

/// The structure of a text, kept beside its letters so that no letter is spent on a separator.
///
/// A text is a list of *strings*, and a string a list of *records*. *Holes* are letters that match
/// nothing. What remains of the records are the *segments*: an exact match lies within one.
/// All positions count letters from the start of the text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Layout {
    /// The start of each record, then the end of the last.
    record_bounds: Vec<usize>,
    /// The first record of each string, then the number of records.
    string_bounds: Vec<usize>,
    holes: Vec<Range<usize>>,
    segments: Vec<Range<usize>>,
    /// How many segments end at or before each multiple of `1 << shift`.
    directory: Vec<usize>,
    shift: u32,
}

impl Layout {
    /// A layout from the end position of each record, the number of records up to the end of each
    /// string, and the holes.
    ///
    /// # Panics
    /// If a list is not in order, holes overlap, or the strings do not use up the records.
    pub fn new(record_ends: &[usize], string_ends: &[usize], holes: Vec<Range<usize>>) -> Self {
        assert!(record_ends.is_sorted() && string_ends.is_sorted());
        assert_eq!(string_ends.last().copied().unwrap_or(0), record_ends.len());
        assert!(holes.iter().flat_map(|hole| [hole.start, hole.end]).is_sorted());
        let record_bounds = [&[0], record_ends].concat();
        let segments = segments_between(&record_bounds, &holes);

        let len = record_bounds[record_ends.len()];
        let shift = (len / segments.len().max(1)).max(1).ilog2() + 1;
        let mut ended = 0;
        let directory = (0..=(len >> shift) + 1).map(|bucket| {
            ended += segments[ended..].iter().take_while(|s| s.end <= bucket << shift).count();
            ended
        });
        let directory = directory.collect();
        let string_bounds = [&[0], string_ends].concat();
        Self { record_bounds, string_bounds, holes, segments, directory, shift }
    }

    /// One string of one record for each of `lengths`, and no holes.
    pub fn of_lengths(lengths: impl IntoIterator<Item = usize>) -> Self {
        let ends = lengths.into_iter().scan(0, |end, len| {
            *end += len;
            Some(*end)
        });
        let record_ends: Vec<usize> = ends.collect();
        Self::new(&record_ends, &Vec::from_iter(1..=record_ends.len()), Vec::new())
    }

    /// Makes every record a string of its own.
    pub fn split_records(&mut self) {
        self.string_bounds = (0..=self.record_count()).collect();
    }

    /// The number of letters.
    pub fn len(&self) -> usize {
        self.record_bounds[self.record_count()]
    }

    /// Whether there are no letters.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The number of strings.
    pub fn string_count(&self) -> usize {
        self.string_bounds.len() - 1
    }

    /// The number of records in all strings.
    pub fn record_count(&self) -> usize {
        self.record_bounds.len() - 1
    }

    /// The positions of a string.
    #[inline]
    pub fn string(&self, string: usize) -> Range<usize> {
        let records = self.records_of(string);
        self.record_bounds[records.start]..self.record_bounds[records.end]
    }

    /// The numbers of a string's records.
    #[inline]
    pub fn records_of(&self, string: usize) -> Range<usize> {
        self.string_bounds[string]..self.string_bounds[string + 1]
    }

    /// The positions of a record.
    #[inline]
    pub fn record(&self, record: usize) -> Range<usize> {
        self.record_bounds[record]..self.record_bounds[record + 1]
    }

    /// The record that holds the letter at `position`.
    #[inline]
    pub fn record_at(&self, position: usize) -> usize {
        self.record_bounds.partition_point(|&start| start <= position) - 1
    }

    /// The string that holds the letter at `position`.
    #[inline]
    pub fn string_at(&self, position: usize) -> usize {
        self.string_bounds.partition_point(|&first| self.record_bounds[first] <= position) - 1
    }

    /// The stretches of letters that match nothing, in order.
    pub fn holes(&self) -> &[Range<usize>] {
        &self.holes
    }

    /// The holes that overlap `range`, unclipped.
    #[inline]
    pub fn holes_in(&self, range: Range<usize>) -> &[Range<usize>] {
        overlapping(&self.holes, range)
    }

    /// All segments, in order. None is empty.
    pub fn segments(&self) -> &[Range<usize>] {
        &self.segments
    }

    /// The segments that overlap `range`, unclipped.
    pub fn segments_in(&self, range: Range<usize>) -> &[Range<usize>] {
        overlapping(&self.segments, range)
    }

    /// The segment that holds the letter at `position`; `None` in a hole or past the end.
    #[inline]
    pub fn segment_at(&self, position: usize) -> Option<Range<usize>> {
        let bucket = position >> self.shift;
        let (first, last) = (*self.directory.get(bucket)?, *self.directory.get(bucket + 1)?);
        let index = first + self.segments[first..last].partition_point(|s| s.end <= position);
        self.segments.get(index).filter(|segment| segment.start <= position).cloned()
    }
}

#[inline]
fn overlapping(sorted: &[Range<usize>], range: Range<usize>) -> &[Range<usize>] {
    if range.is_empty() {
        return &[];
    }
    let rest = &sorted[sorted.partition_point(|item| item.end <= range.start)..];
    &rest[..rest.partition_point(|item| item.start < range.end)]
}

fn segments_between(record_bounds: &[usize], holes: &[Range<usize>]) -> Vec<Range<usize>> {
    let mut segments = Vec::with_capacity(record_bounds.len() + holes.len());
    let mut holes = holes.iter().peekable();
    let mut start = 0;
    for &record_end in record_bounds {
        while start < record_end {
            let hole = holes.next_if(|hole| hole.start < record_end);
            let gap = hole.cloned().unwrap_or(record_end..record_end);
            if start < gap.start {
                segments.push(start..gap.start);
            }
            start = gap.end;
        }
    }
    segments
}
