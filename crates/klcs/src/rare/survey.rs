//! Finding out from samples which pass would be cheapest, and what it would cost.

use std::ops::Range;

use super::frequencies::Frequencies;
use super::pieces::{Choice, Chooser};
use super::regions::{Regions, letters_in, segments_in, whole};
use super::verify;
use crate::problem::Problem;

// Costs in nanoseconds of one core.
const LOOKUP_COST: f64 = 10.0;
/// Keying a position of the other string, and passing it by the filter of the chosen pieces.
const PROBE_COST: f64 = 5.0;
/// Storing and grouping an anchor, and fetching its surroundings.
const ANCHOR_COST: f64 = 25.0;
/// A pass that costs more than this for each letter is worth a look for a better one.
const EXPENSIVE: f64 = 40.0;
/// A pass that leaves more of the letters hard is not worth making.
const MAX_HARD_SHARE: f64 = 0.7;
/// Longer pieces are hardly rarer. With more mismatches, the first test of a pair tells nothing.
const MAX_PIECE_LEN: usize = 28;
const MAX_K: usize = 200;
/// The frequencies of a survey come from this many positions, and its windows from this many places.
const SAMPLES: usize = 1 << 14;
const PLACES: usize = 64;

#[derive(Clone, Copy, Debug)]
pub(super) struct Pass {
    /// The string whose windows choose pieces.
    pub(super) side: usize,
    pub(super) piece_len: usize,
    pub(super) max_frequency: usize,
    /// With a guess at what the hard windows will add.
    pub(super) cost: f64,
}

/// A round of rare pieces that could be run.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Estimate {
    pub(crate) threshold: usize,
    pub(crate) cost: f64,
}

/// The next round; `None` if too many windows are hard, or there is too little memory.
pub(crate) fn estimate(problem: &Problem<'_>) -> Option<Estimate> {
    // The planes, the chosen positions and the frequencies take under a byte for each letter.
    if problem.k > MAX_K || problem.context.letters.len() > problem.context.memory.beside_join() {
        return None;
    }
    // Windows of one letter do not overlap, so the hard ones of a match would not make one region.
    if problem.best.len == 0 {
        return None;
    }
    let at = |threshold| {
        Some(Estimate {
            threshold,
            cost: best_pass(problem, &whole(problem, threshold), threshold)?.cost,
        })
    };
    let mut estimate = at(problem.best.len + 1)?;
    // A far cheaper round above the floor is worth its price: it may well raise that.
    let is_expensive =
        |estimate: Estimate| estimate.cost > EXPENSIVE * problem.context.letters.len() as f64;
    while is_expensive(estimate)
        && let higher = estimate.threshold * 4 / 3 + 1
        && let Some(higher) = (higher <= problem.ceiling)
            .then(|| at(higher))
            .flatten()
            .filter(|higher| 4.0 * higher.cost < estimate.cost)
    {
        estimate = higher;
    }
    Some(estimate)
}

/// The longer string chooses, since every position of the other is an anchor. But if the two are
/// unlike, one may have far more pieces that the other lacks.
pub(super) fn best_pass(problem: &Problem<'_>, regions: &Regions, window: usize) -> Option<Pass> {
    let letters = regions.each_ref().map(|side| letters_in(side));
    let longest = MAX_PIECE_LEN.min(window / (problem.k + 1));
    if longest == 0 || letters.contains(&0) {
        return None;
    }
    // The lengths that are tried, in twentieths of the longest.
    let mut lengths =
        Vec::from_iter([20, 17, 14, 11, 8, 0].map(|share| (longest * share / 20).max(1)));
    lengths.dedup();
    let by_cost = |a: &Pass, b: &Pass| a.cost.total_cmp(&b.cost);
    let best_of = |side: usize| {
        let (places, others) =
            (&places(&regions[side], window), &segments_in(problem, &regions[1 - side]));
        let survey = Survey { problem, side, window, letters: letters[side], places, others };
        let passes =
            problem.context.workers.map(lengths.clone(), |piece_len| survey.passes(piece_len));
        passes.into_iter().flatten().min_by(by_cost)
    };
    let longer = usize::from(letters[1] > letters[0]);
    match best_of(longer) {
        Some(pass) if pass.cost <= EXPENSIVE * (letters[0] + letters[1]) as f64 => Some(pass),
        expensive => expensive.into_iter().chain(best_of(1 - longer)).min_by(by_cost),
    }
}

/// Spans of a few windows each, spread evenly over `regions`.
fn places(regions: &[Range<usize>], window: usize) -> Vec<Range<usize>> {
    let len = 4 * window;
    let (step, mut skip) = ((letters_in(regions) / PLACES).max(len), 0);
    let mut places = Vec::new();
    for region in regions {
        let starts = (region.start + skip..region.end).step_by(step);
        skip = (skip + step * starts.len()) - region.len();
        places.extend(
            starts
                .map(|start| start.min(region.end - len.min(region.len())))
                .map(|start| start..region.end.min(start + len)),
        );
    }
    places
}

struct Survey<'a> {
    problem: &'a Problem<'a>,
    side: usize,
    window: usize,
    /// The letters of the side that chooses, and samples of them.
    letters: usize,
    places: &'a [Range<usize>],
    others: &'a [Range<usize>],
}

impl Survey<'_> {
    /// The passes with pieces of this length that leave few enough windows hard.
    fn passes(&self, piece_len: usize) -> Vec<Pass> {
        let (context, others) = (self.problem.context, letters_in(self.others));
        let resolution = (others / SAMPLES).max(others.min(256).isqrt() / 2).max(1);
        // The rarest pieces of one sample look rarer than they are, so a second one prices them.
        let [frequencies, prices] = [1, 2]
            .map(|seed| Frequencies::of(context.letters, self.others, piece_len, resolution, seed));
        let (sampled, mut passes) = (letters_in(self.places) as f64, Vec::new());
        for max_frequency in [resolution / 2, 4 * resolution, 32 * resolution, 256 * resolution] {
            let chooser = Chooser {
                layout: context.layout,
                frequencies: &frequencies,
                max_frequency,
                window: self.window,
                needed: self.problem.k + 1,
            };
            let (mut choice, mut hard) = (Choice::default(), 0);
            for place in self.places {
                chooser.choose(place.clone(), &mut choice);
                hard += letters_in(&std::mem::take(&mut choice.hard));
            }
            let (scale, hard_share) = (self.letters as f64 / sampled, hard as f64 / sampled);
            let pairs =
                scale * choice.anchors.iter().map(|&start| prices.at(start)).sum::<usize>() as f64;
            let cost = scale
                * (LOOKUP_COST * choice.lookups as f64 + ANCHOR_COST * choice.anchors.len() as f64)
                + PROBE_COST * others as f64
                + ANCHOR_COST * pairs.min(others as f64) / 2.0
                + verify::pair_cost(self.problem.k, self.window, piece_len) * pairs;
            let cost = cost / (1.0 - hard_share).powi(3) + context.tuning.round_overhead;
            passes.extend((hard_share <= MAX_HARD_SHARE).then_some(Pass {
                side: self.side,
                piece_len,
                max_frequency,
                cost,
            }));
            if hard == 0 {
                break;
            }
        }
        passes
    }
}
