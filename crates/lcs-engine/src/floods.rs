//! Keeping the minimizers of long runs out of a join.
//!
//! In a run such as a program's padding, each window chooses anew, and all of those anchors have one key.
//! They make a group that no split can shrink, and whose members each cost as much as a thousand letters.
//!
//! Take an anchor with a whole period of the run before it, and a threshold's worth after it. One period
//! earlier stands a position of the same rank, and ties go to the left. So the anchor is the choice only of
//! windows that start after that position, and those lie wholly in the run:
//!
//! ```text
//!   text      q x a b c a b c a b c a b c a b c a b c y z
//!   anchor              '     ^                              ' has the same rank
//!   a window              [=================]
//! ```
//!
//! The same holds for a folded window, whose least rank may stand a window's width after its anchor.
//!
//! Such anchors can be dropped if the goal finds the matches that start within runs by other means, as it
//! must beside a synchronising set. That takes a pass over the text, so floods are put up with until they have
//! cost as much. Their anchors are cheap in the join, and expensive once they have met others in a group.
//!
//! Without this, two programs take 2.6 to 9 times as long.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use packed_text::Letters;

use crate::context::Context;
use crate::sampling::{Sampler, Sampling};
use crate::stop::Budget;

/// So many anchors in a row, each within a period of the last on average, are worth a look at the letters.
const SUSPECT: usize = 8;
/// An anchor that goes on to a solver costs as much as this many that are only joined.
const JOINED_PER_SOLVED: usize = 8;
/// A larger flood in a join could make its round give up.
const LETTERS_PER_TOLERATED_ANCHOR: usize = 256;
/// The same two where tau is too small for a synchronising set. Such a round gives up far later, and the search
/// for runs stops at every short one.
const JOINED_PER_SOLVED_IF_DENSE: usize = 32;
const LETTERS_PER_DENSE_ANCHOR: usize = 32;

/// The floods of one scan.
#[derive(Debug)]
pub struct Floods {
    /// The length from which the scan finds every match.
    threshold: usize,
    tau: usize,
    /// The anchors in floods that are put up with: in chunks, and in large groups.
    joined: Budget,
    solved: Budget,
    is_drained: AtomicBool,
}

impl Floods {
    /// `None` unless `sampling` is of minimizers.
    pub fn of(context: &Context<'_>, sampling: &Sampling) -> Option<Self> {
        let (Context { letters, tuning, .. }, threshold) = (context, sampling.threshold());
        let tau = tuning.taus[1].min((threshold + 1) / 3).max(1);
        let solved = (tuning.flood_share * (letters.len() / tau) as f64) as usize;
        let (joined_per_solved, letters_each) = match tau < tuning.taus[0] {
            true => (JOINED_PER_SOLVED_IF_DENSE, LETTERS_PER_DENSE_ANCHOR),
            false => (JOINED_PER_SOLVED, LETTERS_PER_TOLERATED_ANCHOR),
        };
        let joined = solved
            .saturating_mul(joined_per_solved)
            .min(letters.len() / letters_each + tuning.free_anchors);
        let fitting = context.members_beside_join();
        let [joined, solved] =
            [joined, solved].map(|anchors| Budget::new(anchors.min(fitting / 2)));
        matches!(sampling.sampler, Sampler::Minimizers(_)).then(|| Self {
            threshold,
            tau,
            joined,
            solved,
            is_drained: false.into(),
        })
    }

    /// If anchors have been dropped, the tau whose runs the goal must search.
    pub fn drained_tau(&self) -> Option<usize> {
        self.is_drained.load(Relaxed).then_some(self.tau)
    }

    /// May drop those of a chunk's `anchors`, which are in order, that lie in floods.
    pub(crate) fn drain_chunk(&self, letters: &Letters, anchors: &mut Vec<usize>) {
        self.drain(letters, anchors, &self.joined);
    }

    /// The same for a large group.
    pub fn drain_group(&self, letters: &Letters, anchors: &mut Vec<usize>) {
        self.drain(letters, anchors, &self.solved);
    }

    fn drain(&self, letters: &Letters, anchors: &mut Vec<usize>, tolerated: &Budget) {
        let (mut floods, mut next) = (Vec::new(), 0);
        while let Some(&[first, .., last]) = anchors.get(next..=next + SUSPECT) {
            next += SUSPECT;
            if last - first <= SUSPECT * self.max_period()
                && let Some(flood) = self.flood_near(letters, first, anchors)
            {
                let [start, end] = [flood.start, flood.end]
                    .map(|border| anchors.partition_point(|&anchor| anchor < border));
                if self.is_drained.load(Relaxed) || tolerated.spend(end - start).is_err() {
                    self.is_drained.store(true, Relaxed);
                    floods.push(start..end);
                }
                next = next.max(end);
            }
        }
        remove(anchors, &floods);
    }

    fn max_period(&self) -> usize {
        self.tau / 3
    }

    /// If a run goes on from `at`, the places in it whose anchors can be dropped, as far as `anchors` reach.
    fn flood_near(&self, letters: &Letters, at: usize, anchors: &[usize]) -> Option<Range<usize>> {
        let (start, end) = (anchors[0], letters.len().min(anchors.last()? + self.threshold));
        let mut period = 1;
        while period <= self.max_period() && at + period + self.threshold <= end {
            let ahead = letters.common_prefix(at, at + period, end - at - period);
            if ahead >= self.threshold {
                let behind = letters.common_suffix(at, at + period, at - start);
                return Some(at - behind + period..at + period + ahead + 1 - self.threshold);
            }
            // By the periodicity lemma, a period up to `ahead` would have carried this one on.
            period = period.max(ahead) + 1;
        }
        None
    }
}

/// Removes the items in `ranges`, which are in order and apart.
fn remove(items: &mut Vec<usize>, ranges: &[Range<usize>]) {
    let mut removed = 0;
    for (index, range) in ranges.iter().enumerate() {
        removed += range.len();
        let kept_until = ranges.get(index + 1).map_or(items.len(), |next| next.start);
        items.copy_within(range.end..kept_until, range.end - removed);
    }
    items.truncate(items.len() - removed);
}
