//! The best match through the pairs of a group whose anchors share a rare piece.
//!
//! Nearly all pairs fail the first of three tests: a count of the mismatches on each side, in the
//! planes; the longest stretch that the planes, or nearby bytes, allow; and the real extension. A piece that is
//! far more common than its samples said makes a crowd, which may go to the families instead.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use lcs_engine::{Finder, Found, Stop};
use packed_text::Direction::Backward;
use packed_text::counts::Counted;

use super::planes::{Planes, Word, differences};
use crate::crowds;
use crate::problem::Problem;

/// The pairs that the first test takes at once.
const LANES: usize = 8;

pub(super) struct Verifier<'a> {
    pub(super) problem: &'a Problem<'a>,
    pub(super) planes: &'a Planes,
    pub(super) piece_len: usize,
    /// The least length that was of interest when the pass began.
    pub(super) floor: usize,
    /// It rises to the best length, and no further, so that all ties are seen in every run.
    pub(super) min_len: AtomicUsize,
}

/// One thread's buffers and result.
#[derive(Default)]
pub(super) struct State {
    pub(super) best: Found,
    /// For each anchor of the larger side: the planes before it, and those after its piece.
    columns: Vec<[[u64; LANES]; 4]>,
    lefts: Vec<usize>,
    extended: usize,
}

/// What a pair of unrelated places costs, in nanoseconds.
pub(super) fn pair_cost(k: usize, min_len: usize, piece_len: usize) -> f64 {
    let counted = counted_letters(min_len, piece_len) as f64;
    // Real letters are not uniform, so a third of them agree in both planes.
    let deviations = (counted * 2.0 / 3.0 - k as f64) / (counted * 2.0 / 9.0).sqrt().max(1.0);
    let passes = (-0.6 * deviations.max(0.0).powi(2)).exp();
    1.0 + passes * (15.0 + 4.0 * k as f64)
}

/// A match of `min_len` covers this many letters on one side of the piece or the other.
fn counted_letters(min_len: usize, piece_len: usize) -> u32 {
    min_len.saturating_sub(piece_len).div_ceil(2).min(64) as u32
}

