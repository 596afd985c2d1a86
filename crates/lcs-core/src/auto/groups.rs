//! From groups of anchors that share a key to matches.
//!
//! A small group is extended directly. A large one is first split by hashes of longer contexts,
//! which any match worth having must share too. Only what remains large goes to a solver.

use anchor_join::Groups;
use anchor_join::text::{Budget, Refiner, Sampling, Stop};
use packed_text::Direction::{Backward, Forward};
use packed_text::workers::Workers;

use crate::members::Member;
use crate::problem::Problem;
use crate::round::Finder;

/// For a quorum above two, the wavelet solver is several times faster than the general one, as long
/// as its tree is shallow. For two, the general solver wins at every size.
const MAX_WAVELET_REACH: usize = 256;

pub(super) struct GroupSolver<'a> {
    problem: &'a Problem<'a>,
    sampling: &'a Sampling,
    threshold: usize,
    /// Each match is found through its first anchor, which has less than this to its left.
    reach: usize,
    /// The members that may go to a solver.
    budget: Budget,
}

/// One thread's buffers, and what it has put off.
#[derive(Default)]
pub(super) struct State {
    members: Vec<Member>,
    refiner: Refiner,
    extended: usize,
    postponed: Vec<Vec<Member>>,
}

impl<'a> GroupSolver<'a> {
    pub(super) fn new(
        problem: &'a Problem<'a>,
        sampling: &'a Sampling,
        threshold: usize,
        budget: usize,
    ) -> Self {
        Self { problem, sampling, threshold, reach: sampling.reach(), budget: Budget::new(budget) }
    }

    pub(super) fn solve_batch(&self, state: &mut State, groups: &Groups) -> Result<(), Stop> {
        for group in groups.prefetching(self.problem.letters) {
            if self.extend_if_small(group, &mut state.members) {
                state.extended += group.len();
            } else {
                self.solve_large(group, state)?;
            }
        }
        self.problem.journal.count_solved(Finder::Extension, std::mem::take(&mut state.extended));
        Ok(())
    }

    /// Solves the groups that were too large for one thread.
    pub(super) fn finish(&self, states: Vec<State>) {
        for members in states.into_iter().flat_map(|state| state.postponed) {
            self.run_solver(members, self.problem.workers);
        }
    }

    /// The least length that this round must not miss.
    fn wanted(&self) -> usize {
        self.threshold.max(self.problem.longest.len())
    }

    /// Settles a group that has no quorum or few ways to choose one. For any other, it returns
    /// false and leaves the group in `members`.
    #[inline]
    fn extend_if_small(&self, group: &[usize], members: &mut Vec<Member>) -> bool {
        let problem = self.problem;
        members.clear();
        members.extend(group.iter().filter_map(|&position| problem.member(position)));
        if problem.strings() > 2 {
            let has_quorum = problem.has_quorum(members);
            if has_quorum && members.len() == problem.quorum {
                self.extend(members[0], &members[1..]);
            }
            return !has_quorum || members.len() == problem.quorum;
        }
        let border = problem.layout.string(1).start;
        let (firsts, seconds) =
            members.split_at(members.partition_point(|member| member.position < border));
        let is_small = firsts.len() * seconds.len() <= problem.tuning.direct_pairs;
        if is_small {
            for &first in firsts {
                seconds.chunks(1).for_each(|second| self.extend(first, second));
            }
        }
        is_small
    }

    /// Offers what `first` and all `others` have in common, unless an earlier anchor will.
    #[inline]
    fn extend(&self, first: Member, others: &[Member]) {
        let extender = &self.problem.extender;
        let left = others.iter().fold(first.left.min(self.reach), |left, other| {
            extender.common(Backward, first.position, other.position, left.min(other.left))
        });
        if left < self.reach {
            let right = others.iter().fold(first.right, |right, other| {
                extender.common(Forward, first.position, other.position, right.min(other.right))
            });
            self.problem.longest.offer(first.position - left, left + right, Finder::Extension);
        }
    }

    fn solve_large(&self, group: &[usize], state: &mut State) -> Result<(), Stop> {
        let State { members, refiner, extended, postponed } = state;
        // One choice costs next to nothing, and may raise the bar for all the others.
        let mut choice = Vec::new();
        for (&member, origin) in members.iter().zip(self.problem.origins(members)) {
            if origin as usize == choice.len() && choice.len() < self.problem.quorum {
                choice.push(member);
            }
        }
        self.extend(choice[0], &choice[1..]);

        let mut unsettled = Vec::new();
        refiner.split(self.problem.text, self.sampling, self.wanted(), group, |class| {
            if self.extend_if_small(class, members) {
                *extended += class.len();
            } else {
                unsettled.append(members);
            }
        });
        unsettled.sort_unstable_by_key(|member| member.position);
        unsettled.dedup_by_key(|member| member.position);
        self.budget.spend(unsettled.len())?;
        self.problem.fit_beside_join(unsettled.len())?;
        if unsettled.len() >= self.problem.tuning.shared_group && !self.problem.memory.is_limited()
        {
            postponed.push(unsettled);
        } else if !unsettled.is_empty() {
            self.run_solver(unsettled, Workers::Inline);
        }
        Ok(())
    }

    fn run_solver(&self, mut members: Vec<Member>, workers: Workers) {
        members.iter_mut().for_each(|member| member.left = member.left.min(self.reach - 1));
        let families = self.problem.sorted_families(&members, workers);
        let finder = if families.is_prefix_family() {
            Finder::Prefix
        } else if self.problem.quorum > 2 && self.reach <= MAX_WAVELET_REACH {
            Finder::Wavelet
        } else {
            Finder::General
        };
        self.problem.solve(&members, &families, finder, self.wanted());
    }
}
