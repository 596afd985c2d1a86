//! What each method would cost at a threshold, and so which one a round should use.

use std::fmt;

use lcs_engine::{Plan, Sampler, Sampling};
use sync_sets::Cover;

use crate::diagonals;
use crate::problem::Problem;
use crate::seeds::{self, Comb, Seeding};

/// Sorting, fetching and sketching an anchor that is in a group, in nanoseconds.
const GROUPED_ANCHOR_COST: f64 = 45.0;
/// Without mismatches a large group is sorted, which costs as much as this many pairs for each anchor.
const PAIRS_PER_SORTED_ANCHOR: f64 = 100.0;
/// More exact blocks than this need more joins than they can ever save.
const MAX_EXACT_BLOCKS: usize = 5;
/// The sparsest comb. Pieces that are this much longer than a rare key are sampled as sparsely
/// without one.
const MAX_COMB_PERIOD: usize = 6;

pub(crate) enum Method {
    Seeds(Seeding),
    Diagonals,
    // The shortcuts.
    DistinctBlocks { step: usize },
    Screen,
    ExactSearch,
    RarePieces,
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Seeds(seeding) => seeding.fmt(f),
            Self::Diagonals => f.write_str("scan of the diagonals"),
            Self::DistinctBlocks { step } => write!(f, "distinct blocks of {}", 2 * step),
            Self::Screen => f.write_str("the screening above"),
            Self::ExactSearch => f.write_str("the exact search above"),
            Self::RarePieces => f.write_str("survey, and any passes above"),
        }
    }
}

/// The one method that a test allows, wherever it applies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Only {
    Pieces,
    Blocks,
    Combs,
    Diagonals,
    /// Rare pieces go first whatever they cost, and any method may take what they leave.
    RarePieces,
}

/// Unrelated strings nearly always have a match this long: the expected number of them is eight.
pub(crate) fn likely_length(problem: &Problem<'_>) -> usize {
    let (k, bits) = (problem.k, problem.context.costs().chance.bits_per_letter);
    let pairs: f64 =
        problem.context.scope.sides().iter().map(|side| (side.len().max(1) as f64).log2()).sum();
    // The log of the chance that `len` letters have exactly `k` mismatches. It rises, then falls.
    let mut log_chance = k as f64 * (1.0 - (-bits).exp2()).log2();
    let is_unlikely = |&len: &usize| {
        let step = ((len + 1) as f64 / (len + 1 - k) as f64).log2() - bits;
        log_chance += step;
        step < 0.0 && pairs + log_chance < 3.0
    };
    (k..problem.ceiling).find(is_unlikely).unwrap_or(problem.ceiling)
}

pub(crate) struct Estimator<'a> {
    pub(crate) problem: &'a Problem<'a>,
    /// The length that chance gives.
    pub(crate) likely: usize,
    pub(crate) only: Option<Only>,
}

