//! The best match through any pair of a group of anchors.
//!
//! Pairs are compared by their sketches and their ends, and the few that pass are extended. The work
//! is counted. A group that has cost as much as its family of modified strings would is handed to
//! that family.

use lcs_engine::{Budget, Finder, Found, Refiner, Sampling, Stop};
use lcs_runtime::Level;
use packed_text::Direction::Backward;
use packed_text::counts::LANES;

use super::columns::{BATCH, Columns};
use super::ends::Ends;
use super::sketch::Sketcher;
use crate::crowds;
use crate::problem::Problem;

// Costs in nanoseconds of one core.
/// The quick test of a pair, or the test of its ends.
const PAIR_COST: f64 = 0.5;
/// Fetching, hashing and sorting the context of one anchor of a large group.
const SPLITTING_COST: f64 = 100.0;
/// The full test.
const AGREEMENT_COST: f64 = 30.0;
/// One jump of an extension from a mismatch to the next. Each word that it passes adds a nanosecond,
/// up to about the cost of a query to the index.
const JUMP_COST: f64 = 15.0;
const MAX_CHARGED_WORDS: usize = 512;
/// Sketching one anchor by hashes costs about as much as extending this many pairs.
const PAIRS_PER_SKETCH: usize = 2;
/// Splitting a group by fewer further letters than this leaves it as large as it was.
const MIN_CONTEXT: usize = 8;
/// A family has at least this many entries for each anchor, so a cheaper row needs no accounting.
const ENTRIES_PER_ACCOUNT: f64 = 8.0;

/// What a pair of anchors that met by chance costs on average, in a search for `min_len` letters.
pub(crate) fn pair_cost(problem: &Problem<'_>, key_len: usize, min_len: usize) -> f64 {
    let passes = Sketcher::new(problem.context.letters, problem.k, key_len, min_len)
        .chance_to_agree_nearby();
    // With k close to the blocks that a sketch has, the full test lets everything through as well.
    let extension = if passes == 1.0 { JUMP_COST * 2.0 * (problem.k + 1) as f64 } else { 0.0 };
    // AVX2 has no instruction that counts the bits in a vector, and the portable test takes words one by one.
    let slowness = match problem.context.letters.isa().level() {
        Level::Avx2 => 3.5,
        _ => 7.0,
    };
    slowness * PAIR_COST + passes * AGREEMENT_COST + extension
}

pub(super) struct Seeds<'a> {
    problem: &'a Problem<'a>,
    /// Shorter matches are of no interest.
    min_len: usize,
    sketcher: Sketcher<'a>,
    /// If anchors mark exact pieces: how they were sampled, and the pieces' length.
    pieces: Option<(&'a Sampling, usize)>,
    /// A group with more pairs than this ends the round.
    max_pairs: usize,
    budget: &'a Budget,
}

/// One thread's buffers and results.
#[derive(Default)]
pub(super) struct State {
    pub(super) best: Found,
    /// Pairs that are not yet counted in the journal.
    extended: usize,
    /// Nanoseconds that are not yet charged to the budget.
    owed: f64,
    refiner: Refiner,
    /// The second string's anchors.
    columns: Columns,
}

/// How far the comparison of one group has come.
struct Progress<'a> {
    /// The anchors of the first string that are still to be compared with those of the second.
    rows: &'a [usize],
    sketcher: Sketcher<'a>,
    /// The round's `min_len`, or the group's best length if that is more.
    min_len: usize,
    spent: f64,
}

enum Pause {
    /// The group has shown a longer match, and has cost as much since as new sketches would.
    SketchesAreStale,
    FamilyIsCheaper,
}

impl<'a> Seeds<'a> {
    pub(super) fn new(
        problem: &'a Problem<'a>,
        min_len: usize,
        key_len: usize,
        budget: &'a Budget,
    ) -> Self {
        let sketcher = Sketcher::new(problem.context.letters, problem.k, key_len, min_len);
        Self { problem, min_len, sketcher, pieces: None, max_pairs: usize::MAX, budget }
    }

    pub(super) fn of_pieces(self, sampling: &'a Sampling, piece: usize) -> Self {
        Self { pieces: Some((sampling, piece)), ..self }
    }

