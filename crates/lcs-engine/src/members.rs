//! From anchors to an instance of the String Families LCP problem.
//!
//! An anchor's first string is what precedes it, read backwards; its second is what follows.

use lce_index::{Fragment, SortedStrings};
use lcs_runtime::workers::Workers;
use packed_text::Direction;
use pair_lcp::Families;

use crate::context::Context;
use crate::scope::Pairing;
use crate::stop::Stop;

/// What a member takes at most, while it is sorted and solved.
pub const MEMBER_BYTES: usize = 200;

/// An anchor, and how many letters on each side of it may take part in a match.
#[derive(Clone, Copy, Debug)]
pub struct Member {
    /// The anchor.
    pub position: usize,
    /// The letters before it.
    pub left: usize,
    /// The letters from it on.
    pub right: usize,
}

impl Context<'_> {
    /// The anchor at `position` with all of its segment; `None` in a hole.
    #[inline]
    pub fn member(&self, position: usize) -> Option<Member> {
        let segment = self.layout.segment_at(position)?;
        Some(Member { position, left: position - segment.start, right: segment.end - position })
    }

    /// Numbers `members`, which are in order of position, from 0 without gaps. Those with different
    /// numbers may pair.
    pub fn origins(&self, members: &[Member]) -> impl Iterator<Item = u32> {
        let (mut count, mut end) = (0, 0);
        members.iter().map(move |&Member { position, .. }| {
            if position >= end {
                count += 1;
                end = match self.scope.pairing {
                    Pairing::Across => self.scope.sides()[self.scope.side_of(position)].end,
                    Pairing::Within => position + 1,
                    Pairing::Quorum(_) => self.layout.string(self.layout.string_at(position)).end,
                };
            }
            count - 1
        })
    }

    /// Whether some of `members` may make a match together.
    pub fn has_quorum(&self, members: &[Member]) -> bool {
        let parties = self.scope.parties();
        members.len() >= parties
            && self.origins(members).any(|origin| origin as usize + 1 == parties)
    }

    /// Sorts one side of `members` by its letters.
    pub fn sort_side(
        &self,
        members: &[Member],
        direction: Direction,
        workers: Workers,
    ) -> SortedStrings {
        let fragment = |&Member { position, left, right }| Fragment {
            position,
            len: if direction == Direction::Forward { right } else { left },
        };
        self.extender.sort(direction, &Vec::from_iter(members.iter().map(fragment)), workers)
    }

    /// The instance of `members`, whose two sides are in these orders.
    pub fn families(&self, members: &[Member], [left, right]: [SortedStrings; 2]) -> Families {
        Families::new(self.origins(members).collect(), left, right)
            .with_quorum(self.scope.parties())
    }

    /// The instance of `members`, with both sides sorted by their letters.
    pub fn sorted_families(&self, members: &[Member], workers: Workers) -> Families {
        self.families(
            members,
            [Direction::Backward, Direction::Forward]
                .map(|side| self.sort_side(members, side, workers)),
        )
    }

    /// How many members a cheap round may sort: a third of what a synchronising set would have.
    pub fn member_budget(&self, threshold: usize) -> usize {
        self.letters.len() / (threshold / 2).clamp(8, 4 * self.tuning.taus[1].max(2))
            + self.tuning.free_anchors
    }

    /// Checks that a join's threads can each sort this many members.
    ///
    /// # Errors
    /// [`Stop::Crowded`] if they cannot.
    pub fn fit_beside_join(&self, members: usize) -> Result<(), Stop> {
        if members <= self.members_beside_join() { Ok(()) } else { Err(Stop::Crowded) }
    }

    /// The most members that each of a join's threads has the memory to sort.
    pub(crate) fn members_beside_join(&self) -> usize {
        self.memory.beside_join() / self.workers.count() / MEMBER_BYTES
    }
}
