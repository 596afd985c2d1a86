//! The longest match of each record with mismatches.
//!
//! Only what beats a record's best is sought, and the longer that is, the longer are its pieces. So the corpus
//! is taken in growing steps, of which the small ones cost little and raise the floors for the rest. If they
//! have not, as after a gap of an assembly, the steps start small again.

use std::collections::BTreeMap;
use std::ops::Range;

use lcs_engine::{Budget, Found, Stop};
use packed_text::Direction::Forward;

use super::inexact::{Batch, Entering};
use super::results::{Best, EARLIER};
use crate::alike::{Alike, Shape};

/// The first letters of a corpus that are searched alone. Each later step takes this many times all before it.
const FIRST_STEP: usize = 16;
const GROWTH: usize = 3;
/// If each record of a class gets this many longer matches in a step, their floors were far too low for it.
const GAINS_PER_RECORD: usize = 3;

/// Records whose better matches have pieces of about the same length.
struct Class {
    ranges: Vec<Range<usize>>,
    records: usize,
    /// The least length and the most mismatches that any of its records needs.
    floor: usize,
    k: usize,
}

/// Enters the longest matches in `batch`. The floors come from so many letters that have been `searched`.
pub(super) fn search(batch: Batch<'_>, searched: &mut usize) -> Result<(), Stop> {
    offer_any_letters(batch);
    let mut places = batch.context.scope.sides()[1].clone();
    while !places.is_empty() {
        let len = places.len().min(FIRST_STEP.max(GROWTH * *searched));
        match step(batch, places.start..places.start + len) {
            Ok(()) => (places.start, *searched) = (places.start + len, *searched + len),
            Err(Stop::TooManyResults) => *searched = searched.isqrt(),
            Err(stop) => return Err(stop),
        }
    }
    Ok(())
}

fn step(batch: Batch<'_>, places: Range<usize>) -> Result<(), Stop> {
    for (piece, Class { mut ranges, records, floor, k }) in classes(batch) {
        ranges.extend(batch.context.layout.clipped_segments(places.start..places.end + piece));
        let sink = Entering { batch, floor, gains: Budget::new(GAINS_PER_RECORD * (records + 1)) };
        Alike::new(batch.context, k, Shape::Stretches, &sink).only(&ranges, piece).search()?;
    }
    Ok(())
}

/// The records that can still improve, by the length of a piece that a better match must have.
fn classes(Batch { context, results, .. }: Batch<'_>) -> BTreeMap<usize, Class> {
    let (queries, mut classes) = (results.queries, BTreeMap::new());
    for (segment, range) in queries.ranges.iter().enumerate() {
        let Best { len, mismatches, place, .. } = *results.best_of(segment);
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
        let new = Class { ranges: Vec::new(), records: 0, floor: len, k };
        let class = classes.entry(coarse).or_insert(new);
        (class.floor, class.k) = (class.floor.min(len), class.k.max(k));
        class.records += 1;
        class.ranges.extend_from_slice(context.layout.segments_in(range.clone()));
    }
    classes
}

/// Any K letters match any others. Each better match has an equal letter, and so a piece.
fn offer_any_letters(Batch { context, results, .. }: Batch<'_>) {
    let (queries, ruler) = (results.queries, context.ruler());
    let mut growing = context.layout.records()[queries.ranges.len()..].to_vec();
    growing.dedup_by(|later, longest| later.len() <= longest.len());
    let most = growing.last().map_or(0, Range::len).min(queries.asked.k);
    for (segment, range) in queries.ranges.iter().enumerate() {
        let len = most.min(range.len());
        let starts = [range.start, growing[growing.partition_point(|it| it.len() < len)].start];
        let mismatches = || ruler.mismatches(Forward, starts, len).count();
        results.offer_inexact(segment, Found::new(starts, len), mismatches);
    }
}
