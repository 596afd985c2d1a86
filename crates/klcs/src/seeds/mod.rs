//! A round of seeds: join anchors on keys that a long match must share, and extend the pairs.

mod groups;
mod sketch;

use std::fmt;

use anchor_join::text::{Budget, Sampled, Sampler, Sampling, Stop};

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
    level: usize,
    budget: usize,
    unless_dense: bool,
) -> Result<Harvest, Stop> {
    let (text, budget) = (problem.text, &Budget::new(budget));
    let join = |source: Sampled<'_>, seeds: &Seeds<'_>| {
        let source = source.strict(problem.memory.is_limited());
        let states =
            source.join(problem.memory.join(problem.workers), |state: &mut State, groups| {
                groups
                    .prefetching(text.letters())
                    .try_for_each(|group| seeds.solve(group, state))?;
                seeds.settle_account(state)
            })?;
        let anchors = Harvest { anchors: source.sampled_anchors(), ..Harvest::default() };
        Ok::<_, Stop>(states.iter().map(|state| state.harvest).fold(anchors, Harvest::merge))
    };

    match seeding {
        Seeding::Pieces { sampling, piece } => {
            let source = Sampled::new(text, sampling, *piece, true, problem.meter);
            let source = if unless_dense {
                source.unless_dense(problem.tuning.round_overhead as usize / 20)
            } else {
                source
            };
            let harvest = join(
                source,
                &Seeds::new(problem, level, sampling.key_len, budget).of_pieces(sampling, *piece),
            )?;
            let Sampler::Synchronising(set) = &sampling.sampler else { return Ok(harvest) };

            let groups = misperiods::anchors(problem, set.tau(), seeding.threshold(problem.k));
            let seeds = Seeds::new(problem, level, 0, budget);
            let states =
                problem.workers.try_fold(groups.len(), State::default, |state, index| {
                    state.harvest.anchors += groups[index].len();
                    seeds.solve(&groups[index], state)?;
                    seeds.settle_account(state)
                })?;
            Ok(states.iter().map(|state| state.harvest).fold(harvest, Harvest::merge))
        }
        Seeding::Blocks { sampling, exact } => {
            let seeds = Seeds::new(problem, level, sampling.key_len, budget);
            // Every position is an anchor, so only the distances from the first exact block matter.
            let choices = choices(problem.k + exact - 1, exact - 1);
            problem.meter.group_stages(choices.len());
            choices.iter().try_fold(Harvest::default(), |harvest, blocks| {
                let offsets = Vec::from_iter(blocks.iter().map(|block| block * sampling.key_len));
                let source = Sampled::new(text, sampling, 0, true, problem.meter)
                    .with_further_blocks(&offsets);
                Ok(harvest.merge(join(source, &seeds)?))
            })
        }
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
