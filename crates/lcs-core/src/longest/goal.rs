//! The longest match as a goal of the engine.
//!
//! Its last resort is the paper's algorithm: a long, a medium and a short case, which together leave
//! no gap. Each reports only true matches, and finds all the longest ones if their length is in its
//! range. The paper's borders between the ranges are asymptotic, and do not meet at any real size.
//! Here the medium case reaches up to where the long one starts, and its tau comes down until the
//! answer is within its range or within the short case's.

use std::fmt;
use std::ops::Range;

use lcs_engine::screen::{self, Parts};
use lcs_engine::{Context, Goal, Pairing, Plan, Sampling, Sink, Stop, Strategy, Tier};
use sync_sets::Cover;

use super::report::Report;
use super::ties::Ties;
use super::{counting, groups, paper};
use crate::answer::Match;
use crate::locate::Locator;
use crate::strands::Coordinates;

struct Longest<'a> {
    ties: &'a Ties<'a>,
    strategy: Strategy,
    /// The fragments of this length were too many to count, so only shorter ones are tried again.
    uncountable: usize,
    has_screened: bool,
}

enum Method {
    Sampled(Sampling),
    LongCase(Cover),
    MediumCase { tau: usize },
    SuffixArray,
    // The shortcuts, which are for very short answers and give up cheaply.
    Counting { first_len: usize },
    ShortCase { is_last_hope: bool },
    Screen,
}

/// The earliest longest match; or all of them, if they may have up to `all` occurrences.
pub(crate) fn search(
    context: &Context<'_>,
    coordinates: &Coordinates<'_>,
    strategy: Strategy,
    all: Option<usize>,
) -> Result<Vec<Match>, Stop> {
    let ties = ties(context, strategy)?;
    let report = Report { context, coordinates, len: ties.len(), starts: ties.into_starts()? };
    match all {
        _ if report.len == 0 => Ok(Vec::new()),
        Some(limit) => report.all(limit),
        None if context.scope.pairing == Pairing::Within => Ok(vec![report.earliest_repeat()]),
        None => Ok(vec![report.earliest()]),
    }
}

/// Where the first string first has a longest match.
pub(crate) fn earliest(context: &Context<'_>) -> Result<Option<Range<usize>>, Stop> {
    let ties = ties(context, Strategy::Auto)?;
    let (len @ 1.., starts) = (ties.len(), ties.into_starts()?) else { return Ok(None) };
    let locator = Locator::new(context, Locator::distinct(context, &starts, len).0, len);
    Ok(locator
        .first(context.layout.string(0), context.workers)
        .map(|hit| hit.start..hit.start + len))
}

fn ties<'a>(context: &'a Context<'a>, strategy: Strategy) -> Result<Ties<'a>, Stop> {
    let ties = Ties::new(context);
    let tier = if strategy == Strategy::Auto { Tier::Cheap } else { Tier::LastResort };
    let mut goal = Longest { ties: &ties, strategy, uncountable: usize::MAX, has_screened: false };
    lcs_engine::descend(context, &mut goal, tier, context.scope.longest_possible())?;
    Ok(ties)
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

    fn shortcuts(&self, plan: &Plan<Method>, cost: Option<f64>) -> Vec<Method> {
        if cost.is_none() || self.strategy == Strategy::SuffixArray {
            return Vec::new();
        }
        let (ties, is_auto) = (self.ties, self.strategy == Strategy::Auto);
        let first_len =
            counting::first_length(ties).filter(|&len| is_auto && len < self.uncountable);
        // The medium case starts at two letters.
        let is_last_hope = ties.ceiling() == 1 && !matches!(plan.method, Method::Sampled(_));
        let may_screen =
            !self.has_screened && screen::suits(ties.context, ties.floor(), ties.ceiling());
        let methods = [
            first_len.map(|first_len| Method::Counting { first_len }),
            (is_last_hope || paper::suits_short_case(ties))
                .then_some(Method::ShortCase { is_last_hope }),
            (is_auto && may_screen).then_some(Method::Screen),
        ];
        methods.into_iter().flatten().collect()
    }

    fn lower_ceiling(&mut self, ceiling: usize) -> usize {
        self.ties.lower_ceiling(ceiling);
        self.ties.ceiling()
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
            &Method::Counting { first_len } => {
                self.uncountable = first_len;
                counting::narrow_down(self.ties, first_len)
            }
            Method::ShortCase { is_last_hope } => {
                paper::short_case(self.ties, (!is_last_hope).then_some(plan.cost))
            }
            Method::Screen => {
                let ties = self.ties;
                self.has_screened = true;
                let sort = |parts: Parts| {
                    paper::by_suffix_array(ties, &parts.concat()).map(|()| ties.floor())
                };
                let ceiling = screen::lower(ties.context, ties.floor(), ties.ceiling(), sort)?;
                ties.lower_ceiling(ceiling);
                Ok(())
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
            Self::Counting { .. } => f.write_str("the counts above"),
            Self::ShortCase { .. } => f.write_str("short case: distinct blocks"),
            Self::Screen => f.write_str("the screening above"),
        }
    }
}
