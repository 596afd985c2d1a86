//! The best match through any pair of a group of anchors.
//!
//! Pairs are compared by their sketches, and the few that pass are extended. The work is counted.
//! A group that has cost as much as its family of modified strings would is handed to that family.

use std::collections::HashMap;

use anchor_join::text::{Budget, Refiner, Sampling, Stop};
use packed_text::Direction::{Backward, Forward};
use packed_text::workers::Workers;

use super::sketch::Sketcher;
use crate::families;
use crate::problem::{Harvest, Problem};

// Costs in nanoseconds of one core.
/// The quick test of a pair.
pub(crate) const PAIR_COST: f64 = 0.5;
/// The full test.
const AGREEMENT_COST: f64 = 10.0;
/// One jump of an extension from a mismatch to the next, in a match as long as hard inputs have.
const JUMP_COST: f64 = 25.0;
/// Sketching one anchor by hashes costs about as much as extending this many pairs.
const PAIRS_PER_SKETCH: usize = 2;
/// Splitting a group by fewer further letters than this leaves it as large as it was.
const MIN_CONTEXT: usize = 8;
/// Surroundings of more words than this are too dear to compare, and too long to repeat often.
const MAX_SURROUNDING_WORDS: usize = 128;
const LANES: usize = 8;

pub(super) struct Seeds<'a> {
    problem: &'a Problem<'a>,
    /// Shorter matches are of no interest.
    level: usize,
    sketcher: Sketcher<'a>,
    /// If anchors mark exact pieces: how they were sampled, and the pieces' length.
    pieces: Option<(&'a Sampling, usize)>,
    budget: &'a Budget,
}

/// One thread's buffers and results.
#[derive(Default)]
pub(super) struct State {
    pub(super) harvest: Harvest,
    /// Nanoseconds that are not yet charged to the budget.
    owed: f64,
    refiner: Refiner,
    /// The two halves of the sketches of the second string's anchors.
    sketches: [Vec<u64>; 2],
}

impl<'a> Seeds<'a> {
    pub(super) fn new(
        problem: &'a Problem<'a>,
        level: usize,
        key_len: usize,
        budget: &'a Budget,
    ) -> Self {
        let sketcher = Sketcher::new(problem.text.letters(), problem.k, key_len, level);
        Self { problem, level, sketcher, pieces: None, budget }
    }

    pub(super) fn of_pieces(self, sampling: &'a Sampling, piece: usize) -> Self {
        Self { pieces: Some((sampling, piece)), ..self }
    }

    pub(super) fn settle_account(&self, state: &mut State) -> Result<(), Stop> {
        self.problem.meter.advance(0)?;
        self.budget.spend(std::mem::take(&mut state.owed) as usize)
    }

    #[inline]
    pub(super) fn solve(&self, group: &[usize], state: &mut State) -> Result<(), Stop> {
        let [firsts, seconds] = self.problem.sides(group);
        match self.pieces {
            Some((sampling, piece))
                if firsts.len() * seconds.len() > self.problem.tuning.direct_pairs
                    && piece >= sampling.key_len + MIN_CONTEXT =>
            {
                let mut refiner = std::mem::take(&mut state.refiner);
                let mut outcome = Ok(());
                refiner.split(self.problem.text, sampling, piece, group, |class| {
                    outcome = outcome.and_then(|()| self.cross(self.problem.sides(class), state));
                });
                state.refiner = refiner;
                outcome
            }
            _ => self.cross([firsts, seconds], state),
        }
    }

    /// Finds the best match through an anchor of each side.
    #[inline]
    fn cross(&self, sides: [&[usize]; 2], state: &mut State) -> Result<(), Stop> {
        let (pairs, anchors) = (sides[0].len() * sides[1].len(), sides[0].len() + sides[1].len());
        if pairs > self.problem.tuning.pairs_for_deduplication * anchors {
            let distinct = sides.map(|side| self.without_repeats(side));
            self.compare([&distinct[0], &distinct[1]], state)
        } else if pairs > self.problem.tuning.direct_pairs.min(PAIRS_PER_SKETCH * anchors)
            || self.sketcher.is_free()
        {
            self.compare(sides, state)
        } else {
            sides[0]
                .iter()
                .for_each(|&a| sides[1].iter().for_each(|&b| self.extend([a, b], state)));
            Ok(())
        }
    }

    fn compare(&self, [firsts, seconds]: [&[usize]; 2], state: &mut State) -> Result<(), Stop> {
        let problem = self.problem;
        let mut sketches = std::mem::take(&mut state.sketches);
        let finished = problem.text.letters().isa().vectorize(
            #[inline(always)]
            || self.compare_sketches([firsts, seconds], &mut sketches, state),
        );
        state.sketches = sketches;
        if !finished? {
            let anchors = firsts.len() + seconds.len();
            self.budget.spend(self.family_cost(anchors) as usize)?;
            state.harvest.in_families += anchors;
            let found =
                families::best_match(problem, [firsts, seconds], self.level, Workers::Inline)?;
            state.harvest.best = state.harvest.best.max(found);
        }
        Ok(())
    }

