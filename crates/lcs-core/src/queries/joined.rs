//! A round by the engine's join, which samples the queries as sparsely as the corpus.
//!
//! It is for queries that are many beside their corpus, such as reads: a seed index alone takes up to six times as long.

use std::ops::Range;

use lce_index::radix_sort;
use lcs_engine::{Context, Finder, Sampled, Sampling, Stop, Windows};
use lcs_runtime::memory;
use packed_text::Direction::Forward;
use packed_text::ones;

use super::results::{OpenRange, Results};

/// A group is compared pair by pair while it has this many pairs for each anchor, beyond the free ones.
const PAIRS_PER_ANCHOR: usize = 4;

/// A thread gathers this many pairs before it compares them.
const MAX_PAIRS: usize = 1 << 19;
/// So many pairs have a bit each in a word, and what they read stays in the first-level cache.
const BATCH: usize = 64;
/// Pairs are ordered by so many bits of their positions, which takes a single pass.
const SORTED_BITS: u32 = 10;

/// A position of the queries, and a place of the corpus.
type Pair = [u32; 2];

/// A pair around which the threshold's worth of letters is equal, if the ends of segments allow.
#[derive(Clone, Copy, Default)]
struct Candidate {
    position: usize,
    place: usize,
    /// The equal letters before it, up to the sampling's window.
    left: usize,
    /// The segment of the queries that holds `position`. This and `room` are set by [`Join::clip_to_segments`].
    segment: usize,
    /// The letters from the pair on that both segments have.
    room: usize,
}

pub(super) struct Join<'a> {
    pub(super) context: &'a Context<'a>,
    pub(super) results: &'a Results<'a>,
    pub(super) sampling: &'a Sampling,
    pub(super) threshold: usize,
}

impl Join<'_> {
    /// Finds the matches that reach the threshold for these `open_ranges`. Returns the
    /// positions at which more may start, because their anchors are in large groups.
    pub(super) fn run(&self, open_ranges: &[OpenRange]) -> Result<Vec<Range<usize>>, Stop> {
        let Context { scope, tuning, memory, workers, .. } = self.context;
        let held_pairs =
            (memory.beside_join() / workers.count() / (4 * size_of::<Pair>())).min(MAX_PAIRS);
        let corpus = scope.ranges_in(scope.sides()[1].clone());
        let mut ranges = memory::large_vec(open_ranges.len() + corpus.len());
        ranges.extend(
            self.results.letters(open_ranges, self.threshold).chain(corpus.iter().cloned()),
        );
        let anchors =
            Sampled::new(self.context, scope.only(&ranges), self.sampling, self.threshold);
        let queries = scope.sides()[0].clone();
        let crowded = Windows::new(queries.end);
        let states = anchors.join(|pairs: &mut Vec<Pair>, batch| {
            for group in batch.groups().iter() {
                let [positions, places] = scope.split(group, |&position| position);
                let most =
                    tuning.direct_pairs + tuning.direct_pairs.min(PAIRS_PER_ANCHOR) * group.len();
                if positions.len() * places.len() > most {
                    positions
                        .iter()
                        .for_each(|&position| crowded.add_around(position, self.sampling.window()));
                    continue;
                }
                memory::reserve(pairs, positions.len() * places.len());
                for &position in positions {
                    pairs.extend(places.iter().map(|&place| [position as u32, place as u32]));
                }
                if pairs.len() >= held_pairs {
                    self.compare_all(pairs);
                }
            }
            Ok(())
        })?;
        workers.map(states, |mut pairs| self.compare_all(&mut pairs));
        Ok(crowded.spans(queries, 1).collect())
    }

    /// In the order of the queries, all that is known of each is read from front to back.
    fn compare_all(&self, pairs: &mut Vec<Pair>) {
        let shift = self.results.queries.letters.len().ilog2().saturating_sub(SORTED_BITS - 1);
        let mut scratch = memory::large_vec(pairs.len());
        radix_sort(pairs, &mut scratch, |&[position, _]| (position >> shift).into());
        // A thread that has run out of groups takes a share.
        let shares = pairs.chunks(self.context.tuning.task_anchors).collect();
        self.context.workers.map(shares, |share| {
            self.context.letters.isa().vectorize(
                #[inline(always)]
                || self.compare(share),
            )
        });
        self.context.journal.count_solved(Finder::EXTENSION, pairs.len());
        pairs.clear();
    }

    /// Takes the pairs in batches. Each step takes all that are left of a batch, and notes in a bit whether
    /// one passes, so that the processor has no branch to guess and works on many at once.
    #[inline(always)]
    fn compare(&self, pairs: &[Pair]) {
        let mut candidates = [Candidate::default(); BATCH];
        let mut coming = pairs.as_flattened().iter();
        let mut prefetch = || {
            coming
                .by_ref()
                .take(2 * BATCH)
                .for_each(|&at| self.context.letters.prefetch(at as usize))
        };
        prefetch();
        for batch in pairs.chunks(BATCH) {
            prefetch();
            let mut kept = 0;
            for (index, &pair) in batch.iter().enumerate() {
                kept |= u64::from(self.may_reach(pair, &mut candidates[index])) << index;
            }
            for index in ones(kept) {
                batch[index].iter().for_each(|&at| self.context.layout.prefetch(at as usize));
            }
            for index in ones(kept) {
                kept ^= u64::from(!self.clip_to_segments(&mut candidates[index])) << index;
            }
            ones(kept).for_each(|index| self.results.prefetch_best(candidates[index].segment));
            for index in ones(kept) {
                self.enter(candidates[index]);
            }
        }
    }

    /// Most pairs fall short even with no regard for the ends of segments, which are far in memory.
    #[inline(always)]
    fn may_reach(&self, pair: Pair, candidate: &mut Candidate) -> bool {
        let (letters, [position, place]) = (self.context.letters, pair.map(|at| at as usize));
        let left = letters.common_suffix(position, place, self.sampling.window().min(position));
        let missing = self.threshold - left;
        let right = letters.common_prefix(position, place, missing.min(letters.len() - place));
        *candidate = Candidate { position, place, left, ..*candidate };
        right == missing
    }

    /// A match is entered by its first anchor, and each of its windows by theirs.
    #[inline(always)]
    fn clip_to_segments(&self, candidate: &mut Candidate) -> bool {
        let (layout, Candidate { position, place, left, .. }) = (self.context.layout, *candidate);
        let (Some(segment), Some(theirs)) =
            (layout.segment_index(position), layout.segment_at(place))
        else {
            return false;
        };
        self.results.prefetch(segment);
        let ours = &layout.segments()[segment];
        let left = left.min(position - ours.start).min(place - theirs.start);
        let room = (ours.end - position).min(theirs.end - place);
        *candidate = Candidate { position, place, left, segment, room };
        (left < self.sampling.window()) | self.results.queries.asked.min_len.is_some()
    }

    #[inline(always)]
    fn enter(&self, Candidate { position, place, left, segment, room }: Candidate) {
        let right = self.context.extender.common(Forward, position, place, room);
        let reach = if left < self.sampling.window() { right } else { right.min(self.threshold) };
        self.results.cover(segment, position - left..position + reach);
        if left < self.sampling.window() {
            self.results.offer(segment, position - left, place - left, left + right);
            self.context.journal.note_match(left + right, Finder::EXTENSION);
        }
    }
}
