//! What a scan leaves to the next one if its threshold proves too high.
//!
//! A [resumable](Costs::resumable) scan picks some of its anchors in every copy of a match, however short
//! that is, and small groups are extended whatever the threshold. So the shorter matches with such an anchor
//! have been found, and the next scan passes them by. There are two exceptions:
//!
//! - A large group is split for the threshold, which loses shorter matches. So it is carried over.
//! - A range that is shorter than the threshold is not scanned. So the next threshold must exceed it too.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use lcs_engine::{Budget, Context, Costs, Plan, Sampling};

/// With more anchors in large groups, solving them again would cost more than the next scan saves.
const LETTERS_PER_CARRIED_ANCHOR: usize = 512;

/// Which large groups pass between a round and another.
#[derive(Clone, Copy)]
pub(super) enum Carry<'a> {
    Nothing,
    Out(&'a LargeGroups),
    In(&'a [Vec<usize>]),
}

/// The large groups of a round in progress.
pub(super) struct LargeGroups {
    room: Budget,
    /// `None` once one has found no room.
    all: Mutex<Option<Vec<Vec<usize>>>>,
}

impl LargeGroups {
    pub(super) fn new(context: &Context<'_>) -> Self {
        let room = match context.memory.is_limited() {
            true => 0,
            false => {
                context.letters.len() / LETTERS_PER_CARRIED_ANCHOR + context.tuning.free_anchors
            }
        };
        Self { room: Budget::new(room), all: Mutex::new(Some(Vec::new())) }
    }

    pub(super) fn add(&self, group: &[usize]) {
        let all = &mut *self.all.lock().unwrap_or_else(PoisonError::into_inner);
        match all {
            Some(groups) if self.room.spend(group.len()).is_ok() => groups.push(group.to_vec()),
            _ => *all = None,
        }
    }

    /// Notes that the round has left anchors out, so that none can go on from it.
    pub(super) fn abandon(&self) {
        *self.all.lock().unwrap_or_else(PoisonError::into_inner) = None;
    }
}

/// A resumable scan that has ended below its threshold.
pub(super) struct Settled {
    sampling: Sampling,
    /// The length of the longest range that it has passed over.
    unscanned: usize,
    large_groups: Vec<Vec<usize>>,
}

impl Settled {
    /// `None` if its large groups were too many.
    pub(super) fn of(
        context: &Context<'_>,
        sampling: &Sampling,
        threshold: usize,
        large_groups: LargeGroups,
    ) -> Option<Self> {
        let large_groups = large_groups.all.into_inner().unwrap_or_else(PoisonError::into_inner)?;
        let lengths = context.scope.ranges.iter().map(Range::len);
        let unscanned = lengths.filter(|&len| len < threshold).max().unwrap_or(0);
        Some(Self { sampling: sampling.clone(), unscanned, large_groups })
    }

    /// A scan that goes on from this one, with a threshold from `floor` up to `threshold`.
    pub(super) fn resume(
        &self,
        costs: &Costs<'_>,
        threshold: usize,
        floor: usize,
    ) -> Option<Plan<Sampling>> {
        costs
            .resuming(&self.sampling, threshold, floor)
            .filter(|plan| plan.threshold > self.unscanned)
    }

    /// What such a scan must take on beside its own groups.
    pub(super) fn carry(&self) -> Carry<'_> {
        Carry::In(&self.large_groups)
    }
}
