//! Lists as a goal of the engine. The floor is the length of the last match that is wanted, and a
//! round lists everything at or above its threshold.

use std::fmt;

use lcs_engine::{Context, Goal, Plan, Sampler, Sampling, Sink, Stop, Strategy, Tier};

use super::collector::{Collector, Wanted};
use super::entries::Entries;
use super::lister::Lister;
use super::runs;
use crate::strands::Coordinates;
use crate::suffix_array::{self, Sorted};

struct List<'a> {
    collector: &'a Collector<'a>,
    sorted: Option<&'a dyn Sorted>,
}

enum Method<'a> {
    Sampled(Sampling),
    /// Suffixes that share a threshold's letters are a group in which every position is an anchor.
    SuffixArray(&'a dyn Sorted),
}

pub(super) fn search(
    context: &Context<'_>,
    coordinates: &Coordinates<'_>,
    strategy: Strategy,
    wanted: Wanted,
) -> Result<Entries, Stop> {
    let collector = Collector::new(context, coordinates, wanted);
    // Unless the list is cut off at a number, its floor cannot rise, and one round does it all.
    let ceiling =
        context.scope.longest_possible().min(wanted.top.map_or(wanted.min_len, |_| usize::MAX));
    let descend = |tier, sorted: Option<&dyn Sorted>| {
        lcs_engine::descend(context, &mut List { collector: &collector, sorted }, tier, ceiling)
    };
    match strategy {
        Strategy::Auto => descend(Tier::Cheap, None)?,
        Strategy::Paper => descend(Tier::Synchronising, None)?,
        Strategy::SuffixArray => {
            suffix_array::with_sorted(context, context.scope.ranges, |sorted| {
                descend(Tier::LastResort, Some(sorted))
            })?
        }
    }
    collector.finish()
}

impl<'a> Goal for List<'a> {
    type Method = Method<'a>;

    fn floor(&self) -> usize {
        self.collector.floor()
    }

    fn cheapest(&self, threshold: usize) -> Plan<Method<'a>> {
        self.collector.context.costs().plan(threshold, self.floor()).map(Method::Sampled)
    }

    fn synchronising(&self, _: usize, tau: usize) -> Option<Method<'a>> {
        Some(Method::Sampled(Sampling::synchronising(tau)))
    }

    fn last_resort(&self, ceiling: usize) -> Option<Plan<Method<'a>>> {
        Some(Plan::new(self.floor().max(ceiling / 2), 0.0, Method::SuffixArray(self.sorted?)))
    }

    fn run(
        &mut self,
        &Plan { threshold, has_fallback, ref method, .. }: &Plan<Method<'a>>,
    ) -> Result<(), Stop> {
        let (collector, context) = (self.collector, self.collector.context);
        let lister = Lister::new(collector, threshold, has_fallback);
        match method {
            Method::Sampled(sampling) => {
                lister.list_sampled(sampling, has_fallback)?;
                if let Sampler::Synchronising(set) = &sampling.sampler {
                    runs::list(&lister, &context.runs(set.tau())?)?;
                }
            }
            Method::SuffixArray(sorted) => {
                let (sampling, state) = (Sampling::everywhere(threshold), &mut Default::default());
                sorted.for_each_group(threshold, &mut |group| {
                    lister.list_group(&sampling, group, state)
                })?;
                collector.take(&mut state.batch)?;
            }
        }
        collector.settle()
    }
}

impl fmt::Display for Method<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Sampled(sampling) => sampling.fmt(f),
            Self::SuffixArray(_) => f.write_str("suffix array"),
        }
    }
}