    /// False if it gave up because the group's family is cheaper.
    #[inline(always)]
    fn compare_sketches(
        &self,
        [firsts, seconds]: [&[usize]; 2],
        [lefts, rights]: &mut [Vec<u64>; 2],
        state: &mut State,
    ) -> Result<bool, Stop> {
        let (sketcher, problem) = (self.sketcher, self.problem);
        for half in [&mut *lefts, &mut *rights] {
            half.resize(half.len().max(seconds.len() + LANES), 0);
        }
        for ((&anchor, left), right) in seconds.iter().zip(&mut *lefts).zip(&mut *rights) {
            [*left, *right] = sketcher.sketch(anchor);
        }
        let is_large = firsts.len() * seconds.len() > problem.tuning.direct_pairs;
        let mut allowed = None;
        for (row, &first) in firsts.iter().enumerate() {
            let (sketch, owed_before) = (sketcher.sketch(first), state.owed);
            let vectors = lefts.as_chunks::<LANES>().0.iter().zip(rights.as_chunks::<LANES>().0);
            for ((left, right), anchors) in vectors.zip(seconds.chunks(LANES)) {
                let mut passed = 0u8;
                for lane in 0..LANES {
                    passed |=
                        u8::from(sketcher.agree_nearby(sketch, [left[lane], right[lane]])) << lane;
                }
                passed &= u8::MAX >> (LANES - anchors.len());
                while passed != 0 {
                    let lane = passed.trailing_zeros() as usize;
                    passed &= passed - 1;
                    state.owed += AGREEMENT_COST;
                    if sketcher.agree(sketch, [left[lane], right[lane]]) {
                        self.extend([first, anchors[lane]], state);
                    }
                }
            }
            state.owed += PAIR_COST * seconds.len() as f64;
            // A family costs microseconds for each anchor, so cheap rows need no accounting.
            let spent = state.owed - owed_before;
            if is_large && spent > 50.0 * problem.tuning.entry_cost {
                let allowed =
                    allowed.get_or_insert_with(|| self.family_cost(firsts.len() + seconds.len()));
                *allowed -= spent;
                self.settle_account(state)?;
                if *allowed < 0.0 && row + 1 < firsts.len() {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    fn family_cost(&self, anchors: usize) -> f64 {
        if families::bytes(anchors, self.problem.k) > self.problem.memory.beside_join() {
            return f64::INFINITY;
        }
        families::entries(anchors, self.problem.k, self.problem.ceiling)
            * self.problem.tuning.entry_cost
    }

    /// Extends a pair, unless an earlier anchor of the same exact piece stands for it.
    #[inline(never)]
    fn extend(&self, anchors: [usize; 2], state: &mut State) {
        let ruler = &self.problem.ruler;
        if let Some((sampling, _)) = self.pieces {
            let reach = sampling.reach();
            state.owed += JUMP_COST;
            // The letters at the anchors must lie in the same segments as those before them.
            let is_inside = |at: usize| ruler.clear(Backward, at + 1) > reach;
            if anchors.into_iter().all(is_inside) && ruler.equal(Backward, anchors, reach) == reach
            {
                return;
            }
        }
        state.owed += JUMP_COST * 2.0 * (self.problem.k + 1) as f64;
        state.harvest.extended += 1;
        let found = ruler.extend(anchors, self.problem.k);
        if found.len >= self.level {
            state.harvest.best = state.harvest.best.max(found);
        }
    }

    /// Drops each anchor whose surroundings, as far as a match can reach, repeat an earlier one's.
    fn without_repeats(&self, anchors: &[usize]) -> Vec<usize> {
        let (ruler, letters, reach) =
            (&self.problem.ruler, self.problem.text.letters(), self.problem.ceiling);
        if 2 * reach > MAX_SURROUNDING_WORDS * letters.per_word() {
            return anchors.to_vec();
        }
        let mut first_with_hash = HashMap::new();
        let mut is_repeat = |&anchor: &usize| {
            if ruler.clear(Backward, anchor + 1) <= reach || ruler.clear(Forward, anchor) < reach {
                return false;
            }
            let first =
                *first_with_hash.entry(letters.hash(anchor - reach, 2 * reach)).or_insert(anchor);
            first != anchor
                && letters.common_prefix(first - reach, anchor - reach, 2 * reach) == 2 * reach
        };
        anchors.iter().copied().filter(|anchor| !is_repeat(anchor)).collect()
    }
}
