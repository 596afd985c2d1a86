//! The last resort: one suffix array of the unsettled queries and the batch.
//!
//! Suffixes that share a prefix are neighbours. A query's longest match is the prefix of the smallest
//! such interval around it that has a suffix of the corpus, and the earliest of those is its place.

use std::ops::Range;

use lcs_engine::{Context, Stop};

use super::results::Results;
use crate::suffix_array::{SUFFIX_ARRAY, with_sorted};

/// An interval that has begun and not ended.
struct Interval {
    depth: usize,
    /// Its earliest position of the corpus so far, or `usize::MAX`.
    place: usize,
    /// How many of the waiting queries are from before it.
    before: usize,
}

/// Finds the matches of `floor` letters or more for these `ranges` of the queries.
pub(super) fn search(
    context: &Context<'_>,
    results: &Results<'_>,
    ranges: &[Range<usize>],
    floor: usize,
) -> Result<(), Stop> {
    let corpus = context.scope.sides()[1].clone();
    let pieces = Vec::from_iter(
        ranges
            .iter()
            .chain(context.scope.ranges_in(corpus.clone()))
            .filter(|range| range.len() >= floor)
            .cloned(),
    );
    with_sorted(context, &pieces, |sorted| {
        let (mut open, mut waiting) = (Vec::<Interval>::new(), Vec::new());
        sorted.for_each_neighbour(floor, &mut |position, shared_with_next| {
            let mut ended = Interval { depth: 0, place: usize::MAX, before: waiting.len() };
            if corpus.contains(&position) {
                ended.place = position
            } else {
                waiting.push(position)
            }
            while let Some(interval) = open.pop_if(|interval| interval.depth >= shared_with_next) {
                ended = Interval { place: interval.place.min(ended.place), ..interval };
                if ended.depth > shared_with_next && ended.place < usize::MAX {
                    for position in waiting.drain(ended.before..) {
                        let segment = context
                            .layout
                            .segment_index(position)
                            .expect("a suffix starts in a segment");
                        results.offer(segment, position, ended.place, ended.depth);
                        results.cover(
                            segment,
                            position..position + results.queries.asked.min_len.unwrap_or(0),
                        );
                    }
                    context.journal.note_match(ended.depth, SUFFIX_ARRAY);
                }
            }
            match shared_with_next {
                0 => waiting.clear(),
                depth => open.push(Interval { depth, ..ended }),
            }
        });
        Ok(())
    })
}
