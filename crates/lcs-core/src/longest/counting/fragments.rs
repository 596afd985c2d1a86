//! The fragments of one length, each as the bits of its letters.

use std::ops::Range;

use lcs_engine::{Context, Finder};

pub(super) const COUNTING: Finder = Finder("counting");

#[derive(Clone, Copy)]
pub(super) struct Fragments<'a> {
    pub(super) context: &'a Context<'a>,
    /// They fit in a word.
    pub(super) len: usize,
}

impl<'a> Fragments<'a> {
    /// The bits that a fragment has.
    #[inline]
    pub(super) fn mask(self) -> u64 {
        u64::MAX >> (64 - self.len * self.context.letters.width() as usize)
    }

    /// The places at which the fragments of a string start, segment by segment.
    pub(super) fn starts_in(self, string: usize) -> impl Iterator<Item = Range<usize>> + use<'a> {
        let segments = self.context.scope.ranges_in(self.context.layout.string(string)).iter();
        segments.map(move |segment| segment.start..(segment.end + 1).saturating_sub(self.len))
    }
}
