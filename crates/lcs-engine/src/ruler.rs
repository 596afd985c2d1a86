//! Measuring how far two places agree, by jumping from one mismatch to the next.

use std::ops::Range;

use lce_index::Extender;
use packed_text::Direction::{self, Backward, Forward};
use packed_text::PackedText;
use smallvec::SmallVec;

use crate::found::Found;

/// Entry `i` is how far a match can go on one side if it spends `i` mismatches there. They end with a record.
pub type Extents = SmallVec<[usize; 8]>;

/// Compares places of a text in which a hole is a mismatch, and only records set limits.
#[derive(Clone, Copy, Debug)]
pub struct Ruler<'a> {
    /// The text.
    pub text: &'a PackedText,
    /// That of its letters.
    pub extender: &'a Extender<'a>,
}

impl Ruler<'_> {
    /// The record that holds `position`, if one does.
    #[inline]
    pub fn record(&self, position: usize) -> Option<Range<usize>> {
        let records = self.text.layout().records();
        let next = records.get(records.partition_point(|record| record.end <= position))?;
        (next.start <= position).then(|| next.clone())
    }

    /// The letters from `position` up to the next hole, or to the record's end.
    #[inline]
    pub fn until_hole(&self, direction: Direction, position: usize) -> usize {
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
    pub fn equal(&self, direction: Direction, [a, b]: [usize; 2], mut limit: usize) -> usize {
        if !self.text.layout().holes().is_empty() {
            limit = limit.min(self.until_hole(direction, a)).min(self.until_hole(direction, b));
        }
        self.extender.common(direction, a, b, limit)
    }

    /// The offsets below `limit` at which the letters from two places on do not match.
    #[inline]
    pub fn mismatches(
        &self,
        direction: Direction,
        places: [usize; 2],
        limit: usize,
    ) -> impl Iterator<Item = usize> {
        // There is no hole from `next` up to `clear`.
        let (mut next, mut clear) =
            (0, if self.text.layout().holes().is_empty() { limit } else { 0 });
        std::iter::from_fn(move || {
            let rest = limit.checked_sub(next)?;
            let [a, b] = places.map(|at| direction.advance(at, next));
            if clear <= next {
                clear = next
                    + rest.min(self.until_hole(direction, a)).min(self.until_hole(direction, b));
            }
            let offset = next + self.extender.common(direction, a, b, clear - next);
            next = offset + 1;
            (offset < limit).then_some(offset)
        })
    }

    /// The longest stretch of `found` that has no mismatch.
    pub fn longest_piece(&self, found: Found) -> Found {
        let mut start = 0;
        let ends = self.mismatches(Forward, found.starts(), found.len).chain([found.len]);
        let pieces = ends.map(|end| {
            let start = std::mem::replace(&mut start, end + 1);
            Found::new(found.starts().map(|at| at + start), end - start)
        });
        pieces.max().unwrap_or_default()
    }

    /// To the left and to the right of two anchors, with up to `k` mismatches each. `None` outside of records.
    #[inline]
    pub fn extents(&self, anchors: [usize; 2], k: usize) -> Option<[Extents; 2]> {
        let (a, b) = (self.record(anchors[0])?, self.record(anchors[1])?);
        let extents = |direction, limit| {
            self.mismatches(direction, anchors, limit).chain([limit]).take(k + 1).collect()
        };
        Some([
            extents(Backward, (anchors[0] - a.start).min(anchors[1] - b.start)),
            extents(Forward, (a.end - anchors[0]).min(b.end - anchors[1])),
        ])
    }

    /// The best match with `k` mismatches that aligns two anchors.
    pub fn extend(&self, anchors: [usize; 2], k: usize) -> Found {
        let Some([lefts, rights]) = self.extents(anchors, k) else { return Found::default() };
        let choices = lefts.iter().enumerate().map(|(spent, &left)| {
            let right = rights[(k - spent).min(rights.len() - 1)];
            Found::new(anchors.map(|at| at - left), left + right)
        });
        choices.max().unwrap_or_default()
    }
}