impl Estimator<'_> {
    /// The least length that a round at `threshold` looks for. Matches a little below the length
    /// that chance gives are worth coming across: they spare a long descent.
    pub(crate) fn min_len(&self, threshold: usize) -> usize {
        (self.problem.best.len + 1).max(self.likely.min(threshold) * 7 / 8)
    }

    pub(crate) fn cheapest(&self, threshold: usize) -> Plan<Method> {
        let allows =
            |method| self.only.is_none_or(|only| only == method || only == Only::RarePieces);
        let pieces = allows(Only::Pieces).then(|| self.pieces(threshold)).into_iter().flatten();
        let blocks = allows(Only::Blocks).then(|| self.blocks(threshold)).into_iter().flatten();
        let combs = allows(Only::Combs).then(|| self.combs(threshold)).into_iter().flatten();
        match (
            pieces.chain(blocks).chain(combs).min_by(|a, b| a.1.total_cmp(&b.1)),
            self.scan(threshold),
        ) {
            (Some((seeding, cost)), scan) if cost < scan.cost || !allows(Only::Diagonals) => {
                Plan::new(
                    seeding.threshold(self.problem.k).max(self.problem.best.len + 1),
                    cost,
                    Method::Seeds(seeding),
                )
            }
            (_, scan) => scan,
        }
    }

    /// The scan of the diagonals, which ends the search whatever the `threshold`.
    pub(crate) fn scan(&self, threshold: usize) -> Plan<Method> {
        let known = self.problem.best.len;
        Plan::new(
            known + 1,
            diagonals::cost(self.problem, threshold.min(self.likely.max(known))),
            Method::Diagonals,
        )
    }

    /// Seeds with each length of key that may be the best.
    fn pieces(&self, threshold: usize) -> impl Iterator<Item = (Seeding, f64)> {
        let (costs, pieces) = (self.problem.context.costs(), self.problem.k + 1);
        let piece = threshold / pieces;
        let shortest = costs.key_len(piece, self.problem.best.len / pieces);
        (shortest..=piece.min(shortest.max(costs.chance.rare_key() + 1))).map(move |key_len| {
            let (sampling, cost) = costs.cheapest(piece, key_len);
            let cost = cost + self.group_cost(&sampling, sampling.key_len, threshold);
            (Seeding::Pieces { sampling, piece }, cost)
        })
    }

    fn blocks(&self, threshold: usize) -> impl Iterator<Item = (Seeding, f64)> {
        let (costs, k) = (self.problem.context.costs(), self.problem.k);
        (2..=MAX_EXACT_BLOCKS).filter(move |exact| k + exact <= threshold).map(move |exact| {
            let sampling = Sampling::everywhere(threshold / (k + exact));
            let joins: f64 = (1..exact).map(|chosen| (k + chosen) as f64 / chosen as f64).product();
            let cost = costs.of(&sampling)
                + self.group_cost(&sampling, exact * sampling.key_len, threshold);
            (Seeding::Blocks { sampling, exact }, joins * cost)
        })
    }

    fn combs(&self, threshold: usize) -> impl Iterator<Item = (Seeding, f64)> {
        let (context, costs) = (self.problem.context, self.problem.context.costs());
        let applies =
            self.problem.k == 1 && threshold / 2 < costs.chance.rare_key() + MAX_COMB_PERIOD;
        (1..=if applies { MAX_COMB_PERIOD } else { 0 }).filter_map(move |period| {
            let cover = Cover::for_pair(context.scope.sides().map(|side| side.len()), period);
            let comb = Comb::best(threshold, cover.period(), context.letters.per_word())?;
            let sampling = Sampling { sampler: Sampler::Cover(cover), key_len: comb.tooth() };
            let cost = costs.of(&sampling) + self.group_cost(&sampling, comb.letters(), threshold);
            // A sieve would go by the first tooth alone, and let everything through.
            (!costs.is_sieved(&sampling)).then_some((Seeding::Comb { sampling, comb }, cost))
        })
    }

    /// What the anchors that meet by chance on keys of `key_len` letters will cost.
    fn group_cost(&self, sampling: &Sampling, key_len: usize, threshold: usize) -> f64 {
        // Further blocks are equal in every pair, so they tell nothing on their side.
        let min_len = self.min_len(threshold).saturating_sub(2 * (key_len - sampling.key_len));
        let ([a, b], pairs) = self.problem.context.costs().meetings(sampling, key_len);
        let pairs =
            if self.problem.k == 0 { pairs.min(PAIRS_PER_SORTED_ANCHOR * (a + b)) } else { pairs };
        let grouped = |anchors: f64| -anchors * (-pairs / anchors).exp_m1();
        self.problem.context.tuning.round_overhead
            + GROUPED_ANCHOR_COST * (grouped(a) + grouped(b))
            + seeds::pair_cost(self.problem, sampling.key_len, min_len) * pairs
    }
}
