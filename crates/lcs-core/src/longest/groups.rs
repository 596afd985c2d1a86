//! A round of sampling: from groups of anchors that share a key to matches.
//!
//! A small group is extended directly. A large one is first split by hashes of longer contexts,
//! which any match worth having must share too. Only what remains large goes to a solver. If it is
//! very large, it first waits until the other groups have raised the floor, and is split again. That gains a
//! fifth on two source trees, whose indentation makes such groups.
//! Long runs would make the largest groups of all, and get the paper's few anchors instead.

use std::cmp::Reverse;

use lcs_engine::{
    Budget, Context, Finder, Floods, Member, Pairing, Refiner, Sampler, Sampling, Stop,
};
use lcs_runtime::workers::Workers;
use pair_lcp::Solver;

use super::paper;
use super::ties::Ties;

/// On real text the wavelet solver and the general one are level at a window of this times q^2, where q
/// strings must meet.
const WAVELET_WINDOW: usize = 3;
/// A wider one does not fit in the bytes of a vector.
const MAX_WAVELET_WINDOW: usize = 256;
/// A first look at a pair takes no more letters than this, so that periodic text cannot make it slow.
const FIRST_LOOK: usize = 256;
/// Waiting groups take at most an eighth of a byte per letter.
const LETTERS_PER_WAITING_ANCHOR: usize = 64;

struct GroupSolver<'a> {
    context: &'a Context<'a>,
    ties: &'a Ties<'a>,
    sampling: &'a Sampling,
    threshold: usize,
    /// Each match is found through its first anchor, which has less than this to its left.
    window: usize,
    /// The members that may go to a solver.
    budget: Budget,
    /// The anchors that may wait for the end of the join.
    waiting_room: Budget,
    floods: Option<&'a Floods>,
}

/// What is left of a large group once it has been split for matches of `wanted` letters.
struct Unsettled {
    positions: Vec<usize>,
    wanted: usize,
}

/// What one thread holds.
#[derive(Default)]
struct Scratch {
    members: Vec<Member>,
    refiner: Refiner,
    waiting: Vec<Unsettled>,
}

pub(super) fn round(
    ties: &Ties<'_>,
    sampling: &Sampling,
    threshold: usize,
    has_fallback: bool,
) -> Result<(), Stop> {
    let attempt = |floods| join(ties, sampling, threshold, has_fallback, floods);
    let floods = Floods::of(ties.context, sampling);
    match attempt(floods.as_ref()) {
        // The runs do not fit in memory, but their anchors may: most of them may meet none.
        Err(Stop::OutOfMemory(_)) if floods.is_some() => attempt(None),
        outcome => outcome,
    }
}

fn join(
    ties: &Ties<'_>,
    sampling: &Sampling,
    threshold: usize,
    has_fallback: bool,
    floods: Option<&Floods>,
) -> Result<(), Stop> {
    let context = ties.context;
    let anchors = context.anchors(sampling, threshold).draining(floods);
    let anchors = anchors.with_last_resort().with_fallback(has_fallback);
    let mut budget = context.member_budget(threshold);
    if let Sampler::Synchronising(set) = &sampling.sampler {
        paper::within_runs(ties, set.tau(), threshold)?;
        // The paper's path would solve every anchor, so only a swollen set is worth leaving.
        budget += 2 * anchors.expected_anchors();
    }
    let fitting = context.memory.beside_join() / 4 / size_of::<usize>();
    let waiting_room = budget.min(context.letters.len() / LETTERS_PER_WAITING_ANCHOR).min(fitting);
    let solver = GroupSolver {
        context,
        ties,
        sampling,
        threshold,
        window: sampling.window(),
        budget: Budget::new(budget),
        waiting_room: Budget::new(waiting_room),
        floods,
    };
    let scratches = anchors.join(|scratch: &mut Scratch, batch| {
        let mut extended = 0;
        for group in batch.iter() {
            extended += group.len();
            // Most groups are pairs, and most of those need not be traced to their strings.
            if matches!(*group, [a, b] if solver.ends_too_soon(a, b)) {
                continue;
            }
            if !solver.extend_if_small(group, &mut scratch.members) {
                solver.take_large(group, scratch)?;
            }
        }
        context.journal.count_solved(Finder::EXTENSION, extended);
        Ok(())
    })?;
    let mut waiting = Vec::from_iter(scratches.into_iter().flat_map(|scratch| scratch.waiting));
    if let Some(floods) = floods
        && let Some(tau) = floods.drained_tau()
    {
        paper::within_runs(ties, tau, threshold)?;
        for group in &mut waiting {
            floods.drain_group(context.letters, &mut group.positions);
        }
    }
    solver.settle(waiting)
}

