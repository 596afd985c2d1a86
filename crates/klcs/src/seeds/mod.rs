//! A round of seeds: join anchors on keys that a long match must share, and extend the pairs.

mod columns;
mod ends;
mod groups;
mod sketch;

use std::fmt;

use anchor_join::text::{Budget, Costs, Sampled, Sampler, Sampling, Stop};

pub(crate) use self::groups::pair_cost;
use self::groups::{Seeds, State};
use crate::misperiods;
use crate::problem::{Harvest, Problem};

pub(crate) enum Seeding {
    /// Anchors near the start of every exact piece of `piece` letters.
    Pieces { sampling: Sampling, piece: usize },
    /// Every position, keyed by `exact` of `k + exact` blocks of the sampling's key length.
    Blocks { sampling: Sampling, exact: usize },
}

impl Seeding {
    /// Every match of this length is seeded.
    pub(crate) fn threshold(&self, k: usize) -> usize {
        match self {
            Self::Pieces { piece, .. } => (k + 1) * piece,
            Self::Blocks { sampling, exact } => (k + exact) * sampling.key_len,
        }
    }

    /// The share of the side with more anchors that meets the other by chance.
    pub(crate) fn meeting_share(&self, costs: &Costs<'_>) -> f64 {
        let ([a, b], pairs) = match self {
            Self::Pieces { sampling, .. } => costs.meetings(sampling, sampling.key_len),
            Self::Blocks { sampling, exact } => costs.meetings(sampling, exact * sampling.key_len),
        };
        1.0 - (-pairs / a.max(b)).exp()
    }
}

impl fmt::Display for Seeding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Pieces { sampling, piece } => write!(f, "seeds of {piece} by {sampling}"),
            Self::Blocks { sampling, exact } => {
                write!(f, "blocks of {}, {exact} to a key", sampling.key_len)
            }
        }
    }
}

/// Finds the best seeded match, if it has `level` letters. Groups may cost `budget` nanoseconds.
pub(crate) fn round(
    problem: &Problem<'_>,
    seeding: &Seeding,
    meeting_share: f64,
    level: usize,
    budget: usize,
    unless_dense: bool,
) -> Result<Harvest, Stop> {
    let round = SeedRound { problem, meeting_share, level, budget: &Budget::new(budget) };
    match seeding {
        Seeding::Pieces { sampling, piece } => match &sampling.sampler {
            Sampler::Synchronising(set) => round.pieces_and_runs(sampling, *piece, set.tau()),
            _ => round.pieces(sampling, *piece, unless_dense),
        },
        Seeding::Blocks { sampling, exact } => round.blocks(sampling, *exact),
    }
}

#[derive(Clone, Copy)]
struct SeedRound<'a> {
    problem: &'a Problem<'a>,
    meeting_share: f64,
    level: usize,
    budget: &'a Budget,
}

impl<'a> SeedRound<'a> {
    fn pieces(
        self,
        sampling: &Sampling,
        piece: usize,
        unless_dense: bool,
    ) -> Result<Harvest, Stop> {
        let problem = self.problem;
        let source = Sampled::new(problem.text, sampling, piece, true, problem.meter);
        let seeds = self.seeds(sampling.key_len).of_pieces(sampling, piece);
        if unless_dense {
            self.join(source.unless_dense(problem.tuning.free_anchors), &seeds.unless_crowded())
        } else {
            self.join(source, &seeds)
        }
    }

    /// A synchronising set leaves out the pieces that start within runs, so those get anchors too.
    fn pieces_and_runs(
        self,
        sampling: &Sampling,
        piece: usize,
        tau: usize,
    ) -> Result<Harvest, Stop> {
        let problem = self.problem;
        let (runs, pieces) = (problem.runs(tau)?, problem.k + 1);
        // From the cheapest step to the dearest, each seeks only longer matches than the ones before.
        let mut harvest = Harvest {
            best: misperiods::through_longest_runs(problem, &runs),
            ..Harvest::default()
        };
        let wanted = |harvest: Harvest| (harvest.best.len + 1).max(self.level);
        let threshold = |harvest: Harvest| wanted(harvest).max(pieces * piece);

        let anchors = misperiods::Anchors::of(problem, &runs, threshold(harvest));
        harvest = harvest.merge(self.at(threshold(harvest)).groups(&anchors.roots())?);
        let irregular =
            self.at(wanted(harvest)).pieces(sampling, threshold(harvest) / pieces, false);
        harvest = harvest.merge(irregular?);
        let classes = anchors.into_classes(problem, threshold(harvest));
        Ok(harvest.merge(self.at(threshold(harvest)).groups(&classes)?))
    }

    fn at(self, level: usize) -> Self {
        Self { level, ..self }
    }

    /// Groups that come from no join, and have no key.
    fn groups(self, groups: &[Vec<usize>]) -> Result<Harvest, Stop> {
        let seeds = self.seeds(0);
        let states =
            self.problem.workers.try_fold(groups.len(), State::default, |state, index| {
                state.harvest.anchors += groups[index].len();
                seeds.solve(&groups[index], state)?;
                seeds.settle_account(state)
            })?;
        Ok(states.iter().map(|state| state.harvest).fold(Harvest::default(), Harvest::merge))
    }

    fn blocks(self, sampling: &Sampling, exact: usize) -> Result<Harvest, Stop> {
        let (problem, seeds) = (self.problem, self.seeds(sampling.key_len));
        // Every position is an anchor, so only the distances from the first exact block matter.
        let choices = choices(problem.k + exact - 1, exact - 1);
        problem.meter.group_stages(choices.len());
        choices.iter().try_fold(Harvest::default(), |harvest, blocks| {
            let offsets = Vec::from_iter(blocks.iter().map(|block| block * sampling.key_len));
            let source = Sampled::new(problem.text, sampling, 0, true, problem.meter);
            Ok(harvest.merge(self.join(source.with_further_blocks(&offsets), &seeds)?))
        })
    }

    fn seeds(self, key_len: usize) -> Seeds<'a> {
        Seeds::new(self.problem, self.level, key_len, self.budget)
    }

    fn join(self, source: Sampled<'_>, seeds: &Seeds<'_>) -> Result<Harvest, Stop> {
        let Problem { text, memory, workers, .. } = *self.problem;
        let source = source.within(memory, workers);
        let states = source.join(
            memory.join(workers).meeting_share(self.meeting_share),
            |state: &mut State, groups| {
                groups
                    .prefetching(text.letters())
                    .try_for_each(|group| seeds.solve(group, state))?;
                seeds.settle_account(state)
            },
        )?;
        let anchors = Harvest { anchors: source.sampled_anchors(), ..Harvest::default() };
        Ok(states.iter().map(|state| state.harvest).fold(anchors, Harvest::merge))
    }
}

/// Every increasing list of `count` numbers from `1..=max`.
fn choices(max: usize, count: usize) -> Vec<Vec<usize>> {
    (0..count).fold(vec![Vec::new()], |lists, _| {
        let longer = |list: Vec<usize>| {
            let first = list.last().map_or(1, |last| last + 1);
            (first..=max).map(move |next| [&list[..], &[next]].concat())
        };
        lists.into_iter().flat_map(longer).collect()
    })
}
