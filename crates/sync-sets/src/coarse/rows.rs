//! The coarse scan of any letters, in plain loops: all ranks are stored, and compared with their limits.

use std::ops::Range;

use packed_text::Letters;

use super::limits::Limiter;
use super::ranking::{self, BLOCK, LAST, Ranking};
use crate::marks;

/// The blocks of one step. Their grams and their ranks fit in the first-level cache together.
const COLUMNS: usize = 768;
/// Loops run over whole multiples of this many columns, so that no scalar remainder is left.
const STEP: usize = 64;

/// A row for each offset in a block, and a column for each block. Grams reach into the spare columns.
type Rows<T> = [[T; COLUMNS + STEP]; BLOCK];

#[derive(Debug)]
#[repr(align(64))]
struct Tables {
    grams: Rows<u16>,
    ranks: Rows<i16>,
    limits: [i16; COLUMNS],
}

#[derive(Debug)]
pub(super) struct RowScan {
    tables: Box<Tables>,
    limiter: Limiter,
    /// A bit for each position of the range, and so a byte for each block.
    marks: Vec<u64>,
}

impl Default for RowScan {
    fn default() -> Self {
        let tables = Tables { grams: [[0; _]; _], ranks: [[0; _]; _], limits: [0; _] };
        Self { tables: Box::new(tables), limiter: Limiter::default(), marks: Vec::new() }
    }
}

impl RowScan {
    pub(super) fn sample(
        &mut self,
        letters: &Letters,
        ranking: Ranking,
        window: usize,
        positions: Range<usize>,
        out: &mut Vec<usize>,
    ) {
        let (first, run) = (positions.start / BLOCK, window / BLOCK);
        let blocks = positions.end.div_ceil(BLOCK) - first;
        self.marks.clear();
        self.marks.resize(blocks.div_ceil(8), 0);
        letters.isa().vectorize(
            #[inline(always)]
            || {
                // A window touches `run + 2` blocks, so steps overlap by one less.
                for done in (0..(blocks - run - 1).max(1)).step_by(COLUMNS - run - 1) {
                    let columns = COLUMNS.min(blocks - done);
                    self.rank(letters, ranking, first + done, columns);
                    self.set_limits(run, columns);
                    self.mark(done, columns);
                }
                let last = self.marks.len() - 1;
                self.marks[0] &= u64::MAX << (positions.start % BLOCK);
                self.marks[last] &= u64::MAX >> (BLOCK * first + 64 * (last + 1) - positions.end);
                marks::append(&self.marks, BLOCK * first, out);
            },
        );
    }

    #[inline(always)]
    fn rank(&mut self, letters: &Letters, ranking: Ranking, first: usize, columns: usize) {
        let Tables { grams, ranks, .. } = &mut *self.tables;
        let Ranking { lane, reach, far, .. } = ranking;
        if letters.width() == 2 && ranking.has_two_lanes() {
            letters.unpack_difference_rows(first, columns, far, ranking::of_difference, ranks);
            return letters.prefetch_all(BLOCK * (first + columns), BLOCK * COLUMNS);
        }
        letters.unpack_gram_rows(first, columns + reach.div_ceil(BLOCK), lane.mask, grams);
        for (row, ranks) in ranks.iter_mut().enumerate() {
            let ranks = &mut ranks[..columns.next_multiple_of(STEP)];
            let at = |offset: usize| &grams[(row + offset) % BLOCK][(row + offset) / BLOCK..];
            let ends = if far == 0 { &[0; COLUMNS] } else { at(far) };
            for (rank, (&near, &end)) in ranks.iter_mut().zip(at(0).iter().zip(ends)) {
                *rank = ranking::of_lanes(end, near, near == end);
            }
            // The next step's letters come from memory meanwhile.
            letters.prefetch_all(BLOCK * (first + columns) + row * COLUMNS, COLUMNS);
            for middle in ranking.middles() {
                for (rank, (&near, &lane)) in ranks.iter_mut().zip(at(0).iter().zip(at(middle))) {
                    let repeats = (*rank == LAST) & (near == lane);
                    *rank = ranking::of_lanes(lane, *rank as u16 ^ near >> 3, repeats);
                }
            }
        }
    }

    #[inline(always)]
    fn set_limits(&mut self, run: usize, columns: usize) {
        let Tables { ranks: [a, b, c, d, e, f, g, h], limits, .. } = &mut *self.tables;
        let (upper, lower) =
            (a.iter().zip(&*b).zip(&*c).zip(&*d), e.iter().zip(&*f).zip(&*g).zip(&*h));
        let least = |(((&a, &b), &c), &d): (((&i16, &i16), &i16), &i16)| a.min(b).min(c.min(d));
        self.limiter.set(
            run,
            columns,
            limits,
            #[inline(always)]
            |minima| {
                let minima = &mut minima[..columns.next_multiple_of(STEP)];
                for (minimum, (upper, lower)) in minima.iter_mut().zip(upper.zip(lower)) {
                    *minimum = least(upper).min(least(lower));
                }
            },
        );
    }

    #[inline(always)]
    fn mark(&mut self, done: usize, columns: usize) {
        let Tables { ranks, limits, .. } = &mut *self.tables;
        // The bits are gathered in whole lanes first. Narrowing each comparison would take three times as long.
        for (column, limit) in limits[..columns.next_multiple_of(STEP)].iter_mut().enumerate() {
            let is_outside = |rank: i16| rank > *limit;
            *limit = ranks
                .iter()
                .rev()
                .fold(0, |bits, row| 2 * bits + i16::from(is_outside(row[column])));
        }
        let marks: &mut [u8] = &mut bytemuck::cast_slice_mut(&mut self.marks)[done..];
        for (byte, &outside) in marks[..columns].iter_mut().zip(&*limits) {
            *byte |= !outside as u8;
        }
    }
}
