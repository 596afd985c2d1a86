//! Running the join, share by share.

use std::sync::Mutex;

use anchor_join::{Groups, Side, Source};
use lcs_runtime::memory::LOOKAHEAD;
use packed_text::PackedText;
use sync_sets::Share;

use super::Sampled;
use super::feed::{Feed, STEPS_PER_CHUNK};
use crate::context::Context;
use crate::stop::Stop;

/// Shares go by a few letters, and more of them would be uneven.
const MAX_SHARES: usize = 8;
/// So many segments stay in the second-level cache.
const CACHED_SEGMENTS: usize = 8 << 10;

/// Some of a join's groups. Each is a list of positions in increasing order.
#[derive(Clone, Copy, Debug)]
pub struct JoinedGroups<'a> {
    groups: &'a Groups,
    text: &'a PackedText,
}

impl<'a> JoinedGroups<'a> {
    /// The groups, with nothing prefetched.
    pub fn groups(self) -> &'a Groups {
        self.groups
    }

    /// Each group in turn, with the letters and segments of the anchors to come on their way from memory.
    pub fn iter(self) -> impl Iterator<Item = &'a [usize]> {
        let (letters, layout) = (self.text.letters(), self.text.layout());
        let mut coming = self.groups.positions().iter();
        let mut prefetch = move |count| {
            for _ in 0..count {
                let Some(&at) = coming.next() else { return };
                letters.prefetch(at);
                if layout.segments().len() > CACHED_SEGMENTS {
                    layout.prefetch_directory(
                        coming.as_slice().get(LOOKAHEAD).map_or(at, |&later| later),
                    );
                    layout.prefetch(at);
                }
            }
        };
        prefetch(LOOKAHEAD);
        self.groups.iter().inspect(move |group| prefetch(group.len()))
    }
}

impl Sampled<'_> {
    /// Roughly how many anchors there are.
    pub fn expected_anchors(&self) -> usize {
        self.feed().expected(Side::Build) + self.feed().expected(Side::Probe)
    }

    /// Hands every group to `consume`, as one stage of the meter. Each thread has a state, and these
    /// are returned.
    ///
    /// # Errors
    /// If the anchors are too dense, or if the observer or `consume` ends the join.
    pub fn join<T: Default + Send>(
        &self,
        consume: impl Fn(&mut T, JoinedGroups<'_>) -> Result<(), Stop> + Sync,
    ) -> Result<Vec<T>, Stop> {
        let Context { letters, memory, meter, scope, tuning, workers, .. } = self.context;
        let join = anchor_join::Join::new(letters.len())
            .workers(*workers)
            .memory(tuning.join_memory.unwrap_or(memory.for_join()))
            .min_size(scope.parties())
            .meeting_share(self.meeting_share);
        let join = if self.built.is_some() { join } else { join.within_build_side() };
        let feeds = self.feeds(join.planned_passes(&self.feed()));
        // Sampling and grouping each count for half, though their true shares depend on the text.
        let steps = STEPS_PER_CHUNK
            * self.sides.iter().map(|side| side.chunks.len()).sum::<usize>()
            * join.planned_passes(&feeds[0]);
        meter.start(2 * steps * feeds.len())?;
        let mut states = Vec::new();
        for feed in &feeds {
            let idle = Mutex::new(states);
            let resume = || idle.lock().expect("nothing panics under this lock").pop();
            states = join
                .run(
                    feed,
                    || resume().unwrap_or_default(),
                    |state, groups| {
                        consume(state, JoinedGroups { groups, text: self.context.text })?;
                        meter.advance((groups.share() * steps as f64) as usize)
                    },
                )?
                .states;
            states.extend(std::iter::from_fn(resume));
        }
        Ok(states)
    }

    fn feed(&self) -> Feed<'_> {
        Feed { all: self, share: None, shares: 1 }
    }

    /// Each pass of a join keys all anchors, and drops most. Those of a dense cover are far cheaper to deal
    /// out by their first letters, and to join share by share.
    fn feeds(&self, passes: usize) -> Vec<Feed<'_>> {
        // Shares may be uneven.
        let may_deal =
            self.sieve.is_none() && self.key_bits == 64 && self.context.memory.allows_overrun();
        let Some(cover) = self.sampling.dense_cover().filter(|_| passes > 1 && may_deal) else {
            return vec![self.feed()];
        };
        let on_side = |share: Share, side| {
            let mut remainders = Vec::new();
            self.cover(cover, side, 0..cover.period(), &mut remainders);
            share.among(&remainders, cover.period())
        };
        let shares = passes.min(MAX_SHARES);
        Share::all(shares as u16, self.key_mask() as u16)
            .map(|share| [Side::Build, Side::Probe].map(|side| on_side(share, side)))
            .map(|share| Feed { all: self, share: Some(share), shares })
            .collect()
    }
}
