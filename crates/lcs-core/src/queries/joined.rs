//! A round by the engine's join, which samples the queries as sparsely as the corpus.

use std::ops::Range;

use lcs_engine::{Context, Finder, Sampled, Sampling, Stop};
use packed_text::Direction::Forward;

use super::board::Board;

/// A group is compared pair by pair while it has this many pairs for each anchor, beyond the free ones.
const PAIRS_PER_ANCHOR: usize = 4;

pub(super) struct Join<'a> {
    pub(super) context: &'a Context<'a>,
    pub(super) board: &'a Board<'a>,
    pub(super) sampling: &'a Sampling,
    pub(super) threshold: usize,
}

impl Join<'_> {
    /// Finds the matches that reach the threshold for these `ranges` of the queries. Returns the
    /// segments that may have more, because they have anchors in large groups.
    pub(super) fn run(&self, ranges: &[Range<usize>]) -> Result<Vec<usize>, Stop> {
        let Context { scope, layout, tuning, journal, .. } = self.context;
        let ranges = [ranges, scope.ranges_in(scope.sides()[1].clone())].concat();
        let anchors =
            Sampled::new(self.context, scope.only(&ranges), self.sampling, self.threshold);
        let crowded = anchors.join(|crowded: &mut Vec<usize>, batch| {
            let mut compared = 0;
            for group in batch.iter() {
                let [positions, places] = scope.split(group, |&position| position);
                let pairs = positions.len() * places.len();
                if pairs
                    > tuning.direct_pairs + tuning.direct_pairs.min(PAIRS_PER_ANCHOR) * group.len()
                {
                    crowded.extend(positions.iter().filter_map(|&at| layout.segment_index(at)));
                    continue;
                }
                compared += pairs;
                for &position in positions {
                    places.iter().for_each(|&place| self.compare(position, place));
                }
            }
            journal.count_solved(Finder::EXTENSION, compared);
            Ok(())
        })?;
        let mut crowded = crowded.concat();
        crowded.sort_unstable();
        crowded.dedup();
        Ok(crowded)
    }

    #[inline]
    fn compare(&self, position: usize, place: usize) {
        let Context { letters, layout, extender, journal, .. } = self.context;
        // Most pairs fall short even with no regard for the ends of segments, which are far in memory.
        let near_left = letters.common_suffix(position, place, self.threshold.min(position));
        let missing = self.threshold - near_left;
        if missing > letters.len() - place
            || letters.common_prefix(position, place, missing) < missing
        {
            return;
        }
        let (Some(segment), Some(theirs)) =
            (layout.segment_index(position), layout.segment_at(place))
        else {
            return;
        };
        let (ours, window) = (&layout.segments()[segment], self.sampling.window());
        // A match is entered by its first anchor, and each of its windows by theirs.
        let left = near_left.min(window).min(position - ours.start).min(place - theirs.start);
        if left == window && self.board.queries.min_len.is_none() {
            return;
        }
        let right = extender.common(
            Forward,
            position,
            place,
            (ours.end - position).min(theirs.end - place),
        );
        self.board.cover(segment, position - left..position + right.min(self.threshold));
        if left < window {
            self.board.offer(segment, position - left, place - left, left + right);
            journal.note_match(left + right, Finder::EXTENSION);
        }
    }
}
