//! The list as a goal of the engine.

use std::fmt;

use itertools::Itertools;
use lce_index::Fragment;
use lcs_engine::{Budget, Context, Goal, Member, Plan, Sampler, Sampling, Stop, Strategy, Tier};
use lcs_runtime::workers::Workers;
use packed_text::Direction::{Backward, Forward};
use sync_sets::{Minimizers, Scratch};

use super::list::List;
use super::trie;
use crate::answer::Match;
use crate::lists::Wanted;
use crate::strands::Coordinates;
use crate::suffix_array;

/// No higher threshold makes minimizers any sparser.
const SPARSEST: usize = 2 * Minimizers::MAX_WINDOW;
/// Sorting a place of a group costs as much as several letters of a suffix array.
const LETTERS_PER_SORTED_PLACE: usize = 8;

pub(super) enum Method {
    /// Other samplers do not say where the first anchor of a substring is.
    Minimizers(Sampling),
    SuffixArray,
}

/// The list, longest first. If it `is_unique`, that has only what no string has twice.
pub(crate) fn search(
    context: &Context<'_>,
    coordinates: &Coordinates<'_>,
    strategy: Strategy,
    wanted: Wanted,
    is_unique: bool,
) -> Result<Vec<Match>, Stop> {
    let mut list = List::new(context, coordinates, wanted, is_unique);
    let tier = if strategy == Strategy::Auto { Tier::Cheap } else { Tier::LastResort };
    let ceiling =
        context.scope.longest_possible().min(wanted.top.map_or(wanted.min_len, |_| usize::MAX));
    lcs_engine::descend(context, &mut list, tier, ceiling).map(|()| list.into_matches())
}

impl Goal for List<'_> {
    type Method = Method;

    fn floor(&self) -> usize {
        List::floor(self)
    }

    fn next_threshold(&self, ceiling: usize) -> Option<usize> {
        Some((ceiling / 2).min(SPARSEST).max(self.floor()))
    }

    fn cheapest(&self, threshold: usize) -> Plan<Method> {
        let costs = self.context.costs();
        let sampling = costs.minimizers(threshold, costs.key_len(threshold, threshold / 2));
        Plan::new(threshold, costs.of(&sampling), Method::Minimizers(sampling))
    }

    fn last_resort(&self, ceiling: usize) -> Option<Plan<Method>> {
        Some(Plan::new(self.next_threshold(ceiling)?, 0.0, Method::SuffixArray))
    }

    fn run(&mut self, &Plan { threshold, ref method, .. }: &Plan<Method>) -> Result<(), Stop> {
        self.clear();
        match method {
            Method::Minimizers(sampling) => join(self, sampling, threshold),
            Method::SuffixArray => sort(self, threshold),
        }
        .map(|()| self.settle())
    }
}

/// It gives up once it has cost a good part of what a suffix array would.
fn join(list: &List<'_>, sampling: &Sampling, threshold: usize) -> Result<(), Stop> {
    let Sampler::Minimizers(minimizers) = sampling.sampler else {
        unreachable!("no other is planned")
    };
    let (context, window) = (list.context, sampling.window());
    let budget =
        Budget::new(context.letters.len() / LETTERS_PER_SORTED_PLACE + context.tuning.free_anchors);
    let anchors = context.anchors(sampling, threshold).with_last_resort();
    let joined = anchors.join(|(members, scratch): &mut (Vec<Member>, Scratch), batch| {
        for group in batch.iter() {
            members.clear();
            members.extend(group.iter().filter_map(|&anchor| context.member(anchor)));
            if !may_start(context, members, window, threshold.max(list.floor())) {
                continue;
            }
            context.fit_beside_join(members.len())?;
            let lefts = Vec::from_iter(
                members
                    .iter()
                    .map(|it| Fragment { position: it.position, len: it.left.min(window) }),
            );
            let sorted = context.extender.sort(Backward, &lefts, Workers::Inline);
            for (left, ranks) in trie::branchings(sorted.lcps()) {
                if left < window && ranks.len() >= context.scope.parties() {
                    budget.spend(ranks.len())?;
                    let starts = sorted.order()[ranks]
                        .iter()
                        .map(|&it| members[it as usize].position - left);
                    list.add(starts, threshold, |start| {
                        let mut first_anchor = Vec::new();
                        minimizers.sample(
                            context.letters,
                            start..start + 1,
                            scratch,
                            &mut first_anchor,
                        );
                        first_anchor == [start + left]
                    })?;
                }
            }
        }
        Ok(())
    });
    joined.map(drop)
}

fn sort(list: &List<'_>, threshold: usize) -> Result<(), Stop> {
    let (context, mut starts, mut lcps) = (list.context, Vec::new(), vec![0]);
    let add = |starts: &[usize], lcps: &[usize]| {
        let before = |&start: &usize| {
            context.member(start).filter(|it| it.left > 0).map(|_| context.letters.get(start - 1))
        };
        if starts.len() < context.scope.parties()
            || matches!(starts.iter().map(before).all_equal_value(), Ok(Some(_)))
        {
            return Ok(());
        }
        context.fit_beside_join(starts.len()).and_then(|()| context.meter.advance(0))?;
        list.add_sorted(starts, lcps, threshold, |_| true)
    };
    suffix_array::with_sorted(context, context.scope.ranges, |sorted| {
        let mut outcome = Ok(());
        sorted.for_each_neighbour(threshold, &mut |start, with_next| {
            starts.push(start);
            if with_next > 0 {
                return lcps.push(with_next);
            }
            outcome = outcome.and_then(|()| add(&starts, &lcps));
            starts.clear();
            lcps.truncate(1);
        });
        outcome
    })
}

/// Whether a substring of `len` letters may start less than a `window` before `members`. That rules out most groups
/// of related strings, and those that have just met by chance.
fn may_start(context: &Context<'_>, members: &[Member], window: usize, len: usize) -> bool {
    let shared = |direction, most: usize, room: fn(&Member) -> usize| {
        members[1..].iter().fold(most.min(room(&members[0])), |shared, other| {
            context.extender.common(
                direction,
                members[0].position,
                other.position,
                shared.min(room(other)),
            )
        })
    };
    context.has_quorum(members) && {
        let left = shared(Backward, window, |member| member.left);
        left < window
            && (members.len() > context.scope.parties()
                || left + shared(Forward, len, |member| member.right) >= len)
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Minimizers(sampling) => sampling.fmt(f),
            Self::SuffixArray => f.write_str("suffix array"),
        }
    }
}
