//! From groups of anchors to maximal matches.
//!
//! A match is listed through its first anchors only. That keeps the work in step with the output:
//! a thousand copies of a repeat are paired at its start, and passed over in bulk after that.

use std::ops::ControlFlow;

use lcs_engine::{Budget, Context, Finder, Found, Member, Pairs, Refiner, Sampling, Sink, Stop};
use lcs_runtime::workers::Workers;
use packed_text::Direction::{Backward, Forward};
use pair_lcp::{Families, Pair};

use super::collector::Collector;
use super::entries::Entry;

pub(crate) const LISTING: Finder = Finder("pair listing");

/// Each split sorts the second string's anchors again, so a split is lopsided: one in this many.
const EARLIEST_SHARE: usize = 32;

pub(super) struct Lister<'a> {
    pub(super) context: &'a Context<'a>,
    pub(super) collector: &'a Collector<'a>,
    threshold: usize,
    /// The members that may be sorted.
    budget: Budget,
    /// The anchors that may be postponed.
    room: Budget,
}

#[derive(Default)]
pub(super) struct State {
    pub(super) batch: Vec<Entry>,
    refiner: Refiner,
    anchors: Vec<Anchor>,
    /// Large groups that wait for the floor to rise.
    postponed: Vec<Vec<usize>>,
}

/// A member whose pairs are another anchor's business if they agree for `cap` letters to the left.
#[derive(Clone, Copy)]
pub(super) struct Anchor {
    member: Member,
    cap: usize,
}

impl Anchor {
    pub(super) fn new(member: Member, cap: usize) -> Self {
        Self { member: Member { left: member.left.min(cap), ..member }, cap }
    }
}

impl<'a> Lister<'a> {
    pub(super) fn new(collector: &'a Collector<'a>, threshold: usize, has_fallback: bool) -> Self {
        let context = collector.context;
        let budget = if has_fallback {
            context.member_budget(threshold.max(collector.floor()))
        } else {
            usize::MAX
        };
        let room = if collector.is_ranking() {
            context.memory.beside_join().min(context.letters.len()) / 16
        } else {
            0
        };
        Self { context, collector, threshold, budget: Budget::new(budget), room: Budget::new(room) }
    }

    /// The least length that this round must list, among matches from `start` of the first string on.
    pub(super) fn wanted_from(&self, start: usize) -> usize {
        self.threshold.max(self.collector.floor_by_start()(start))
    }

    /// Lists the matches through the anchors of `sampling`. If only the top ones are wanted, the
    /// small groups go first: what they find raises the floor, and that thins out the large ones. The hundred
    /// longest matches of two compilers would take 2.5 times as long without that.
    pub(super) fn list_sampled(&self, sampling: &Sampling, has_fallback: bool) -> Result<(), Stop> {
        let anchors = self.context.anchors(sampling, self.threshold).with_fallback(has_fallback);
        let states = anchors.join(|state: &mut State, batch| {
            for group in batch.iter() {
                if group.len() > self.context.tuning.direct_pairs
                    && self.room.spend(group.len()).is_ok()
                {
                    state.postponed.push(group.to_vec());
                } else {
                    self.list_group(sampling, group, state)?;
                }
            }
            self.collector.take(&mut state.batch)
        })?;
        // A higher floor also makes the fallback cheaper, and so the budget smaller.
        let lister = Self::new(self.collector, self.threshold, has_fallback);
        let postponed = Vec::from_iter(states.into_iter().map(|state| state.postponed));
        let outcomes = self.context.workers.map(postponed, |mut groups| {
            let state = &mut State::default();
            groups.sort_by_key(Vec::len);
            groups.iter().try_for_each(|group| {
                lister.list_group(sampling, group, state)?;
                self.collector.take(&mut state.batch)
            })
        });
        outcomes.into_iter().collect()
    }

