//! The ways to seed a round. Without blocks, `-k` on unrelated genomes takes 2.9 times as long.

use std::fmt;

use itertools::Itertools;
use lcs_engine::{Budget, Found, Sampled, Sampler, Sampling, Stop};

use super::comb::Comb;
use super::groups::{Seeds, State};
use crate::misperiods;
use crate::problem::Problem;

/// The lengths of blocks by which misperiods are split. Long ones are rarely equal by chance, but
/// short ones fit between paddings and leave fewer runs nearly long enough.
const BLOCK_LENS: [usize; 3] = [2, 8, 32];

pub(crate) enum Seeding {
    /// Anchors near the start of every exact piece of `piece` letters.
    Pieces { sampling: Sampling, piece: usize },
    /// Every position, keyed by `exact` of `k + exact` blocks of the sampling's key length.
    Blocks { sampling: Sampling, exact: usize },
    /// For one mismatch: the positions of a cover, keyed by a comb. The sampling's key is its first tooth.
    Comb { sampling: Sampling, comb: Comb },
}

impl Seeding {
    /// Every match of this length is seeded.
    pub(crate) fn threshold(&self, k: usize) -> usize {
        match self {
            Self::Pieces { piece, .. } => (k + 1) * piece,
            Self::Blocks { sampling, exact } => (k + exact) * sampling.key_len,
            Self::Comb { sampling, comb } => comb.threshold(sampling.window()),
        }
    }
}

impl fmt::Display for Seeding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Pieces { sampling, piece } => write!(f, "seeds of {piece} by {sampling}"),
            Self::Blocks { sampling, exact } => {
                write!(f, "blocks of {}, {exact} to a key", sampling.key_len)
            }
            Self::Comb { sampling, comb } => write!(f, "comb of {} by {sampling}", comb.letters()),
        }
    }
}

/// What there is to turn to, and so how soon a round gives up.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fallback {
    /// Only when its budget is spent.
    None,
    /// Also at the first huge group, or if its sampler turns dense.
    Available,
}

/// Finds the best seeded match, if it has `min_len` letters. Groups spend `budget`, in nanoseconds.
pub(crate) fn round(
    problem: &Problem<'_>,
    seeding: &Seeding,
    min_len: usize,
    budget: &Budget,
    fallback: Fallback,
) -> Result<Found, Stop> {
    let round = SeedRound { problem, min_len, budget };
    match seeding {
        Seeding::Pieces { sampling, piece } => match &sampling.sampler {
            Sampler::Synchronising(set) => round.pieces_and_runs(sampling, *piece, set.tau()),
            _ => round.pieces(sampling, *piece, fallback),
        },
        Seeding::Blocks { sampling, exact } => round.blocks(sampling, *exact),
        Seeding::Comb { sampling, comb } => round.comb(sampling, *comb, fallback),
    }
}

#[derive(Clone, Copy)]
struct SeedRound<'a> {
    problem: &'a Problem<'a>,
    min_len: usize,
    budget: &'a Budget,
}

impl<'a> SeedRound<'a> {
    fn pieces(self, sampling: &Sampling, piece: usize, fallback: Fallback) -> Result<Found, Stop> {
        let anchors = self.problem.context.anchors(sampling, piece);
        let seeds = self.seeds(sampling.key_len).of_pieces(sampling, piece);
        self.join(anchors, sampling, seeds, fallback)
    }

    fn comb(self, sampling: &Sampling, comb: Comb, fallback: Fallback) -> Result<Found, Stop> {
        let (mut anchors, teeth) =
            (self.problem.context.anchors(sampling, 0), comb.further_teeth());
        anchors.further_blocks = &teeth;
        self.join(anchors, sampling, self.seeds(comb.tooth()), fallback)
    }

    /// A synchronising set leaves out the pieces that start within runs, so those get anchors too.
    fn pieces_and_runs(self, sampling: &Sampling, piece: usize, tau: usize) -> Result<Found, Stop> {
        let problem = self.problem;
        let (runs, pieces) = (problem.context.runs(tau).or(Err(Stop::Crowded))?, problem.k + 1);
        // From the cheapest step to the most expensive, each seeks only longer matches than the ones before.
        let mut best = misperiods::through_longest_runs(problem, &runs);
        let wanted = |best: Found| (best.len + 1).max(self.min_len);
        let threshold = |best: Found| wanted(best).max(pieces * piece);
        let at = |min_len| Self { min_len, ..self };

        let anchors = misperiods::Anchors::of(problem, &runs, threshold(best));
        // Microsatellites are so many runs that this alone can take longer than rare pieces do.
        self.budget.spend(anchors.splitting_cost(problem))?;
        best = best.max(at(threshold(best)).groups(&anchors.roots())?);
        best = best.max(at(wanted(best)).pieces(
            sampling,
            threshold(best) / pieces,
            Fallback::None,
        )?);
        let classes = anchors.into_classes(problem, threshold(best), &BLOCK_LENS);
        Ok(best.max(at(threshold(best)).groups(&classes)?))
    }

    /// Groups that come from no join, and have no key.
    fn groups(self, groups: &[Vec<usize>]) -> Result<Found, Stop> {
        let (context, seeds) = (self.problem.context, self.seeds(0));
        context.journal.count_anchors(groups.iter().map(Vec::len).sum());
        let states = context.workers.try_fold(groups.len(), State::default, |state, index| {
            seeds.solve(&groups[index], state)?;
            seeds.settle_account(state)
        })?;
        Ok(states.iter().map(|state| state.best).max().unwrap_or_default())
    }

    fn blocks(self, sampling: &Sampling, exact: usize) -> Result<Found, Stop> {
        let context = self.problem.context;
        // Every position is an anchor, so only the distances from the first exact block matter.
        let choices = Vec::from_iter((1..self.problem.k + exact).combinations(exact - 1));
        context.meter.group_stages(choices.len());
        choices.iter().try_fold(Found::default(), |best, blocks| {
            let offsets = Vec::from_iter(blocks.iter().map(|block| block * sampling.key_len));
            let mut anchors = context.anchors(sampling, 0);
            anchors.further_blocks = &offsets;
            Ok(best.max(self.join(
                anchors,
                sampling,
                self.seeds(sampling.key_len),
                Fallback::None,
            )?))
        })
    }

    fn seeds(self, key_len: usize) -> Seeds<'a> {
        Seeds::new(self.problem, self.min_len, key_len, self.budget)
    }

    fn join(
        self,
        anchors: Sampled<'_>,
        sampling: &Sampling,
        seeds: Seeds<'_>,
        fallback: Fallback,
    ) -> Result<Found, Stop> {
        let mut anchors = anchors.with_fallback(fallback == Fallback::Available);
        let seeds = if fallback == Fallback::Available { seeds.unless_crowded() } else { seeds };
        let key_len = (1 + anchors.further_blocks.len()) * sampling.key_len;
        let ([a, b], pairs) = self.problem.context.costs().meetings(sampling, key_len);
        anchors.meeting_share = 1.0 - (-pairs / a.max(b)).exp();
        let states = anchors.join(|state: &mut State, batch| {
            seeds.solve_all(batch.iter(), state)?;
            seeds.settle_account(state)
        })?;
        Ok(states.iter().map(|state| state.best).max().unwrap_or_default())
    }
}
