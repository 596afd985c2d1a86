//! Exact spans as a goal of the engine.

use std::fmt;

use lcs_engine::{
    Finder, Goal, Member, Plan, Refiner, Sampler, Sampling, Stop, Strategy, Tier, Windows,
};
use lcs_runtime::memory::LOOKAHEAD;

use super::marks::Marks;
use super::sweep;
use crate::suffix_array;

/// A group is compared pair by pair up to this many pairs for each anchor. Opening an anchor's
/// windows costs more.
const PAIRS_PER_ANCHOR: usize = 8;

/// Keys have this many letters, if that leaves half of a window for sampling.
const LONG_KEY: usize = 56;

/// Marks the windows that have an equal one before them.
pub(super) fn mark(marks: &Marks<'_>, strategy: Strategy) -> Result<(), Stop> {
    let tier = match strategy {
        Strategy::Auto => Tier::Cheap,
        Strategy::Paper => Tier::Synchronising,
        Strategy::SuffixArray => Tier::LastResort,
    };
    let ceiling = marks.len.min(marks.context.scope.longest_possible());
    lcs_engine::descend(marks.context, &mut Marking { marks, strategy }, tier, ceiling)
}

struct Marking<'a> {
    marks: &'a Marks<'a>,
    strategy: Strategy,
}

enum Method {
    Sampled(Sampling),
    /// All windows are open.
    Table,
    SuffixArray,
}

impl Goal for Marking<'_> {
    type Method = Method;

    fn floor(&self) -> usize {
        self.marks.len
    }

    fn cheapest(&self, threshold: usize) -> Plan<Method> {
        let costs = self.marks.context.costs();
        // Meetings below the threshold are of no use here, so keys are longer than for other goals.
        let key_len = costs.key_len(threshold, threshold).max(LONG_KEY.min(threshold / 2));
        let (sampling, cost) = costs.cheapest(threshold, key_len);
        Plan::new(threshold, cost, Method::Sampled(sampling))
    }

    fn synchronising(&self, _: usize, tau: usize) -> Option<Method> {
        // It is no quicker than minimizers here, where runs and large groups go to the table anyway.
        (self.strategy == Strategy::Paper).then(|| Method::Sampled(Sampling::synchronising(tau)))
    }

    fn last_resort(&self, _: usize) -> Option<Plan<Method>> {
        let sorts = self.strategy == Strategy::SuffixArray;
        Some(Plan::new(self.floor(), 0.0, if sorts { Method::SuffixArray } else { Method::Table }))
    }

    fn run(&mut self, plan: &Plan<Method>) -> Result<(), Stop> {
        let letters = self.marks.context.letters.len();
        let open = Windows::new(letters);
        match &plan.method {
            Method::Sampled(sampling) => self.join(sampling, &open)?,
            Method::Table => open.add(0..letters),
            Method::SuffixArray => return self.sort(),
        }
        sweep::settle(self.marks, &open)
    }
}

impl Marking<'_> {
    /// Of two equal windows, it marks the later, or else leaves both `open`.
    fn join(&self, sampling: &Sampling, open: &Windows) -> Result<(), Stop> {
        let (marks, context, reach) = (self.marks, self.marks.context, sampling.window());
        if let Sampler::Synchronising(set) = &sampling.sampler {
            for run in context.runs(set.tau())?.all() {
                open.add(run.span.start..run.span.end + 1 - sampling.threshold());
            }
        }
        let most_per_anchor = PAIRS_PER_ANCHOR.min(context.tuning.direct_pairs);
        // Returns false, and leaves the group in `members`, if it is too large.
        let compare_if_small = |group: &[usize],
                                members: &mut Vec<Member>,
                                compared: &mut usize| {
            members.clear();
            // The earliest copy of a window is never marked, and stands in for those that are.
            let pending = group.iter().filter(|&&anchor| !marks.later.has_around(anchor, reach));
            members.extend(pending.filter_map(|&anchor| context.member(anchor)));
            let pairs = context.scope.pairs(members, |member| member.position);
            let is_small = pairs.count() <= most_per_anchor * members.len();
            if is_small {
                *compared += pairs.count();
                pairs.iter().for_each(|(&a, &b)| marks.compare(a, b, reach));
            }
            is_small
        };
        let anchors = context.anchors(sampling, marks.len).diverting_to(open);
        let joined = anchors.join(|(members, refiner): &mut (Vec<Member>, Refiner), batch| {
            let (mut compared, mut coming) = (0, batch.groups().positions().iter().skip(LOOKAHEAD));
            for group in batch.iter() {
                coming.by_ref().take(group.len()).for_each(|&anchor| marks.later.prefetch(anchor));
                if compare_if_small(group, members, &mut compared) {
                    continue;
                }
                refiner.split(context.text, sampling, marks.len, group, |class| {
                    if !compare_if_small(class, members, &mut compared) {
                        class.iter().for_each(|&position| open.add_around(position, reach));
                    }
                    Ok(())
                })?;
            }
            context.journal.count_solved(Finder::EXTENSION, compared);
            Ok(())
        });
        joined.map(drop)
    }

    fn sort(&self) -> Result<(), Stop> {
        let (marks, scope) = (self.marks, self.marks.context.scope);
        suffix_array::with_sorted(marks.context, scope.ranges, |sorted| {
            sorted.for_each_group(marks.len, &mut |group| {
                let sources = group.iter().filter(|&&start| marks.sources.contains(&start));
                if let Some(&earliest) = sources.min_by_key(|&&start| marks.rank(start)) {
                    let others = group.iter().filter(|&&start| start != earliest);
                    others.for_each(|&start| marks.mark([earliest, start], 1));
                }
                Ok(())
            })
        })
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Sampled(sampling) => sampling.fmt(f),
            Self::Table => f.write_str("every window"),
            Self::SuffixArray => f.write_str("suffix array"),
        }
    }
}
