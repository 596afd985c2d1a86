//! Sorting the queries' suffixes among those of the batch, which takes linear time however often they meet.
//!
//! Suffixes that share a prefix are neighbours. A query's longest match is the prefix of the smallest
//! such interval around it that has a suffix of the corpus, and the earliest of those is its place.
//!
//! Where matches are short, each group of a join is sorted by itself, on all threads. The last resort is one suffix array.

use std::ops::Range;

use lce_index::Fragment;
use lcs_engine::{Context, Finder, Found, Sampled, Sampling, Stop};
use lcs_runtime::workers::Workers;
use packed_text::Direction::Forward;
use smallvec::SmallVec;

use super::results::Results;
use crate::suffix_array::{SUFFIX_ARRAY, with_sorted};

const SORTED_GROUPS: Finder = Finder("sorted groups");
/// Groups are sorted where the corpus meets the queries all the time.
const MEETING_SHARE: f64 = 0.5;
/// All threads help to sort a larger group.
const SHARED_GROUP: usize = 1 << 20;
/// The loads of so many suffixes are under way at once.
const BATCH: usize = 64;

/// An interval that has begun and not ended.
struct Interval {
    depth: usize,
    /// Its earliest position of the corpus so far, or `usize::MAX`.
    place: usize,
    /// How many of the waiting queries are from before it.
    before: usize,
}

/// A walk along sorted suffixes.
#[derive(Default)]
struct Walk {
    open: Vec<Interval>,
    /// The positions of the queries that are in those, and in none so far that has the corpus.
    waiting: Vec<usize>,
    /// The matches that are still to be entered.
    found: Vec<Found>,
}

impl Walk {
    /// The next suffix starts at `position`, and has so many letters in common with the one after it.
    #[inline]
    fn step(&mut self, context: &Context<'_>, position: usize, shared_with_next: usize) {
        let Self { open, waiting, found } = self;
        let mut ended = Interval { depth: 0, place: usize::MAX, before: waiting.len() };
        match context.scope.side_of(position) {
            0 => waiting.push(position),
            _ => ended.place = position,
        }
        while let Some(interval) = open.pop_if(|interval| interval.depth >= shared_with_next) {
            ended = Interval { place: interval.place.min(ended.place), ..interval };
            if ended.depth > shared_with_next && ended.place < usize::MAX {
                let positions = waiting.drain(ended.before..);
                found.extend(
                    positions.map(|position| Found::new([position, ended.place], ended.depth)),
                );
            }
        }
        match shared_with_next {
            0 => waiting.clear(),
            depth => open.push(Interval { depth, ..ended }),
        }
    }

    /// Each match takes a chain of loads from anywhere in memory. So a batch of them goes through that link by link.
    fn enter(&mut self, context: &Context<'_>, results: &Results<'_>, finder: Finder) {
        let (layout, window) = (context.layout, results.queries.asked.min_len.unwrap_or(0));
        for batch in self.found.chunks(BATCH) {
            let positions = batch.iter().map(|found| found.starts()[0]);
            positions.clone().for_each(|position| layout.prefetch_directory(position));
            positions.clone().for_each(|position| layout.prefetch(position));
            let segments = SmallVec::<[_; BATCH]>::from_iter(
                positions.map(|position| layout.record_at(position)),
            );
            segments.iter().for_each(|&segment| results.prefetch(segment));
            segments.iter().for_each(|&segment| results.prefetch_best(segment));
            for (found, segment) in batch.iter().zip(segments) {
                let [position, place] = found.starts();
                results.offer(segment, position, place, found.len);
                results.cover(segment, position..position + window);
                context.journal.note_match(found.len, finder);
            }
        }
        self.found.clear();
    }
}

/// These `ranges` of the queries, and then those of the corpus.
fn with_corpus(context: &Context<'_>, ranges: &[Range<usize>], floor: usize) -> Vec<Range<usize>> {
    let corpus = context.scope.ranges_in(context.scope.sides()[1].clone());
    ranges.iter().chain(corpus).filter(|range| range.len() >= floor).cloned().collect()
}

/// Finds the matches of `floor` letters or more for these `ranges` of the queries.
pub(super) fn by_suffix_array(
    context: &Context<'_>,
    results: &Results<'_>,
    ranges: &[Range<usize>],
    floor: usize,
) -> Result<(), Stop> {
    with_sorted(context, &with_corpus(context, ranges, floor), |sorted| {
        let mut walk = Walk::default();
        sorted.for_each_neighbour(floor, &mut |position, shared| {
            walk.step(context, position, shared);
            if walk.found.len() >= BATCH {
                walk.enter(context, results, SUFFIX_ARRAY);
            }
        });
        walk.enter(context, results, SUFFIX_ARRAY);
        Ok(())
    })
}

/// The same for those whose first `floor` letters lie in the `ranges`, if none is longer than the `ceiling`.
pub(super) fn in_groups(
    context: &Context<'_>,
    results: &Results<'_>,
    ranges: &[Range<usize>],
    [floor, ceiling]: [usize; 2],
) -> Result<(), Stop> {
    let (ranges, sampling) = (with_corpus(context, ranges, floor), Sampling::everywhere(floor));
    let mut anchors = Sampled::new(context, context.scope.only(&ranges), &sampling, floor);
    anchors.meeting_share = MEETING_SHARE;
    let joined = anchors.join(|(walk, all): &mut (Walk, Vec<Fragment>), batch| {
        let (layout, positions) = (context.layout, batch.groups().positions());
        context.fit_beside_join(batch.groups().iter().map(<[_]>::len).max().unwrap_or(0) / 2)?;
        all.clear();
        for batch in positions.chunks(BATCH) {
            for &position in batch {
                layout.prefetch_directory(position);
                context.letters.prefetch_all(position, 0);
            }
            batch.iter().for_each(|&position| layout.prefetch(position));
            let len = |position| context.member(position).map_or(0, |it| it.right.min(ceiling));
            all.extend(batch.iter().map(|&position| Fragment { position, len: len(position) }));
        }
        let (mut rest, mut suffixes) = (&all[..], Vec::new());
        for group in batch.groups().iter() {
            suffixes.clear();
            suffixes.extend(
                rest.split_off(..group.len()).into_iter().flatten().filter(|it| it.len >= floor),
            );
            walk_group(context, walk, &mut suffixes, floor);
        }
        walk.enter(context, results, SORTED_GROUPS);
        context.journal.count_solved(SORTED_GROUPS, positions.len());
        Ok(())
    });
    joined.map(drop)
}

/// The `suffixes` have the same hash of their first `floor` letters.
fn walk_group(context: &Context<'_>, walk: &mut Walk, suffixes: &mut [Fragment], floor: usize) {
    let [[first, ..], [_, ..]] = context.scope.split(suffixes, |it| it.position) else { return };
    // Nearly always, those letters are the same, and need no sorting.
    let is_alike =
        |it: &Fragment| context.letters.common_prefix(first.position, it.position, floor) == floor;
    let known = if suffixes.iter().all(is_alike) { floor } else { 0 };
    suffixes
        .iter_mut()
        .for_each(|it| *it = Fragment { position: it.position + known, len: it.len - known });
    let workers = if suffixes.len() > SHARED_GROUP { context.workers } else { Workers::Inline };
    let sorted = context.extender.sort(Forward, suffixes, workers);
    let shared = sorted.lcps()[1..].iter().map(|lcp| known + lcp).chain([0]);
    for (&item, shared) in sorted.order().iter().zip(shared) {
        let position = suffixes[item as usize].position - known;
        walk.step(context, position, if shared < floor { 0 } else { shared });
    }
}
