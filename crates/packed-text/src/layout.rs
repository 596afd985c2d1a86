//! Where strings and records end, and which letters match nothing.

use std::ops::Range;

use crate::memory;

/// The structure of a text, kept beside its letters so that no letter is spent on a separator.
///
/// A text is a list of *strings*, and a string a list of *records*. *Holes* are letters that match
/// nothing. What remains of the records are the *segments*: an exact match lies within one.
/// All positions count letters from the start of the text. Letters between records, such as the
/// line ends between lines, belong to nothing.
///
/// ```
/// // Two records that make one string, with a hole in the second.
/// let layout = packed_text::Layout::new(vec![0..4, 4..9], &[2], [6..7].into());
/// assert_eq!((layout.segments(), layout.segment_at(6)), (&[0..4, 4..6, 7..9][..], None));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Layout {
    records: Vec<Range<usize>>,
    /// The first record of each string, then the number of records.
    string_bounds: Vec<usize>,
    holes: Vec<Range<usize>>,
    /// `None` if they are just the records, which may be millions.
    segments: Option<Vec<Range<usize>>>,
    /// How many segments end at or before each multiple of `1 << shift`.
    directory: Vec<usize>,
    shift: u32,
}

impl Layout {
    /// A layout from its records, the number of records up to the end of each string, and its holes.
    ///
    /// # Panics
    /// If a list is not in order, ranges overlap, or the strings do not use up the records.
    pub fn new(
        records: Vec<Range<usize>>,
        string_ends: &[usize],
        holes: Vec<Range<usize>>,
    ) -> Self {
        let are_filled = check_order(&records);
        check_order(&holes);
        assert!(string_ends.is_sorted());
        assert_eq!(string_ends.last().copied().unwrap_or(0), records.len());
        let are_records = holes.is_empty() && are_filled;
        let own_segments = (!are_records).then(|| segments_of(&records, &holes));
        let segments = own_segments.as_ref().unwrap_or(&records);

        let end = records.last().map_or(0, |last| last.end);
        let shift = (end / segments.len().max(1)).max(1).ilog2() + 1;
        let mut directory = memory::large_zeroed((end >> shift) + 2);
        for (segment, ended) in segments.iter().zip(1..) {
            directory[((segment.end - 1) >> shift) + 1] = ended;
        }
        let mut ended = 0;
        for count in &mut directory {
            ended = ended.max(*count);
            *count = ended;
        }
        let string_bounds = [&[0], string_ends].concat();
        Self { records, string_bounds, holes, segments: own_segments, directory, shift }
    }

    /// One string of one record for each of `lengths`, end to end and with no holes.
    pub fn of_lengths(lengths: impl IntoIterator<Item = usize>) -> Self {
        let records = lengths.into_iter().scan(0, |end, len| {
            *end += len;
            Some(*end - len..*end)
        });
        Self::of_records(records.collect())
    }

    /// One string for each of `records`, and no holes.
    ///
    /// # Panics
    /// If they overlap or are not in order.
    pub fn of_records(records: Vec<Range<usize>>) -> Self {
        let string_ends = Vec::from_iter(1..=records.len());
        Self::new(records, &string_ends, Vec::new())
    }

    /// Makes every record a string of its own.
    pub fn split_records(&mut self) {
        self.string_bounds = (0..=self.records.len()).collect();
    }

    /// Makes other strings of the records, given the number of records up to the end of each.
    ///
    /// # Panics
    /// If those are not in order, or do not use up the records.
    pub fn group_records(&mut self, string_ends: &[usize]) {
        self.string_bounds = [&[0], string_ends].concat();
        assert!(string_ends.is_sorted() && self.string_bounds.last() == Some(&self.records.len()));
    }

    /// Makes holes of `ranges` too, which are in order of their starts.
    pub(crate) fn add_holes(&mut self, ranges: &[Range<usize>]) {
        let (mut old, mut new) = (self.holes.iter().peekable(), ranges.iter().peekable());
        let mut holes = Vec::<Range<usize>>::with_capacity(self.holes.len() + ranges.len());
        while let Some(next) = new
            .next_if(|new| old.peek().is_none_or(|old| new.start < old.start))
            .or_else(|| old.next())
        {
            match holes.last_mut() {
                Some(last) if next.start <= last.end => last.end = last.end.max(next.end),
                _ => holes.extend((!next.is_empty()).then(|| next.clone())),
            }
        }
        *self = Self::new(std::mem::take(&mut self.records), &self.string_bounds[1..], holes);
    }

    /// Where the last record ends.
    pub fn end(&self) -> usize {
        self.records.last().map_or(0, |last| last.end)
    }

    /// The number of strings.
    pub fn string_count(&self) -> usize {
        self.string_bounds.len() - 1
    }

