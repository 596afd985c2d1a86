//! Letters, their alphabet and their layout, as one value.

use std::ops::Range;

use crate::{Alphabet, Isa, Layout, Letters};

/// Any number of strings over one alphabet, packed end to end.
///
/// ```
/// let text = packed_text::PackedText::from_tokens(&[&[50_000, 7][..], &[7]]);
/// assert_eq!((text.letters().width(), text.layout().string(1)), (1, 2..3));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PackedText {
    alphabet: Alphabet,
    letters: Letters,
    layout: Layout,
    pub(crate) lower_case: Vec<Range<usize>>,
    pub(crate) spelled_holes: Vec<(Range<usize>, u8)>,
}

impl PackedText {
    /// Puts the three parts together.
    ///
    /// # Panics
    /// If the letters are too few for the layout, or too narrow for the alphabet.
    pub fn new(alphabet: Alphabet, letters: Letters, layout: Layout) -> Self {
        assert!(letters.len() >= layout.end() && letters.width() >= alphabet.width());
        Self { alphabet, letters, layout, lower_case: Vec::new(), spelled_holes: Vec::new() }
    }

    /// A text of these `strings` alone, in this order, with their records and holes.
    ///
    /// # Panics
    /// If there is no such string.
    #[must_use]
    pub fn of_strings(&self, strings: &[usize]) -> Self {
        self.of_records(strings.iter().map(|&string| vec![self.layout.records_of(string)]))
    }

    /// The same with new `strings`, each of which has the records with some ranges of numbers.
    ///
    /// # Panics
    /// If there is no such record.
    #[must_use]
    pub fn of_records(&self, strings: impl Iterator<Item = Vec<Range<usize>>>) -> Self {
        let mut letters = Letters::new(self.letters.width()).with_isa(self.letters.isa());
        let (mut records, mut string_ends, mut holes) = (Vec::new(), Vec::new(), Vec::new());
        for string in strings {
            for own in string.into_iter().map(|numbers| &self.layout.records()[numbers]) {
                let span = own.first().zip(own.last()).map_or(0..0, |(a, b)| a.start..b.end);
                let first = letters.len();
                letters.extend_from(&self.letters, span.clone());
                records.extend(
                    own.iter().map(|it| first + it.start - span.start..first + it.end - span.start),
                );
                holes.extend(self.hole_offsets(&span).map(|it| first + it.start..first + it.end));
            }
            string_ends.push(records.len());
        }
        Self::new(self.alphabet.clone(), letters, Layout::new(records, &string_ends, holes))
    }

    /// Makes every kernel that works on this text use `isa` in place of the best one.
    #[must_use]
    pub fn with_isa(self, isa: Isa) -> Self {
        Self { letters: self.letters.with_isa(isa), ..self }
    }

    /// Makes every record a string of its own.
    pub fn split_records(&mut self) {
        self.layout.split_records();
    }

    /// Makes other strings of the records; see [`Layout::group_records`].
    pub fn group_records(&mut self, string_ends: &[usize]) {
        self.layout.group_records(string_ends);
    }

    /// Makes holes of the letters in `ranges`, which keep their codes. Returns how many letters of
    /// records have become holes.
    ///
    /// ```
    /// let mut text = packed_text::PackedText::from_bytes(&["abcdef"]);
    /// assert_eq!(text.mask(&[1..3, 2..4]), 3);
    /// assert_eq!(text.layout().segments(), [0..1, 4..6]);
    /// ```
    ///
    /// # Panics
    /// If the ranges are not in order of their starts, or one ends beyond the letters.
    pub fn mask(&mut self, ranges: &[Range<usize>]) -> usize {
        assert!(
            ranges.is_sorted_by_key(|range| range.start)
                && ranges.iter().all(|range| range.end <= self.len())
        );
        if ranges.is_empty() {
            return 0;
        }
        let matching = |layout: &Layout| layout.segments().iter().map(Range::len).sum::<usize>();
        let before = matching(&self.layout);
        self.layout.add_holes(ranges);
        before - matching(&self.layout)
    }

    /// The stretches that were in lower case, if its table was [noting](crate::ByteTable::noting_lower_case) them.
    pub fn lower_case(&self) -> &[Range<usize>] {
        &self.lower_case
    }

    /// Stretches of holes with their byte in upper case, such as an IUPAC code, if its table was
    /// [noting](crate::ByteTable::noting_holes) them.
    pub fn spelled_holes(&self) -> &[(Range<usize>, u8)] {
        &self.spelled_holes
    }

    /// What the codes stand for.
    pub fn alphabet(&self) -> &Alphabet {
        &self.alphabet
    }

    /// The codes of all strings, end to end.
    #[inline]
    pub fn letters(&self) -> &Letters {
        &self.letters
    }

    /// Gives up its letters, so that their memory can serve another text.
    pub fn into_letters(self) -> Letters {
        self.letters
    }

    /// The strings, records and holes.
    #[inline]
    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    /// The number of letters, those between records included.
    #[inline]
    pub fn len(&self) -> usize {
        self.letters.len()
    }

    /// Whether there are no letters.
    pub fn is_empty(&self) -> bool {
        self.letters.is_empty()
    }

    /// The holes in `range`, clipped to it and counted from its start.
    pub fn hole_offsets(&self, range: &Range<usize>) -> impl Iterator<Item = Range<usize>> + '_ {
        let Range { start, end } = *range;
        self.layout
            .holes_in(start..end)
            .iter()
            .map(move |hole| hole.start.max(start) - start..hole.end.min(end) - start)
    }

    /// About how many bytes it holds on the heap.
    pub fn heap_size(&self) -> usize {
        let layout = &self.layout;
        let ranges = size_of_val(layout.records())
            + size_of_val(layout.holes())
            + size_of_val(layout.segments())
            + size_of_val(self.lower_case());
        self.letters.as_bytes().len() + ranges * 3 / 2 + size_of_val(&self.spelled_holes[..])
    }

    /// The symbols at `positions`. A hole reads as the symbol of code 0, unless it was [masked](Self::mask).
    pub fn symbols(&self, positions: Range<usize>) -> impl Iterator<Item = u32> + '_ {
        positions.map(|position| self.alphabet.symbol(self.letters.get(position)))
    }
}