    /// Gives up on a group with more pairs than the text has letters. Such a group comes from runs,
    /// and would keep one thread busy for longer than a synchronising set takes.
    pub(super) fn unless_crowded(self) -> Self {
        Self {
            max_pairs: self.problem.context.letters.len()
                + self.problem.context.tuning.free_anchors,
            ..self
        }
    }

    /// Charges a thread's work to the budget and the journal, and lets the observer cancel.
    pub(super) fn settle_account(&self, state: &mut State) -> Result<(), Stop> {
        self.problem.context.meter.advance(0)?;
        self.problem
            .context
            .journal
            .count_solved(Finder::EXTENSION, std::mem::take(&mut state.extended));
        self.budget.spend(std::mem::take(&mut state.owed) as usize)
    }

    /// Solves each of many groups, of which most are tiny.
    pub(super) fn solve_all<'g>(
        &self,
        groups: impl Iterator<Item = &'g [usize]>,
        state: &mut State,
    ) -> Result<(), Stop> {
        self.problem.context.letters.isa().vectorize(
            #[inline(always)]
            || {
                for group in groups {
                    match self.problem.sides(group) {
                        sides if self.are_few(sides) => self.compare_few(sides, state),
                        _ => self.solve(group, state)?,
                    }
                }
                Ok(())
            },
        )
    }

    /// Solves one group. If it is large and its pieces are longer than its key, it is split by those first.
    #[inline(never)]
    pub(super) fn solve(&self, group: &[usize], state: &mut State) -> Result<(), Stop> {
        let [firsts, seconds] = self.problem.sides(group);
        match self.pieces {
            Some((sampling, piece))
                if firsts.len() * seconds.len() > self.problem.context.tuning.direct_pairs
                    && piece >= sampling.key_len + MIN_CONTEXT =>
            {
                state.owed += SPLITTING_COST * group.len() as f64;
                // A large group is paid for first, so that it is not split only to be given up.
                if group.len() > self.problem.context.tuning.free_anchors {
                    self.settle_account(state)?;
                }
                let mut refiner = std::mem::take(&mut state.refiner);
                let outcome =
                    refiner.split(self.problem.context.text, sampling, piece, group, |class| {
                        self.cross(self.problem.sides(class), state)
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
        if crowds::is_crowd(self.problem, sides) {
            let distinct = sides.map(|side| crowds::without_repeats(self.problem, side));
            self.compare([&distinct[0], &distinct[1]], state)
        } else if self.are_few(sides) {
            self.compare_few(sides, state);
            Ok(())
        } else if pairs > self.problem.context.tuning.direct_pairs.min(PAIRS_PER_SKETCH * anchors)
            || self.sketcher.is_free()
        {
            self.compare(sides, state)
        } else {
            sides[0]
                .iter()
                .for_each(|&a| sides[1].iter().for_each(|&b| _ = self.extend([a, b], state)));
            Ok(())
        }
    }

    /// Most groups that chance makes have one pair, and laying that out in columns would take longer: by
    /// nearly a third, for three mismatches between unrelated genomes.
    #[inline(always)]
    fn are_few(&self, [firsts, seconds]: [&[usize]; 2]) -> bool {
        self.sketcher.is_free()
            && firsts.len() * seconds.len() <= self.problem.context.tuning.direct_pairs.min(LANES)
    }

    #[inline(always)]
    fn compare_few(&self, [firsts, seconds]: [&[usize]; 2], state: &mut State) {
        let sketcher = &self.sketcher;
        for &first in firsts {
            let ours = sketcher.sketch(first);
            for &second in seconds {
                let theirs = sketcher.sketch(second);
                if sketcher.agree_nearby(ours, theirs) && sketcher.agree(ours, theirs) {
                    self.extend([first, second], state);
                }
            }
        }
        state.owed += PAIR_COST * (firsts.len() * seconds.len()) as f64;
    }

    fn compare(&self, [firsts, seconds]: [&[usize]; 2], state: &mut State) -> Result<(), Stop> {
        if firsts.len() * seconds.len() > self.max_pairs {
            return Err(Stop::OverBudget);
        }
        let problem = self.problem;
        let mut progress =
            Progress { rows: firsts, sketcher: self.sketcher, min_len: self.min_len, spent: 0.0 };
        let mut columns = std::mem::take(&mut state.columns);
        while !progress.rows.is_empty() {
            let anchors = progress.rows.len() + seconds.len();
            let pause = problem.context.letters.isa().vectorize(
                #[inline(always)]
                || self.compare_rows(&mut progress, seconds, &mut columns, state),
            )?;
            match pause {
                Some(Pause::SketchesAreStale) => {
                    progress.sketcher = self.sketcher.for_length(progress.min_len)
                }
                Some(Pause::FamilyIsCheaper) if !progress.rows.is_empty() => {
                    self.budget.spend(crowds::family_cost(problem, anchors) as usize)?;
                    let rest = [std::mem::take(&mut progress.rows), seconds];
                    state.best =
                        state.best.max(crowds::by_families(problem, rest, progress.min_len)?);
                }
                _ => {}
            }
        }
        state.columns = columns;
        Ok(())
    }

    /// Compares rows until none is left, or there is a reason to pause.
    #[inline(always)]
    fn compare_rows(
        &self,
        progress: &mut Progress<'_>,
        seconds: &[usize],
        columns: &mut Columns,
        state: &mut State,
    ) -> Result<Option<Pause>, Stop> {
        let (sketcher, sketched_for) = (progress.sketcher, progress.min_len);
        let anchors = progress.rows.len() + seconds.len();
        // A sketch that is just the text has seen the ends already, and a small group has few ties.
        let is_large = progress.rows.len() * seconds.len()
            > self.problem.context.tuning.direct_pairs * anchors;
        let (letters, k) = (self.problem.context.letters, self.problem.k);
        let ends = if is_large && !sketcher.is_free() {
            Ends::new(letters, k, sketched_for)
        } else {
            None
        };
        columns.fill(seconds, &sketcher, ends.as_ref());
        let sketching = sketcher.cost() * anchors as f64;
        state.owed += sketching;
        let worth_sketching_at = progress.spent + sketching;

        while let Some(&first) = progress.rows.split_off_first() {
            let (sketch, owed_before) = (sketcher.sketch(first), state.owed);
            let words = ends.map(|ends| (ends, ends.words(first)));
            for start in (0..seconds.len()).step_by(BATCH) {
                let batch = start..seconds.len().min(start + BATCH);
                let mut passed = columns.agree_nearby(&batch, &sketcher, &sketch);
                if passed != 0
                    && let Some((ends, words)) = &words
                {
                    state.owed +=
                        PAIR_COST * batch.len().min(LANES * passed.count_ones() as usize) as f64;
                    passed = columns.agree_at_ends(&batch, passed, ends, words);
                }
                for index in packed_text::ones(passed).map(|bit| start + bit) {
                    state.owed += AGREEMENT_COST;
                    if sketcher.agree(sketch, columns.sketch(index)) {
                        progress.min_len =
                            progress.min_len.max(self.extend([first, seconds[index]], state));
                    }
                }
            }
            state.owed += PAIR_COST * seconds.len() as f64;
            let spent = state.owed - owed_before;
            if spent > ENTRIES_PER_ACCOUNT * self.problem.context.tuning.family_cost {
                progress.spent += spent;
                self.settle_account(state)?;
                if progress.spent > crowds::family_cost(self.problem, anchors) {
                    return Ok(Some(Pause::FamilyIsCheaper));
                }
                if progress.min_len > sketched_for && progress.spent > worth_sketching_at {
                    return Ok(Some(Pause::SketchesAreStale));
                }
            }
        }
        Ok(None)
    }

    /// Extends a pair, unless an earlier anchor of the same exact piece stands for it.
    /// Returns the length.
    #[inline(never)]
    fn extend(&self, anchors: [usize; 2], state: &mut State) -> usize {
        let ruler = &self.problem.ruler;
        if let Some((sampling, _)) = self.pieces {
            let window = sampling.window();
            state.owed += JUMP_COST;
            // The letters at the anchors must lie in the same segments as those before them.
            let is_inside = |at: usize| ruler.until_hole(Backward, at + 1) > window;
            if anchors.into_iter().all(is_inside)
                && ruler.equal(Backward, anchors, window) == window
            {
                return 0;
            }
        }
        let found = ruler.extend(anchors, self.problem.k);
        let words = (found.len / self.problem.context.letters.per_word()).min(MAX_CHARGED_WORDS);
        state.owed += JUMP_COST * 2.0 * (self.problem.k + 1) as f64 + words as f64;
        state.extended += 1;
        if found.len >= self.min_len {
            state.best = state.best.max(found);
        }
        found.len
    }
}