    /// The positions from the start of a string's first record to the end of its last.
    #[inline]
    pub fn string(&self, string: usize) -> Range<usize> {
        let start = self.start_of(self.string_bounds[string]);
        start..self.records[self.records_of(string)].last().map_or(start, |last| last.end)
    }

    /// The letters of a string's records.
    pub fn letters_in(&self, string: usize) -> usize {
        self.records[self.records_of(string)].iter().map(Range::len).sum()
    }

    #[inline]
    fn start_of(&self, record: usize) -> usize {
        self.records.get(record).map_or_else(|| self.end(), |record| record.start)
    }

    /// The numbers of a string's records.
    #[inline]
    pub fn records_of(&self, string: usize) -> Range<usize> {
        self.string_bounds[string]..self.string_bounds[string + 1]
    }

    /// The positions of all records, in order.
    #[inline]
    pub fn records(&self) -> &[Range<usize>] {
        &self.records
    }

    /// The record that holds the letter at `position`, which one must.
    #[inline]
    pub fn record_at(&self, position: usize) -> usize {
        let quickly = self.segments.is_none().then(|| self.segment_index(position)).flatten();
        quickly
            .unwrap_or_else(|| self.records.partition_point(|record| record.start <= position) - 1)
    }

    /// The string that holds the letter at `position`, which one must.
    #[inline]
    pub fn string_at(&self, position: usize) -> usize {
        self.string_bounds.partition_point(|&first| self.start_of(first) <= position) - 1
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
    #[inline]
    pub fn segments(&self) -> &[Range<usize>] {
        self.segments.as_ref().unwrap_or(&self.records)
    }

    /// The segments that overlap `range`, unclipped.
    pub fn segments_in(&self, range: Range<usize>) -> &[Range<usize>] {
        overlapping(self.segments(), range)
    }

    /// What the segments have of `range`.
    pub fn clipped_segments(
        &self,
        Range { start, end }: Range<usize>,
    ) -> impl Iterator<Item = Range<usize>> {
        self.segments_in(start..end).iter().map(move |it| it.start.max(start)..it.end.min(end))
    }

    /// The segment that holds the letter at `position`; `None` in a hole or past the end.
    #[inline(always)]
    pub fn segment_at(&self, position: usize) -> Option<Range<usize>> {
        self.segment_index(position).map(|index| self.segments()[index].clone())
    }

    /// Starts loading that segment into the cache. It pays where there are very many.
    #[inline]
    #[doc(hidden)]
    pub fn prefetch(&self, position: usize) {
        if let Some(&first) = self.directory.get(position >> self.shift) {
            memory::prefetch(self.segments(), first);
            memory::prefetch(self.segments(), first + 2);
        }
    }

    /// Starts loading what [`Layout::prefetch`] reads.
    #[inline]
    #[doc(hidden)]
    pub fn prefetch_directory(&self, position: usize) {
        memory::prefetch(&self.directory, position >> self.shift);
    }

    /// The number of that segment.
    #[inline(always)]
    pub fn segment_index(&self, position: usize) -> Option<usize> {
        let bucket = position >> self.shift;
        let (first, last) = (*self.directory.get(bucket)?, *self.directory.get(bucket + 1)?);
        let (segments, has_ended) =
            (self.segments(), |segment: &Range<usize>| segment.end <= position);
        // A bucket has one or two segments on average, and counting among those needs no branch.
        let ended = match segments[first..].first_chunk::<2>() {
            Some(next) if last - first <= 2 => next.iter().filter(|next| has_ended(next)).count(),
            _ => segments[first..last].partition_point(has_ended),
        };
        (segments.get(first + ended)?.start <= position).then_some(first + ended)
    }
}

/// Panics unless `ranges` are in order and apart. Returns whether none is empty.
fn check_order(ranges: &[Range<usize>]) -> bool {
    let (mut end, mut are_filled) = (0, true);
    for range in ranges {
        assert!(end <= range.start && range.start <= range.end, "ranges are in order");
        (end, are_filled) = (range.end, are_filled & !range.is_empty());
    }
    are_filled
}

#[inline]
fn overlapping(sorted: &[Range<usize>], range: Range<usize>) -> &[Range<usize>] {
    if range.is_empty() {
        return &[];
    }
    let rest = &sorted[sorted.partition_point(|item| item.end <= range.start)..];
    &rest[..rest.partition_point(|item| item.start < range.end)]
}

fn segments_of(records: &[Range<usize>], mut holes: &[Range<usize>]) -> Vec<Range<usize>> {
    let mut segments = Vec::with_capacity(records.len() + holes.len());
    for record in records {
        holes = &holes[holes.iter().take_while(|hole| hole.end <= record.start).count()..];
        let inside = holes.iter().take_while(|hole| hole.start < record.end).cloned();
        let mut start = record.start;
        for gap in inside.chain(std::iter::once(record.end..record.end)) {
            segments.extend((start < gap.start).then_some(start..gap.start));
            start = gap.end;
        }
    }
    segments
}
