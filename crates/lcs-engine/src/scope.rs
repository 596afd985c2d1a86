//! Which letters a round looks at, and who may pair with whom.

use std::ops::Range;

use packed_text::Layout;

use crate::pairs::Pairs;

/// Which anchors of a group make a match together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pairing {
    /// One of the first string, and one of any other.
    Across,
    /// Any two.
    Within,
    /// One each of this many different strings.
    Quorum(usize),
}

/// The ranges that are in play, and their [`Pairing`].
#[derive(Clone, Copy, Debug)]
pub struct Scope<'a> {
    /// Who may pair with whom.
    pub pairing: Pairing,
    /// In order, and each within a segment of the layout. Narrow them to leave out what is settled.
    pub ranges: &'a [Range<usize>],
    layout: &'a Layout,
    /// Where the second string starts.
    border: usize,
}

impl<'a> Scope<'a> {
    /// All of the first string against all of the others.
    pub fn across(layout: &'a Layout) -> Self {
        Self { pairing: Pairing::Across, border: layout.string(1).start, ..Self::within(layout) }
    }

    /// All of the text against itself.
    pub fn within(layout: &'a Layout) -> Self {
        Self { pairing: Pairing::Within, ranges: layout.segments(), layout, border: layout.end() }
    }

    /// All of the text, with any pairing.
    pub fn new(layout: &'a Layout, pairing: Pairing) -> Self {
        match pairing {
            Pairing::Across => Self::across(layout),
            _ => Self { pairing, ..Self::within(layout) },
        }
    }

    /// The same with only these ranges in play.
    #[must_use]
    pub fn only(self, ranges: &'a [Range<usize>]) -> Self {
        Self { ranges, ..self }
    }

    /// How many anchors make a match.
    pub fn parties(self) -> usize {
        if let Pairing::Quorum(quorum) = self.pairing { quorum } else { 2 }
    }

    /// The positions of the two sides of [`Pairing::Across`]. Otherwise the first has them all.
    pub fn sides(self) -> [Range<usize>; 2] {
        [0..self.border, self.border..self.layout.end()]
    }

    /// The strings for a cover to sample. Within one text, that text stands for both of a pair.
    pub fn covered_strings(self) -> impl ExactSizeIterator<Item = Range<usize>> {
        let is_within = self.pairing == Pairing::Within;
        (0..if is_within { 2 } else { self.layout.string_count() })
            .map(move |string| if is_within { 0..self.border } else { self.layout.string(string) })
    }

    /// The side of a position: 0 or 1.
    #[inline]
    pub fn side_of(self, position: usize) -> usize {
        usize::from(position >= self.border)
    }

    /// Splits items, which are in order of `position`, by side.
    #[inline]
    pub fn split<T>(self, items: &[T], position: impl Fn(&T) -> usize) -> [&[T]; 2] {
        items.split_at(items.partition_point(|item| position(item) < self.border)).into()
    }

    /// The pairs that items make, which are in order of `position`. A quorum is not heeded.
    #[inline]
    pub fn pairs<T>(self, items: &[T], position: impl Fn(&T) -> usize) -> Pairs<'_, T> {
        if self.pairing != Pairing::Across {
            return Pairs::Among(items);
        }
        let [firsts, seconds] = self.split(items, position);
        Pairs::Across(firsts, seconds)
    }

    /// The ranges in play that lie in `span`, which cuts none.
    pub fn ranges_in(self, span: Range<usize>) -> &'a [Range<usize>] {
        let before = |position| self.ranges.partition_point(|range| range.start < position);
        &self.ranges[before(span.start)..before(span.end)]
    }

    /// About how many letters of a side are in play.
    pub(crate) fn letters(self, side: usize) -> usize {
        let span = self.sides()[side].clone();
        if std::ptr::eq(self.ranges, self.layout.segments()) {
            span.len()
        } else {
            self.ranges_in(span).iter().map(Range::len).sum()
        }
    }

    /// The two sizes that decide how much meets by chance.
    pub(crate) fn sizes(self) -> [usize; 2] {
        match self.pairing {
            Pairing::Across => self.sides().map(|side| side.len()),
            Pairing::Within => [self.layout.end(); 2],
            Pairing::Quorum(_) => (0..self.layout.string_count())
                .map(|string| self.layout.string(string).len())
                .fold([0; 2], |[most, second], len| [most.max(len), second.max(most.min(len))]),
        }
    }

    /// No exact match is longer: enough parties have a range this long.
    pub fn longest_possible(self) -> usize {
        let longest = |span| self.ranges_in(span).iter().map(Range::len).max().unwrap_or(0);
        match self.pairing {
            Pairing::Across => self.sides().map(longest).into_iter().min().unwrap_or(0),
            Pairing::Within => longest(0..self.layout.end()),
            Pairing::Quorum(quorum) => {
                let strings = self.layout.string_count();
                let mut lengths =
                    Vec::from_iter((0..strings).map(|string| longest(self.layout.string(string))));
                *lengths.select_nth_unstable(strings - quorum).1
            }
        }
    }
}
