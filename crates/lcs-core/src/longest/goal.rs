//! The longest match as a goal of the engine.
//!
//! Its last resort is the paper's algorithm: a long, a medium and a short case, which together leave
//! no gap. Each reports only true matches, and finds all the longest ones if their length is in its
//! range. The paper's borders between the ranges are asymptotic, and do not meet at any real size.
//! Here the medium case reaches up to where the long one starts, and its tau comes down until the
//! answer is within its range or within the short case's.

use std::fmt;

use lcs_engine::{Context, Goal, Pairing, Parts, Plan, Sampling, Screen, Stop, Strategy, Tier};
use sync_sets::Cover;

use super::report::Report;
use super::ties::Ties;
use super::{counting, groups, paper};
use crate::answer::Match;
use crate::strands::Coordinates;

struct Longest<'a> {
    ties: &'a Ties<'a>,
    strategy: Strategy,
    /// The fragments of this length were too many to count, so only shorter ones are tried again.
    uncountable: usize,
    screen: Screen,
}

enum Method {
    Sampled(Sampling),
    LongCase(Cover),
    MediumCase { tau: usize },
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
    let mut goal =
        Longest { ties: &ties, strategy, uncountable: usize::MAX, screen: Screen::default() };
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
        self.ties.context.costs().plan(threshold, self.floor()).map(Method::Sampled)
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

    /// Before an expensive round, three methods for very short answers are tried: counting fragments, sorting the
    /// distinct blocks, and screening out what the strings do not share. Each gives up cheaply.
    fn prepare(
        &mut self,
        plan: &Plan<Method>,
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
        // The medium case starts at two letters.
        let cost = Some(cost).filter(|_| ceiling > 1 || matches!(plan.method, Method::Sampled(_)));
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
        match &plan.method {
            Method::Sampled(sampling) => {
                groups::round(self.ties, sampling, plan.threshold, plan.has_fallback)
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
            Self::Sampled(sampling) => sampling.fmt(f),
            Self::LongCase(cover) => write!(f, "long case: cover with stride {}", cover.stride(0)),
            Self::MediumCase { tau } => {
                write!(f, "medium case: synchronising set and runs for tau {tau}")
            }
            Self::SuffixArray => f.write_str("suffix array"),
        }
    }
}
