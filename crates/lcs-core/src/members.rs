//! From anchors to an instance of the String Families LCP problem, and from its optimum to matches.
//!
//! An anchor's first string is what precedes it, read backwards; its second is what follows.

use lce_index::{Fragment, SortedStrings};
use packed_text::Direction;
use packed_text::workers::Workers;
use pair_lcp::{Families, Solver};

use crate::problem::Problem;
use crate::round::Finder;

/// What a member takes at most, while it is sorted and solved.
pub(crate) const MEMBER_BYTES: usize = 200;

/// An anchor, and how many letters on each side of it may take part in a match.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Member {
    pub(crate) position: usize,
    pub(crate) left: usize,
    pub(crate) right: usize,
}

impl Problem<'_> {
    /// The anchor at `position` with all of its segment; `None` in a hole.
    #[inline]
    pub(crate) fn member(&self, position: usize) -> Option<Member> {
        let segment = self.layout.segment_at(position)?;
        Some(Member { position, left: position - segment.start, right: segment.end - position })
    }

    /// Numbers the strings of `members`, which are in order of position, from 0 without gaps.
    pub(crate) fn origins(&self, members: &[Member]) -> impl Iterator<Item = u32> {
        let (mut strings, mut string_end) = (0, 0);
        members.iter().map(move |member| {
            if member.position >= string_end {
                string_end = self.layout.string(self.layout.string_at(member.position)).end;
                strings += 1;
            }
            strings - 1
        })
    }

    pub(crate) fn has_quorum(&self, members: &[Member]) -> bool {
        members.len() >= self.quorum
            && self.origins(members).any(|origin| origin as usize + 1 == self.quorum)
    }

    /// Sorts one side of `members` by its letters.
    pub(crate) fn sort_side(
        &self,
        members: &[Member],
        direction: Direction,
        workers: Workers,
    ) -> SortedStrings {
        let fragment = |member: &Member| Fragment {
            position: member.position,
            len: if direction == Direction::Forward { member.right } else { member.left },
        };
        self.extender.sort(direction, &members.iter().map(fragment).collect::<Vec<_>>(), workers)
    }

    pub(crate) fn families(
        &self,
        members: &[Member],
        left: SortedStrings,
        right: SortedStrings,
    ) -> Families {
        Families::new(self.origins(members).collect(), left, right).with_quorum(self.quorum)
    }

    /// The instance of `members`, with both sides sorted by their letters.
    pub(crate) fn sorted_families(&self, members: &[Member], workers: Workers) -> Families {
        let [left, right] = [Direction::Backward, Direction::Forward]
            .map(|side| self.sort_side(members, side, workers));
        self.families(members, left, right)
    }

    /// Offers the best matches through `members`, if they have `at_least` letters.
    pub(crate) fn solve(
        &self,
        members: &[Member],
        families: &Families,
        finder: Finder,
        at_least: usize,
    ) {
        let solver = match finder {
            Finder::Prefix | Finder::RunRoots | Finder::RunEnds => Solver::Prefix,
            Finder::Wavelet => Solver::Wavelet,
            _ => Solver::General,
        };
        self.journal.count_solved(finder, members.len());
        if let Some(optimum) = families.solve(solver, at_least.max(self.longest.floor())) {
            for witness in optimum.witnesses {
                self.longest.offer(
                    members[witness.member].position - witness.first,
                    optimum.value,
                    finder,
                );
            }
        }
    }
}