impl GroupSolver<'_> {
    /// Settles a group that has no quorum or few ways to choose one. For any other, it returns
    /// false and leaves the group in `members`.
    #[inline]
    fn extend_if_small(&self, group: &[usize], members: &mut Vec<Member>) -> bool {
        let context = self.context;
        members.clear();
        members.extend(group.iter().filter_map(|&position| context.member(position)));
        if let Pairing::Quorum(quorum) = context.scope.pairing {
            let (has_quorum, is_one_choice) =
                (context.has_quorum(members), members.len() == quorum);
            if has_quorum && is_one_choice {
                self.extend(members[0], &members[1..]);
            }
            return !has_quorum || is_one_choice;
        }
        let pairs = context.scope.pairs(members, |member| member.position);
        let is_small = pairs.count() <= context.tuning.direct_pairs;
        if is_small {
            pairs.iter().for_each(|(&first, &second)| self.extend(first, &[second]));
        }
        is_small
    }

    /// Offers what `first` and all `others` have in common, unless an earlier anchor will.
    #[inline]
    fn extend(&self, first: Member, others: &[Member]) {
        if !others.iter().any(|&other| self.ends_too_soon(first.position, other.position)) {
            // Ties never end a search.
            _ = self.context.extend(first, others, self.window, self.ties, &mut ());
        }
    }

    /// Whether the letters after the key show that two anchors cannot reach the longest match so far.
    /// Less than a window of it could lie before them. That settles most pairs of related strings, and
    /// most that meet by chance.
    #[inline]
    fn ends_too_soon(&self, a: usize, b: usize) -> bool {
        let (letters, key_len) = (self.context.letters, self.sampling.key_len);
        // If the window fits in a word, the equal letters before them are counted, which rules out more.
        let before = match self.window <= letters.per_word() {
            true => letters.common_suffix(a, b, a.min(b).min(self.window - 1)),
            false => self.window - 1,
        };
        let needed = self.ties.len().saturating_sub(before);
        if a.max(b) + needed > letters.len() {
            return true;
        }
        let (a, b, rest) =
            (a + key_len, b + key_len, needed.saturating_sub(key_len).min(FIRST_LOOK));
        rest > 0 && letters.common_prefix(a, b, rest) < rest
    }

    /// The least length that still matters.
    fn wanted(&self) -> usize {
        self.threshold.max(self.ties.len())
    }

    /// Takes a group whose members are in `scratch`.
    fn take_large(&self, group: &[usize], scratch: &mut Scratch) -> Result<(), Stop> {
        let (context, members) = (self.context, &scratch.members);
        // One choice costs next to nothing, and may raise the floor for all the others.
        let mut choice = Vec::new();
        for (&member, origin) in members.iter().zip(context.origins(members)) {
            choice.extend(
                (origin as usize == choice.len() && choice.len() < context.scope.parties())
                    .then_some(member),
            );
        }
        self.extend(choice[0], &choice[1..]);

        let mut group = group.to_vec();
        if let Some(floods) = self.floods {
            floods.drain_group(context.letters, &mut group);
        }
        let unsettled = self.split(&group, scratch)?;
        let count = unsettled.positions.len();
        // A small rest is soon solved, and may be the very one that raises the floor.
        if count < context.tuning.task_anchors || self.waiting_room.spend(count).is_err() {
            return self.solve(&unsettled.positions);
        }
        scratch.waiting.push(unsettled);
        Ok(())
    }

    /// Settles the small classes of `group`, and returns the rest.
    fn split(&self, group: &[usize], scratch: &mut Scratch) -> Result<Unsettled, Stop> {
        let (mut positions, wanted) = (Vec::new(), self.wanted());
        scratch.refiner.split(self.context.text, self.sampling, wanted, group, |class| {
            if !self.extend_if_small(class, &mut scratch.members) {
                positions.extend_from_slice(class);
            }
            Ok(())
        })?;
        positions.sort_unstable();
        positions.dedup();
        Ok(Unsettled { positions, wanted })
    }

    /// Settles the groups that have waited. The largest start first, so that the threads end together.
    fn settle(&self, mut waiting: Vec<Unsettled>) -> Result<(), Stop> {
        waiting.sort_unstable_by_key(|group| Reverse(group.positions.len()));
        let settle = |scratch: &mut Scratch, index: usize| {
            self.context.meter.advance(0)?;
            let Unsettled { positions, wanted } = &waiting[index];
            match self.wanted() > *wanted {
                true => self.solve(&self.split(positions, scratch)?.positions),
                false => self.solve(positions),
            }
        };
        self.context.workers.try_fold(waiting.len(), Scratch::default, settle).map(drop)
    }

    fn solve(&self, positions: &[usize]) -> Result<(), Stop> {
        if positions.is_empty() {
            return Ok(());
        }
        let context = self.context;
        self.budget.spend(positions.len())?;
        context.fit_beside_join(positions.len())?;
        let mut unsettled = Vec::from_iter(positions.iter().filter_map(|&at| self.ties.member(at)));
        unsettled.iter_mut().for_each(|member| member.left = member.left.min(self.window - 1));
        let families = context.sorted_families(&unsettled, Workers::Inline);
        let solver = match families.is_prefix_family() {
            true => (Solver::Prefix, Finder::PREFIX),
            false if self.suits_wavelet_solver(unsettled.len()) => {
                (Solver::Wavelet, Finder::WAVELET)
            }
            false => (Solver::General, Finder::GENERAL),
        };
        self.ties.solve(&unsettled, &families, solver, self.wanted());
        Ok(())
    }

    /// The wavelet tree is as deep as the anchors' window is wide, and padding reaches all of that depth. The
    /// general solver's work grows with the square of the parties instead. For two, it also wins on any list
    /// that is not many vectors long.
    fn suits_wavelet_solver(&self, members: usize) -> bool {
        let parties = self.context.scope.parties();
        self.window <= MAX_WAVELET_WINDOW.min(WAVELET_WINDOW * parties * parties)
            && (parties > 2 || members >= self.context.tuning.task_anchors)
    }
}
