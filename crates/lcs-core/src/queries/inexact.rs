//! The rounds of one batch, with mismatches or for a list.

use std::collections::BTreeMap;
use std::ops::Range;

use lcs_engine::{Budget, Context, Finder, Found, Sink, Stop};
use packed_text::Direction::Forward;

use super::results::{Best, EARLIER, Listed, Results};
use crate::alike::{Alike, Shape};

/// The first letters of a corpus that are searched alone. Each later step takes this many times all before it.
const FIRST_STEP: usize = 16;
const GROWTH: usize = 3;
/// If each record of a class gets this many longer matches in a step, their floors were far too low for it.
const GAINS_PER_RECORD: usize = 3;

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

    /// Enters the runs of alike windows of `len` letters.
    pub(super) fn runs(self, len: usize) -> Result<Vec<Listed>, Stop> {
        let (sink, k) = (
            Entering { batch: self, floor: len, gains: Budget::new(usize::MAX) },
            self.results.queries.asked.k,
        );
        Ok(Alike::new(self.context, k, Shape::Runs(len), &sink).search()?.concat())
    }

    /// Enters the longest matches. So many letters of the corpus have been `searched`.
    ///
    /// Only what beats a record's best is sought, and the longer that is, the longer are its pieces. So the corpus
    /// is taken in growing steps, of which the small ones cost little and raise the floors for the rest. If they
    /// have not, as after a gap of an assembly, the steps start small again.
    pub(super) fn longest(self, searched: &mut usize) -> Result<(), Stop> {
        self.offer_any_letters();
        let (layout, mut places) = (self.context.layout, self.context.scope.sides()[1].clone());
        'steps: while !places.is_empty() {
            let step = places.len().min(FIRST_STEP.max(GROWTH * *searched));
            for (piece, Class { mut ranges, records, floor, k }) in self.classes() {
                let Range { start, end } =
                    places.start..places.end.min(places.start + step + piece);
                let segments = layout.segments_in(start..end).iter();
                ranges
                    .extend(segments.map(|segment| segment.start.max(start)..segment.end.min(end)));
                let sink = Entering {
                    batch: self,
                    floor,
                    gains: Budget::new(GAINS_PER_RECORD * (records + 1)),
                };
                let outcome = Alike::new(self.context, k, Shape::Stretches, &sink)
                    .only(&ranges, piece)
                    .search();
                if matches!(outcome, Err(Stop::TooManyResults)) {
                    *searched = searched.isqrt();
                    continue 'steps;
                }
                outcome?;
            }
            (places.start, *searched) = (places.start + step, *searched + step);
        }
        Ok(())
    }

    /// Any K letters match any others. Each better match has an equal letter, and so a piece.
    fn offer_any_letters(&self) {
        let (queries, ruler) = (self.results.queries, self.context.ruler());
        let mut growing = self.context.layout.records()[queries.ranges.len()..].to_vec();
        growing.dedup_by(|later, longest| later.len() <= longest.len());
        let most = growing.last().map_or(0, Range::len).min(queries.asked.k);
        for (segment, range) in queries.ranges.iter().enumerate() {
            let len = most.min(range.len());
            let starts = [range.start, growing[growing.partition_point(|it| it.len() < len)].start];
            let mismatches = || ruler.mismatches(Forward, starts, len).count();
            self.results.offer_inexact(segment, Found::new(starts, len), mismatches);
        }
    }

    /// The records that can still improve, by the length of a piece that a better match must have.
    fn classes(&self) -> BTreeMap<usize, Class> {
        let (queries, mut classes) = (self.results.queries, BTreeMap::new());
        for (segment, range) in queries.ranges.iter().enumerate() {
            let Best { len, mismatches, place, .. } = *self.results.best_of(segment);
            // A tie with a match of this batch may still be the earlier.
            let (len, beyond_tie) = (len.0 as usize, usize::from(place == EARLIER));
            let (k, least) = match (mismatches as usize).checked_sub(beyond_tie) {
                _ if len < range.len() => (queries.asked.k.min(range.len()), len + beyond_tie),
                Some(k) => (k, len),
                None => continue,
            };
            // Each class takes a pass, so only the first three bits of a length count.
            let piece = (least / (k + 1)).max(1);
            let coarse = piece & usize::MAX << piece.ilog2().saturating_sub(2);
            let class = classes.entry(coarse).or_insert(Class {
                ranges: Vec::new(),
                records: 0,
                floor: len,
                k,
            });
            (class.floor, class.k) = (class.floor.min(len), class.k.max(k));
            class.records += 1;
            class.ranges.extend_from_slice(self.context.layout.segments_in(range.clone()));
        }
        classes
    }
}

struct Class {
    ranges: Vec<Range<usize>>,
    records: usize,
    /// The least length and the most mismatches that any of its records needs.
    floor: usize,
    k: usize,
}

struct Entering<'a> {
    batch: Batch<'a>,
    floor: usize,
    /// How often a record may get a longer match before the round is ended.
    gains: Budget,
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
