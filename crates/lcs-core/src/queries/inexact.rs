//! The rounds of one batch, with mismatches or for a list.

use std::ops::Range;

use lcs_engine::{Budget, Context, Finder, Found, Sink, Stop};
use packed_text::Direction::Forward;

use super::results::{Listed, Results};
use crate::alike::{Alike, Shape};

/// A batch, and what becomes of its matches.
#[derive(Clone, Copy)]
pub(super) struct Batch<'a> {
    pub(super) context: &'a Context<'a>,
    pub(super) results: &'a Results<'a>,
    /// The starts in the corpus that no other batch reports.
    pub(super) owned: &'a Range<usize>,
    /// How many more may be listed, if there is a list.
    pub(super) room: Option<&'a Budget>,
}

impl Batch<'_> {
    /// Adds a match of a `segment` to the `list`, if there is one and the match belongs in it.
    pub(super) fn list(
        &self,
        segment: usize,
        found: Found,
        list: &mut Vec<Listed>,
    ) -> Result<(), Stop> {
        if let Some(room) = self.room.filter(|_| self.owned.contains(&found.starts()[1])) {
            room.spend(1).or(Err(Stop::TooManyResults))?;
            list.push(self.results.listed(segment, found));
        }
        Ok(())
    }

    /// Enters the chains of alike windows of `len` letters.
    pub(super) fn chains(self, len: usize) -> Result<Vec<Listed>, Stop> {
        let (sink, k) = (
            Entering { batch: self, floor: len, gains: Budget::new(usize::MAX) },
            self.results.queries.asked.k,
        );
        Ok(Alike::new(self.context, k, Shape::Chains(len), &sink).search()?.concat())
    }
}

pub(super) struct Entering<'a> {
    pub(super) batch: Batch<'a>,
    pub(super) floor: usize,
    /// How often a record may get a longer match before the round is ended.
    pub(super) gains: Budget,
}

impl Sink for Entering<'_> {
    type Batch = Vec<Listed>;

    fn floor(&self) -> usize {
        self.floor
    }

    fn push(&self, list: &mut Vec<Listed>, found: Found) -> Result<(), Stop> {
        let (Batch { context, results, .. }, [position, _]) = (self.batch, found.starts());
        let segment = context.layout.record_at(position);
        let mismatches = || context.ruler().mismatches(Forward, found.starts(), found.len).count();
        if results.offer_inexact(segment, found, mismatches) {
            self.gains.spend(1).or(Err(Stop::TooManyResults))?;
        }
        results.cover(segment, position..position + found.len);
        context.journal.note_match(found.len, Finder::EXTENSION);
        self.batch.list(segment, found, list)
    }
}
