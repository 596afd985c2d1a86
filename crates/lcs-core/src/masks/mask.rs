//! The ways to make a mask, and to use it.

use std::borrow::Borrow;
use std::ops::Range;

use packed_text::PackedText;

use super::runs;
use crate::answer::Occurrence;
use crate::error::Error;
use crate::ranges::united;
use crate::search::Search;

/// Positions of a text whose letters are to match nothing.
///
/// Make all masks of a text before any is applied. Then none depends on another.
///
/// ```
/// use lcs_core::{Mask, PackedText, Search};
///
/// let mut text = PackedText::from_bytes(&[format!("{:0>40}abc", ""), format!("abc{:0>40}", "")]);
/// assert_eq!(Mask::runs(&text).apply(&mut text), 80);
/// assert_eq!(Search::new().run(&text)?.length(), 3);
/// # Ok::<(), lcs_core::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Mask {
    /// In order. None touches the next.
    ranges: Vec<Range<usize>>,
}

impl Mask {
    /// The letters of the shortest stretch that [`Mask::runs`] masks.
    pub const SHORTEST_RUN: usize = runs::MIN_LEN;

    /// Every stretch of at least 24 letters that has a period of at most 8: padding, rulers and
    /// microsatellites. It lies within a record, and has no letter that matches nothing.
    pub fn runs(text: &PackedText) -> Self {
        runs::find(text, runs::TASK_LEN).into_iter().collect()
    }

    /// The letters that were in [lower case](PackedText::lower_case).
    pub fn lower_case(text: &PackedText) -> Self {
        text.lower_case().iter().cloned().collect()
    }

    /// Every window of `text` that the `background` also has. That comes in any number of pieces, and
    /// is not held. The [minimum length](Search::min_length) of `search` is that of a window, and its
    /// strands and limits hold.
    ///
    /// ```
    /// use lcs_core::{Mask, PackedText, Search};
    ///
    /// let text = PackedText::from_bytes(&["a red fox", "one red fox"]);
    /// let background = [PackedText::from_bytes(&["shredded"])];
    /// let mask = Mask::shared(&text, background, Search::new().min_length(3))?;
    /// assert_eq!(mask.ranges(), [2..5, 13..16]);
    /// # Ok::<(), lcs_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`Search::queries`] with [`Search::spans`], and as [`Scan::feed`](crate::Scan::feed).
    pub fn shared(
        text: &PackedText,
        background: impl IntoIterator<Item = impl Borrow<PackedText>>,
        search: Search,
    ) -> Result<Self, Error> {
        let queries = search.spans(true).queries(text)?;
        let mut scan = queries.scan();
        background.into_iter().try_for_each(|piece| scan.feed(piece.borrow()))?;
        Ok(Self::of_occurrences(text, queries.spans(&scan.finish()?)))
    }

    /// The letters of these occurrences in `text`, such as its [spans](Search::spans).
    ///
    /// # Panics
    /// If the text has no such record.
    pub fn of_occurrences(
        text: &PackedText,
        occurrences: impl IntoIterator<Item = Occurrence>,
    ) -> Self {
        let layout = text.layout();
        let positions = |at: Occurrence| {
            let first = layout.records()[layout.records_of(at.string).start + at.record].start;
            first + at.range().start..first + at.range().end
        };
        occurrences.into_iter().map(positions).collect()
    }

    /// The positions that either has.
    #[must_use]
    pub fn union(self, other: Self) -> Self {
        self.ranges.into_iter().chain(other.ranges).collect()
    }

    /// Its positions, in order, counted from the start of the text.
    pub fn ranges(&self) -> &[Range<usize>] {
        &self.ranges
    }

    /// Makes these letters of `text` match nothing, and returns how many of them did not so far.
    ///
    /// # Panics
    /// If it reaches beyond the text.
    pub fn apply(&self, text: &mut PackedText) -> usize {
        text.mask(&self.ranges)
    }
}

impl FromIterator<Range<usize>> for Mask {
    /// The ranges may overlap, and come in any order.
    fn from_iter<I: IntoIterator<Item = Range<usize>>>(ranges: I) -> Self {
        let mut ranges = Vec::from_iter(ranges.into_iter().filter(|range| !range.is_empty()));
        // This sort is linear on a few sorted lists.
        ranges.sort_by_key(|range| range.start);
        Self { ranges: united(ranges.into_iter()).collect() }
    }
}
