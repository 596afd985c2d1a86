//! The longest match as a goal of the engine.
//!
//! Its last resort is the paper's algorithm: a long, a medium and a short case, which together leave
//! no gap. Each reports only true matches, and finds all the longest ones if their length is in its
//! range. The paper's borders between the ranges are asymptotic, and do not meet at any real size.
//! Here the medium case reaches up to where the long one starts, and its tau comes down until the
//! answer is within its range or within the short case's.

use std::fmt;

use lcs_engine::{Context, Goal, Pairing, Parts, Plan, Sampling, Screen, Stop, Tier};
use sync_sets::{Cover, Minimizers};

use super::report::Report;
use super::settled::{Carry, LargeGroups, Settled};
use super::ties::Ties;
use super::{counting, groups, paper};
use crate::answer::Match;
use crate::strands::Coordinates;
use crate::strategy::Strategy;

struct Longest<'a> {
    ties: &'a Ties<'a>,
    strategy: Strategy,
    /// Counting has failed at this length.
    uncountable: usize,
    screen: Screen,
    /// The letters that seem to lie in long matches.
    shared: usize,
    settled: Option<Settled>,
}

enum Method {
    Sampled(Sampling),
    /// A scan whose threshold is a guess, so that another may have to go on from it.
    Resumable(Sampling),
    /// One that goes on from the settled scan.
    Resumed(Sampling),
    LongCase(Cover),
    MediumCase {
        tau: usize,
    },
    SuffixArray,
}

/// The earliest longest match; or all of them, if they may have up to `all` occurrences.
pub(crate) fn search(
    context: &Context<'_>,
    coordinates: &Coordinates<'_>,
    strategy: Strategy,
    all: Option<usize>,
) -> Result<Vec<Match>, Stop> {
    let ties = Ties::new(context);
    let tier = if strategy == Strategy::Auto { Tier::Cheap } else { Tier::LastResort };
    let mut goal = Longest {
        ties: &ties,
        strategy,
        uncountable: usize::MAX,
        screen: Screen::default(),
        shared: 0,
        settled: None,
    };
    lcs_engine::descend(context, &mut goal, tier, context.scope.longest_possible())?;
    let report = Report { context, coordinates, len: ties.len(), starts: ties.into_starts()? };
    match all {
        _ if report.len == 0 => Ok(Vec::new()),
        Some(limit) => report.all(limit),
        None if context.scope.pairing == Pairing::Within => Ok(vec![report.earliest_repeat()]),
        None => Ok(vec![report.earliest()]),
    }
}

impl Goal for Longest<'_> {
    type Method = Method;

    fn floor(&self) -> usize {
        self.ties.floor()
    }

    fn cheapest(&self, threshold: usize) -> Plan<Method> {
        let (costs, floor) = (self.ties.context.costs().sharing(self.shared), self.floor());
        let fresh = costs.plan(threshold, floor);
        let resumed =
            self.settled.as_ref().and_then(|first| first.resume(&costs, threshold, floor));
        match (resumed, costs.resumable(&fresh.method)) {
            (Some(resumed), _) if resumed.cost < fresh.cost => resumed.map(Method::Resumed),
            (_, Some(resumable)) if fresh.threshold > floor => {
                fresh.map(|_| Method::Resumable(resumable))
            }
            _ => fresh.map(Method::Sampled),
        }
    }

    fn synchronising(&self, _: usize, tau: usize) -> Option<Method> {
        Some(Method::Sampled(Sampling::synchronising(tau)))
    }

    fn last_resort(&self, ceiling: usize) -> Option<Plan<Method>> {
        let Context { scope, tuning, .. } = self.ties.context;
        let strings = scope.covered_strings().len();
        let period =
            u32::try_from(strings).ok().and_then(|strings| tuning.long_stride.checked_pow(strings));
        let likely = self.ties.context.costs().chance.likely_match();
        let wanted = self.floor().max(if likely < ceiling { likely } else { ceiling / 2 });
        let tau = ((wanted + 1) / 3).clamp(1, tuning.taus[1]);
        Some(match period.filter(|&period| period <= ceiling) {
            _ if self.strategy == Strategy::SuffixArray => Plan::new(1, 0.0, Method::SuffixArray),
            Some(period) => Plan::new(
                period,
                0.0,
                Method::LongCase(Cover::with_strides(&vec![tuning.long_stride; strings])),
            ),
            None => Plan::new(3 * tau - 1, 0.0, Method::MediumCase { tau }),
        })
    }

    /// Three methods for very short answers, which give up cheaply if they do not apply.
    fn prepare(
        &mut self,
        _: &Plan<Method>,
        mut ceiling: usize,
        cost: Option<f64>,
    ) -> Result<usize, Stop> {
        self.ties.lower_ceiling(ceiling);
        let Some(cost) = cost.filter(|_| self.strategy != Strategy::SuffixArray) else {
            return Ok(ceiling);
        };
        if self.strategy == Strategy::Auto
            && let Some(len) =
                counting::first_length(self.ties, ceiling).filter(|&len| len < self.uncountable)
        {
            (ceiling, self.uncountable) = (counting::narrow_down(self.ties, len, ceiling)?, len);
        }
        if ceiling < self.floor() || paper::short_case(self.ties, ceiling, cost)? {
            return Ok(0);
        }
        let sort = |parts: Parts| {
            paper::by_suffix_array(self.ties, &parts.concat()).map(|()| self.ties.floor())
        };
        match self.strategy {
            Strategy::Auto => {
                self.screen.lower(self.ties.context, self.ties.floor(), ceiling, sort)
            }
            _ => Ok(ceiling),
        }
    }

    fn run(&mut self, plan: &Plan<Method>) -> Result<(), Stop> {
        let ties = self.ties;
        let round = |sampling, carry| {
            groups::round(ties, sampling, plan.threshold, plan.has_fallback, carry)
        };
        match &plan.method {
            Method::Sampled(sampling) => {
                round(sampling, Carry::Nothing)?;
                // A round meets one letter in a window's worth, so a match that it comes across stands for that many.
                if ties.len() > Minimizers::MAX_WINDOW {
                    self.shared = self.shared.max(sampling.window());
                }
                Ok(())
            }
            Method::Resumable(sampling) => {
                let large_groups = LargeGroups::new(ties.context);
                round(sampling, Carry::Out(&large_groups))?;
                if ties.len() < plan.threshold {
                    self.settled =
                        Settled::of(ties.context, sampling, plan.threshold, large_groups);
                }
                Ok(())
            }
            Method::Resumed(sampling) => {
                round(sampling, self.settled.as_ref().expect("it has planned the round").carry())
            }
            Method::LongCase(cover) => paper::long_case(self.ties, cover),
            &Method::MediumCase { tau } => paper::medium_case(self.ties, tau),
            Method::SuffixArray => {
                paper::by_suffix_array(self.ties, self.ties.context.scope.ranges)
            }
        }
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Sampled(sampling) | Self::Resumable(sampling) => sampling.fmt(f),
            Self::Resumed(sampling) => write!(f, "remaining {sampling}"),
            Self::LongCase(cover) => write!(f, "long case: cover with stride {}", cover.stride(0)),
            Self::MediumCase { tau } => {
                write!(f, "medium case: synchronising set and runs for tau {tau}")
            }
            Self::SuffixArray => f.write_str("suffix array"),
        }
    }
}