    pub(super) fn list_group(
        &self,
        sampling: &Sampling,
        group: &[usize],
        state: &mut State,
    ) -> Result<(), Stop> {
        let State { batch, refiner, anchors, .. } = state;
        let mut list = |positions: &[usize]| {
            anchors.clear();
            let members = positions.iter().filter_map(|&position| self.context.member(position));
            anchors.extend(members.map(|member| Anchor::new(member, sampling.window())));
            self.list(anchors, batch)
        };
        let wanted = self.threshold.max(self.collector.floor());
        // A group of two strings has at most a quarter of its square in pairs.
        if group.len() * group.len() <= 4 * self.context.tuning.direct_pairs {
            return list(group);
        }
        refiner.split(self.context.text, sampling, wanted, group, list)
    }

    /// Lists the matches through `anchors`, which are in order of position.
    pub(super) fn list(&self, anchors: &[Anchor], batch: &mut Vec<Entry>) -> Result<(), Stop> {
        let pairs = self.context.scope.pairs(anchors, |anchor| anchor.member.position);
        // With one anchor on a side, there are fewer pairs than sorting would compare.
        if pairs.count() > self.context.tuning.direct_pairs.max(anchors.len()) {
            self.context.fit_beside_join(anchors.len())?;
            return self.list_sorted(pairs, batch);
        }
        pairs.iter().try_for_each(|(a, b)| {
            self.context.extend(a.member, &[b.member], a.cap, self.collector, batch)
        })
    }

    fn list_sorted(&self, pairs: Pairs<'_, Anchor>, batch: &mut Vec<Entry>) -> Result<(), Stop> {
        let (context, firsts) = (self.context, pairs.firsts());
        let anchors = match pairs {
            Pairs::Across(firsts, seconds) => [firsts, seconds].concat(),
            Pairs::Among(anchors) => anchors.to_vec(),
        };
        self.budget.spend(anchors.len())?;
        let members = Vec::from_iter(anchors.iter().map(|anchor| anchor.member));
        context.journal.count_solved(LISTING, members.len());
        let earliest =
            firsts.iter().map(|anchor| anchor.member.position - anchor.member.left).min();
        let wanted = self.wanted_from(earliest.unwrap_or(0));

        // Ties with the last of the top matches can be far more than the output. If there are too
        // many, the earliest few go first: they fill the list, and then the others' ties are out.
        let can_split = self.collector.is_ranking() && firsts.len() > 1;
        let mut allowed = if can_split {
            self.collector.capacity().saturating_mul(4).saturating_add(members.len())
        } else {
            usize::MAX
        };
        let report = |pair: Pair| {
            let starts = pair.members.map(|member| members[member].position - pair.first);
            let pushed = if pair.second > 0 {
                self.collector.push(batch, Found::new(starts, pair.first + pair.second))
            } else {
                Ok(())
            };
            allowed -= 1;
            match pushed {
                Ok(()) if allowed > 0 => ControlFlow::Continue(wanted.max(self.collector.floor())),
                outcome => ControlFlow::Break(outcome),
            }
        };
        let [left, right] =
            [Backward, Forward].map(|side| context.sort_side(&members, side, Workers::Inline));
        let origins = (0..members.len()).map(|member| u32::from(member >= firsts.len()));
        let (families, cap) =
            (Families::new(origins.collect(), left, right), |member: usize| anchors[member].cap);
        let listed = match pairs {
            Pairs::Across(..) => families.for_each_pair(wanted, cap, report),
            Pairs::Among(_) => families.for_any_two(wanted, cap, report),
        };
        drop(families);
        let ControlFlow::Break(outcome) = listed else { return Ok(()) };
        outcome?;
        let (early, late) = firsts.split_at(firsts.len().div_ceil(EARLIEST_SHARE));
        let parts = match pairs {
            Pairs::Across(_, seconds) => {
                &[Pairs::Across(early, seconds), Pairs::Across(late, seconds)][..]
            }
            Pairs::Among(_) => {
                &[Pairs::Among(early), Pairs::Across(early, late), Pairs::Among(late)]
            }
        };
        parts.iter().try_for_each(|&part| {
            self.collector.take(batch)?;
            self.collector.settle()?;
            self.list_sorted(part, batch)
        })
    }
}
