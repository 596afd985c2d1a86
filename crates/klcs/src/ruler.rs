//! Measuring how far two places agree, by jumping from one mismatch to the next.

use std::ops::Range;

use lce_index::Extender;
use lcs_engine::Found;
use packed_text::Direction::{self, Backward, Forward};
use packed_text::PackedText;
use smallvec::SmallVec;

pub(crate) struct Ruler<'a> {
    pub(crate) text: &'a PackedText,
    pub(crate) extender: &'a Extender<'a>,
}

impl Ruler<'_> {
    /// The record that holds `position`, if one does.
    #[inline]
    pub(crate) fn record(&self, position: usize) -> Option<Range<usize>> {
        let records = self.text.layout().records();
        let next = records.get(records.partition_point(|record| record.end <= position))?;
        (next.start <= position).then(|| next.clone())
    }

    /// The letters from `position` up to the next hole, or to the record's end.
    #[inline]
    pub(crate) fn until_hole(&self, direction: Direction, position: usize) -> usize {
        let layout = self.text.layout();
        match direction {
            Forward => layout.segment_at(position).map_or(0, |segment| segment.end - position),
            Backward => layout
                .segment_at(position.wrapping_sub(1))
                .map_or(0, |segment| position - segment.start),
        }
    }

    /// How many letters match from two places on, up to `limit`, which stays within their records.
    #[inline]
    pub(crate) fn equal(
        &self,
        direction: Direction,
        [a, b]: [usize; 2],
        mut limit: usize,
    ) -> usize {
        if !self.text.layout().holes().is_empty() {
            limit = limit.min(self.until_hole(direction, a)).min(self.until_hole(direction, b));
        }
        self.extender.common(direction, a, b, limit)
    }

    /// The offsets below `limit` at which the letters from two places on do not match.
    #[inline]
    pub(crate) fn mismatches(
        &self,
        direction: Direction,
        places: [usize; 2],
        limit: usize,
    ) -> impl Iterator<Item = usize> {
        let mut next = 0;
        std::iter::from_fn(move || {
            let rest = limit.checked_sub(next)?;
            let offset =
                next + self.equal(direction, places.map(|at| direction.advance(at, next)), rest);
            next = offset + 1;
            (offset < limit).then_some(offset)
        })
    }

    /// The longest stretch of `found` that has no mismatch.
    pub(crate) fn longest_piece(&self, found: Found) -> Found {
        let mut start = 0;
        let ends = self.mismatches(Forward, found.starts(), found.len).chain([found.len]);
        let pieces = ends.map(|end| {
            let start = std::mem::replace(&mut start, end + 1);
            Found::new(found.starts().map(|at| at + start), end - start)
        });
        pieces.max().unwrap_or_default()
    }

    /// The best match with `k` mismatches that aligns two anchors.
    pub(crate) fn extend(&self, anchors: [usize; 2], k: usize) -> Found {
        let [Some(a), Some(b)] = anchors.map(|at| self.record(at)) else { return Found::default() };
        // Entry `i` is how far a match can go that spends `i` mismatches on this side.
        let extents = |direction, limit| -> SmallVec<[usize; 8]> {
            self.mismatches(direction, anchors, limit).chain([limit]).take(k + 1).collect()
        };
        let lefts = extents(Backward, (anchors[0] - a.start).min(anchors[1] - b.start));
        let rights = extents(Forward, (a.end - anchors[0]).min(b.end - anchors[1]));
        let choices = lefts.iter().enumerate().map(|(spent, &left)| {
            Found::new(
                anchors.map(|at| at - left),
                left + rights[(k - spent).min(rights.len() - 1)],
            )
        });
        choices.max().unwrap_or_default()
    }
}
