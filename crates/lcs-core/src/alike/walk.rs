//! Following one diagonal from mismatch to mismatch.

use std::collections::VecDeque;
use std::ops::Range;

use itertools::Itertools;
use lcs_engine::{Found, Ruler, Sink, Stop};
use packed_text::Direction::Forward;

/// What a sink gets.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Shape {
    /// Those that reach its floor.
    Stretches,
    /// Those of windows of this length.
    Chains(usize),
}

pub(super) struct Walk<'a, S> {
    pub(super) ruler: Ruler<'a>,
    pub(super) k: usize,
    pub(super) shape: Shape,
    pub(super) sink: &'a S,
}

impl<S: Sink> Walk<'_, S> {
    /// No shorter stretch matters.
    #[inline]
    pub(super) fn floor(&self) -> usize {
        match self.shape {
            Shape::Stretches => self.sink.floor(),
            Shape::Chains(window) => window,
        }
    }

    /// Whether the diagonal of two anchors may be as long as the sink's floor. In a text of one letter, nothing else
    /// rules out a pair.
    #[inline]
    pub(super) fn has_room(&self, [a, b]: [usize; 2]) -> bool {
        b - a + self.sink.floor() <= self.ruler.text.len()
    }

    /// Reports what is due to the piece around two `anchors`, if that has `piece` letters. A chain is due to the first
    /// such piece of its first stretch alone, so that it is followed once however many it has.
    pub(super) fn around(
        &self,
        anchors: [usize; 2],
        piece: usize,
        batch: &mut S::Batch,
    ) -> Result<(), Stop> {
        let Some([lefts, rights]) = self.ruler.extents(anchors, self.k) else { return Ok(()) };
        let floor = self.floor();
        for (spent, &left) in lefts.iter().enumerate().filter(|_| lefts[0] + rights[0] >= piece) {
            let right = rights[(self.k - spent).min(rights.len() - 1)];
            let starts = anchors.map(|at| at - left);
            match self.shape {
                Shape::Chains(_) if spent > 0 && left - lefts[spent - 1] > piece => break,
                _ if left + right < floor => {}
                Shape::Chains(window) if self.follows_alike(starts, window) => {}
                Shape::Chains(window) => {
                    let first = self.chains(starts, window).take(1);
                    self.push_all(starts, first, batch)?;
                }
                Shape::Stretches => self.sink.push(batch, Found::new(starts, left + right))?,
            }
        }
        Ok(())
    }

    /// Reports all of the diagonal that begins at `starts`.
    pub(super) fn along(&self, starts: [usize; 2], batch: &mut S::Batch) -> Result<(), Stop> {
        match self.shape {
            Shape::Stretches => self.push_all(starts, self.stretches(starts), batch),
            Shape::Chains(window) => self.push_all(starts, self.chains(starts, window), batch),
        }
    }

    fn push_all(
        &self,
        starts: [usize; 2],
        offsets: impl Iterator<Item = Range<usize>>,
        batch: &mut S::Batch,
    ) -> Result<(), Stop> {
        offsets.filter(|offsets| offsets.len() >= self.sink.floor()).try_for_each(|offsets| {
            self.sink.push(batch, Found::new(starts.map(|at| at + offsets.start), offsets.len()))
        })
    }

    /// Whether the windows one letter before `starts` are alike.
    fn follows_alike(&self, starts: [usize; 2], window: usize) -> bool {
        let is_inside = |&at: &usize| self.ruler.record(at).is_some_and(|record| record.start < at);
        starts.iter().all(is_inside)
            && self.ruler.mismatches(Forward, starts.map(|at| at - 1), window).nth(self.k).is_none()
    }

    /// By their offsets from `starts`, up to the end of a record.
    fn stretches(&self, starts: [usize; 2]) -> impl Iterator<Item = Range<usize>> {
        let room = |at| self.ruler.record(at).map_or(0, |record| record.end - at);
        let limit = room(starts[0]).min(room(starts[1]));
        let mut mismatches = self.ruler.mismatches(Forward, starts, limit);
        let (mut inside, mut start) = (VecDeque::from_iter(mismatches.by_ref().take(self.k)), 0);
        mismatches.chain([limit]).map(move |end| {
            inside.push_back(end);
            std::mem::replace(&mut start, inside.pop_front().unwrap_or(end) + 1)..end
        })
    }

    fn chains(&self, starts: [usize; 2], window: usize) -> impl Iterator<Item = Range<usize>> {
        let chains = self.stretches(starts).coalesce(move |chain, next| {
            let goes_on = next.start + window <= chain.end + 1 && next.len() >= window;
            if goes_on { Ok(chain.start..next.end) } else { Err((chain, next)) }
        });
        chains.filter(move |chain| chain.len() >= window)
    }
}
