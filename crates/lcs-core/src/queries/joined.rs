//! A round by the engine's join, which samples the queries as sparsely as the corpus.

use std::ops::Range;

use itertools::Itertools;
use lce_index::radix_sort;
use lcs_engine::{Context, Finder, Sampled, Sampling, Stop};
use packed_text::Direction::Forward;

use super::board::{Board, Want};

/// A group is compared pair by pair while it has this many pairs for each anchor, beyond the free ones.
const PAIRS_PER_ANCHOR: usize = 4;

/// A thread gathers this many pairs before it compares them.
const MAX_PAIRS: usize = 1 << 19;
/// What so many pairs read stays in the first-level cache.
const BATCH: usize = 32;

/// A position of the queries, and a place of the corpus.
type Pair = [u32; 2];

/// A pair around which the threshold's worth of letters is equal, if the ends of segments allow.
struct Candidate {
    segment: usize,
    position: usize,
    place: usize,
    /// The equal letters before it, up to the threshold.
    left: usize,
}

pub(super) struct Join<'a> {
    pub(super) context: &'a Context<'a>,
    pub(super) board: &'a Board<'a>,
    pub(super) sampling: &'a Sampling,
    pub(super) threshold: usize,
}

impl Join<'_> {
    /// Finds the matches that reach the threshold for these `wants`. Returns the
    /// positions at which more may start, because their anchors are in large groups.
    pub(super) fn run(&self, wants: &[Want]) -> Result<Vec<Range<usize>>, Stop> {
        let Context { scope, tuning, memory, workers, .. } = self.context;
        let held_pairs =
            (memory.beside_join() / workers.count() / (4 * size_of::<Pair>())).min(MAX_PAIRS);
        let mut ranges = self.board.letters(wants, self.threshold);
        ranges.extend_from_slice(scope.ranges_in(scope.sides()[1].clone()));
        let anchors =
            Sampled::new(self.context, scope.only(&ranges), self.sampling, self.threshold);
        let states = anchors.join(|(pairs, crowded): &mut (Vec<Pair>, Vec<u32>), batch| {
            for group in batch.groups().iter() {
                let [positions, places] = scope.split(group, |&position| position);
                let most =
                    tuning.direct_pairs + tuning.direct_pairs.min(PAIRS_PER_ANCHOR) * group.len();
                if positions.len() * places.len() > most {
                    crowded.extend(positions.iter().map(|&position| position as u32));
                    continue;
                }
                for &position in positions {
                    pairs.extend(places.iter().map(|&place| [position as u32, place as u32]));
                }
                if pairs.len() >= held_pairs {
                    self.compare_all(pairs);
                }
            }
            Ok(())
        })?;
        let mut crowded = workers
            .map(states, |(mut pairs, crowded)| {
                self.compare_all(&mut pairs);
                crowded
            })
            .concat();
        radix_sort(&mut crowded, &mut Vec::new(), |&anchor| anchor.into());
        let ends = crowded.into_iter().map(|anchor| anchor as usize + 1);
        let starts = ends.map(|end| end.saturating_sub(self.sampling.window())..end);
        Ok(starts
            .coalesce(|a, b| if b.start <= a.end { Ok(a.start..b.end) } else { Err((a, b)) })
            .collect())
    }

    /// In the order of the queries, all that is known of each is read from front to back.
    fn compare_all(&self, pairs: &mut Vec<Pair>) {
        radix_sort(pairs, &mut Vec::new(), |&[position, _]| (position >> 8).into());
        // A thread that has run out of groups takes a share.
        let shares = pairs.chunks(self.context.tuning.task_anchors).collect();
        self.context
            .workers
            .map(shares, |share| share.chunks(BATCH).for_each(|batch| self.compare_batch(batch)));
        self.context.journal.count_solved(Finder::EXTENSION, pairs.len());
        pairs.clear();
    }

    /// Each step takes all pairs, and starts loading what the next step reads.
    fn compare_batch(&self, pairs: &[Pair]) {
        let Context { letters, layout, .. } = self.context;
        pairs.as_flattened().iter().for_each(|&at| letters.prefetch(at as usize));
        let mut long = Vec::with_capacity(pairs.len());
        for [position, place] in pairs.iter().map(|pair| pair.map(|at| at as usize)) {
            // Most pairs fall short even with no regard for the ends of segments, which are far in memory.
            let left = letters.common_suffix(position, place, self.threshold.min(position));
            let missing = self.threshold - left;
            if missing <= letters.len() - place
                && letters.common_prefix(position, place, missing) == missing
                && let Some(segment) = layout.segment_index(position)
            {
                self.board.prefetch(segment);
                long.push(Candidate { segment, position, place, left });
            }
        }
        long.iter().for_each(|pair| self.board.prefetch_leader(pair.segment));
        long.into_iter().for_each(|pair| self.enter(pair));
    }

    #[inline]
    fn enter(&self, Candidate { segment, position, place, left }: Candidate) {
        let Context { layout, extender, journal, .. } = self.context;
        let Some(theirs) = layout.segment_at(place) else { return };
        let (ours, window) = (&layout.segments()[segment], self.sampling.window());
        // A match is entered by its first anchor, and each of its windows by theirs.
        let left = left.min(window).min(position - ours.start).min(place - theirs.start);
        if left == window && self.board.queries.min_len.is_none() {
            return;
        }
        let right = extender.common(
            Forward,
            position,
            place,
            (ours.end - position).min(theirs.end - place),
        );
        let reach = if left < window { right } else { right.min(self.threshold) };
        self.board.cover(segment, position - left..position + reach);
        if left < window {
            self.board.offer(segment, position - left, place - left, left + right);
            journal.note_match(left + right, Finder::EXTENSION);
        }
    }
}