impl Verifier<'_> {
    pub(super) fn solve_all<'g>(
        &self,
        groups: impl Iterator<Item = &'g [usize]>,
        coming: &[usize],
        state: &mut State,
    ) -> Result<(), Stop> {
        let mut coming = coming.iter();
        let mut prefetch =
            |count| coming.by_ref().take(count).for_each(|&at| self.planes.prefetch(at));
        prefetch(lcs_runtime::memory::LOOKAHEAD);
        let context = self.problem.context;
        context.letters.isa().vectorize(
            #[inline(always)]
            || {
                for group in groups {
                    prefetch(group.len());
                    let sides = self.problem.sides(group);
                    if crowds::is_crowd(self.problem, sides) {
                        self.solve_crowd(sides, state)?;
                    } else {
                        self.compare(sides, state)?;
                    }
                }
                Ok::<_, Stop>(())
            },
        )?;
        context.journal.count_solved(Finder::EXTENSION, std::mem::take(&mut state.extended));
        Ok(())
    }

    /// The families show only one of several ties. So nothing here may go by `min_len`, which other
    /// threads raise.
    #[inline(never)]
    fn solve_crowd(&self, sides: [&[usize]; 2], state: &mut State) -> Result<(), Stop> {
        let problem = self.problem;
        let [firsts, seconds] = &sides.map(|side| crowds::without_repeats(problem, side));
        let pairs = (firsts.len() * seconds.len()) as f64;
        let by_pairs = pairs * pair_cost(problem.k, self.floor, self.piece_len);
        if by_pairs <= crowds::family_cost(problem, firsts.len() + seconds.len()) {
            return problem.context.letters.isa().vectorize(
                #[inline(always)]
                || self.compare([firsts, seconds], state),
            );
        }
        let found = crowds::by_families(problem, [firsts, seconds], self.floor)?;
        self.offer(found, state);
        Ok(())
    }

    #[inline(always)]
    fn compare(&self, [a, b]: [&[usize]; 2], state: &mut State) -> Result<(), Stop> {
        let (rows, others) = if a.len() <= b.len() { (a, b) } else { (b, a) };
        let (k, vectors) = (self.problem.k as u64, others.len().div_ceil(LANES));
        // Lanes beyond the last anchor keep stale words.
        state.columns.resize(state.columns.len().max(vectors), [[0; LANES]; 4]);
        for (index, &anchor) in others.iter().enumerate() {
            let [[a, b], [c, d]] = self.around(anchor);
            for (column, word) in state.columns[index / LANES].iter_mut().zip([a, b, c, d]) {
                column[index % LANES] = word;
            }
        }
        for &row in rows {
            let counted = counted_letters(self.min_len.load(Relaxed), self.piece_len);
            let ([before, after], masks) = (
                self.around(row),
                [!u64::MAX.unbounded_shr(counted), !u64::MAX.unbounded_shl(counted)],
            );
            for (vector, anchors) in others.chunks(LANES).enumerate() {
                let ([a, b, c, d], mut passed) = (&state.columns[vector], 0u8);
                for lane in 0..LANES {
                    let left = (differences(before, [a[lane], b[lane]]) & masks[0]).count_ones();
                    let right = (differences(after, [c[lane], d[lane]]) & masks[1]).count_ones();
                    passed |= u8::from(u64::from(left.min(right)) <= k) << lane;
                }
                passed &= u8::MAX >> (LANES - anchors.len());
                for other in packed_text::ones(passed.into()).map(|lane| anchors[lane]) {
                    self.extend([row.min(other), row.max(other)], state);
                }
            }
            if others.len() > self.problem.context.tuning.task_anchors {
                self.problem.context.meter.advance(0)?;
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn around(&self, anchor: usize) -> [Word; 2] {
        [self.planes.before(anchor), self.planes.from(anchor + self.piece_len)]
    }

    #[inline(always)]
    fn extend(&self, anchors: [usize; 2], state: &mut State) {
        let wanted = self.min_len.load(Relaxed).saturating_sub(self.piece_len);
        if self.may_reach(anchors, wanted, &mut state.lefts)
            && self.bytes_may_reach(anchors, wanted)
        {
            state.extended += 1;
            self.offer(self.problem.ruler.extend(anchors, self.problem.k), state);
        }
    }

    #[inline(always)]
    fn offer(&self, found: Found, state: &mut State) {
        if found.len >= self.min_len.load(Relaxed) {
            state.best = state.best.max(found);
            self.min_len.fetch_max(found.len, Relaxed);
        }
    }

    /// False only if the letters are bytes, and the word on each side of the piece rules out `wanted` more.
    /// The planes take a quarter of all mismatches for matches, which is too many for a short answer.
    #[inline(always)]
    fn bytes_may_reach(&self, anchors: [usize; 2], wanted: usize) -> bool {
        let (letters, k) = (self.problem.context.letters, self.problem.k);
        if letters.width() != 8 || wanted >= 16 {
            return true;
        }
        // A bit for each byte that differs, the nearest lowest.
        let differing = |[a, b]: [u64; 2]| Counted::first(8, 8).marks(a, b);
        let left = differing(anchors.map(|at| letters.sort_key(Backward, at, 8).swap_bytes()));
        let right = differing(anchors.map(|at| letters.word_at(at + self.piece_len)));
        let among =
            |bits: u64, len: usize| (bits & !u64::MAX.unbounded_shl(8 * len as u32)).count_ones();
        (0..=wanted).any(|len| (among(left, len) + among(right, wanted - len)) as usize <= k)
    }

    /// Whether the planes allow `wanted` letters beside the piece. `lefts[i]` becomes how far a
    /// match can go that spends `i` mismatches on the left.
    #[inline(always)]
    fn may_reach(&self, [a, b]: [usize; 2], wanted: usize, lefts: &mut Vec<usize>) -> bool {
        let (planes, k) = (self.planes, self.problem.k);
        let limit = wanted.min(a);
        lefts.clear();
        for done in (0..limit).step_by(64) {
            let mut bits = differences(planes.before(a - done), planes.before(b - done));
            while bits != 0 && lefts.len() <= k {
                lefts.push(done + bits.leading_zeros() as usize);
                bits ^= 1 << bits.ilog2();
            }
            if lefts.len() > k {
                break;
            }
        }
        let left = |spent: usize| lefts.get(k - spent).map_or(limit, |&left| left);
        let (a, b, mut spent) = (a + self.piece_len, b + self.piece_len, 0);
        let limit = wanted.min(self.problem.context.letters.len() - b);
        for done in (0..limit).step_by(64) {
            let mut bits = differences(planes.from(a + done), planes.from(b + done));
            while bits != 0 {
                if left(spent) + done + bits.trailing_zeros() as usize >= wanted {
                    return true;
                }
                if spent == k {
                    return false;
                }
                (spent, bits) = (spent + 1, bits & (bits - 1));
            }
        }
        left(spent) + limit >= wanted
    }
}
