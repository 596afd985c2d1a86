//! Minimizers and a few more positions, for less than half of the work.
//!
//! Positions are taken eight at a time, as *blocks*. A window of `8m + 7` holds a *run* of `m` whole
//! blocks, and its minimizer lies in them or in a block next to them.
//!
//! ```text
//!   blocks   |........|........|........|........|........|
//!   window         [----------------------------------)
//!   run               |========|========|========|
//! ```
//!
//! The minimizer's rank is at most the run's least. So a block's *limit* is the greatest such minimum
//! of the runs that it is in or next to, and every position within its block's limit is kept. Only the
//! blocks, and not the positions, go through the passes over windows.

use std::ops::Range;

use packed_text::Letters;

use crate::lanes::{Gram, Lanes};
use crate::marks;

pub(crate) const BLOCK: usize = 8;
/// The blocks of one step. Their grams and their ranks fit in the first-level cache together.
const COLUMNS: usize = 768;
/// Loops run over whole multiples of this many columns, so that no scalar remainder is left.
const STEP: usize = 64;
/// A rank depends on no more letters than this, however long the gram.
const MAX_GRAM: usize = 4 * BLOCK;
/// Two places that are a multiple of this apart are equal in runs with periods of 1, 2, 3, 4 and 6.
const PERIODS: usize = 12;
/// The rank of grams that may be in a run of letters.
const LAST: i16 = i16::MAX;
/// An odd number with no pattern.
const FACTOR: u16 = 0x9E3B;

/// A row for each offset in a block, and a column for each block. Grams reach into the spare columns.
type Rows<T> = [[T; COLUMNS + STEP]; BLOCK];

#[derive(Debug)]
#[repr(align(64))]
struct Tables {
    grams: Rows<u16>,
    /// Signed, because every processor compares those.
    ranks: Rows<i16>,
    limits: [i16; COLUMNS],
}

/// The buffers of a coarse scan.
#[derive(Debug)]
pub(crate) struct Scan {
    tables: Box<Tables>,
    minima: Lanes<i16>,
    /// A bit for each position of the range, and so a byte for each block.
    marks: Vec<u64>,
}

impl Default for Scan {
    fn default() -> Self {
        let tables = Tables { grams: [[0; _]; _], ranks: [[0; _]; _], limits: [0; _] };
        Self { tables: Box::new(tables), minima: Lanes::default(), marks: Vec::new() }
    }
}

impl Scan {
    /// Appends some of `positions`, among them the minimizer of every `window` of them.
    pub(crate) fn sample(
        &mut self,
        letters: &Letters,
        [gram, reach, window]: [usize; 3],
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
                    self.rank(
                        letters,
                        [gram, reach].map(|len| len.min(MAX_GRAM)),
                        first + done,
                        columns,
                    );
                    self.set_limits(run, columns);
                    self.mark(done, columns);
                }
                let last = self.marks.len() - 1;
                self.marks[0] &= u64::MAX << (positions.start % BLOCK);
                self.marks[last] &= u64::MAX >> (BLOCK * first + 64 * (last + 1) - positions.end);
                marks::append(letters.isa(), &self.marks, BLOCK * first, window, out);
            },
        );
    }

    /// Ranks the grams of `len` letters in these blocks. The last lane of each is taken from further on if
    /// `reach` allows, at no cost: a run must then be as much longer before its positions tie.
    #[inline(always)]
    fn rank(&mut self, letters: &Letters, [len, reach]: [usize; 2], first: usize, columns: usize) {
        let Tables { grams, ranks, .. } = &mut *self.tables;
        let gram = Gram::of(letters, len);
        let last = len - gram.letters;
        let far = last.max((reach - gram.letters) / PERIODS * PERIODS);
        if letters.width() == 2 && (gram.letters + 1..=2 * gram.letters).contains(&len) {
            return rank_bases(letters, far, first, columns, ranks);
        }
        letters.unpack_gram_rows(first, columns + reach.div_ceil(BLOCK), gram.mask, grams);
        for (row, ranks) in ranks.iter_mut().enumerate() {
            let ranks = &mut ranks[..columns.next_multiple_of(STEP)];
            let at = |offset: usize| &grams[(row + offset) % BLOCK][(row + offset) / BLOCK..];
            let mix = |a: u16, b: u16| (a << 1 ^ b).wrapping_mul(FACTOR);
            // A gram that repeats its own start may be in a run, and ranks last. If it won, so would each
            // position of the run in turn.
            let ranked =
                |hash: u16, repeats: bool| (hash as i16).max(if repeats { LAST } else { i16::MIN });
            let ends = if far == 0 { &[0; COLUMNS] } else { at(far) };
            for (rank, (&near, &end)) in ranks.iter_mut().zip(at(0).iter().zip(ends)) {
                *rank = ranked(mix(end, near), near == end);
            }
            // The next step's letters come from memory meanwhile.
            letters.prefetch_all(BLOCK * (first + columns) + row * COLUMNS, COLUMNS);
            for middle in (gram.letters..last).step_by(gram.letters) {
                for (rank, (&near, &lane)) in ranks.iter_mut().zip(at(0).iter().zip(at(middle))) {
                    *rank = ranked(
                        mix(lane, *rank as u16 ^ near >> 3),
                        (*rank == LAST) & (near == lane),
                    );
                }
            }
        }
    }

    #[inline(always)]
    fn set_limits(&mut self, run: usize, columns: usize) {
        let Tables { ranks, limits, .. } = &mut *self.tables;
        // Runs that reach outside the columns get the lowest minimum, so that they raise no limit.
        let (before, minima) = self.minima.reset(run + COLUMNS + run + 1).split_at_mut(run);
        let [a, b, c, d, e, f, g, h] = &*ranks;
        let (upper, lower) = (a.iter().zip(b).zip(c).zip(d), e.iter().zip(f).zip(g).zip(h));
        let least = |(((&a, &b), &c), &d): (((&i16, &i16), &i16), &i16)| a.min(b).min(c.min(d));
        for (minimum, (upper, lower)) in
            minima[..columns.next_multiple_of(STEP)].iter_mut().zip(upper.zip(lower))
        {
            *minimum = least(upper).min(least(lower));
        }
        before.fill(i16::MIN);
        minima[columns..][..=run].fill(i16::MIN);
        self.minima.reset(run + columns + run + 1);
        self.minima.window_minima(run, |lane, _| lane);

        // The last rank wins only as the first of a window that has no other, and then the run starts
        // with its block or the next. So a stretch of padding is not kept whole.
        let ahead = &self.minima.as_slice()[run..];
        for (limit, (&own, &next)) in limits.iter_mut().zip(ahead.iter().zip(&ahead[1..])) {
            *limit = own.max(next);
        }
        self.minima.widen_overlapping(run + 1, |lane, _| lane, i16::max);
        for (limit, &around) in limits.iter_mut().zip(self.minima.as_slice()) {
            *limit = around.min(LAST - 1).max(*limit);
        }
    }

    #[inline(always)]
    fn mark(&mut self, done: usize, columns: usize) {
        let Tables { ranks, limits, .. } = &mut *self.tables;
        // The bits are gathered in whole lanes first. Narrowing each comparison would take three times as long.
        for (column, limit) in limits[..columns.next_multiple_of(STEP)].iter_mut().enumerate() {
            *limit =
                ranks.iter().rev().fold(0, |bits, row| 2 * bits + i16::from(row[column] > *limit));
        }
        let marks: &mut [u8] = &mut bytemuck::cast_slice_mut(&mut self.marks)[done..];
        for (byte, &above) in marks[..columns].iter_mut().zip(&*limits) {
            *byte |= !above as u8;
        }
    }
}

/// Ranks grams of two lanes, `distance` apart, by their XOR alone, in half the time. In text, many common
/// grams would then have one rank, but bases use all their bits.
#[inline(always)]
fn rank_bases(
    letters: &Letters,
    distance: usize,
    first: usize,
    columns: usize,
    ranks: &mut Rows<i16>,
) {
    /// Without it, a low rank would often be followed by another, and both would be kept.
    const SALT: u16 = 0x6A09;
    let hash = |difference: u16| (difference ^ SALT).wrapping_mul(FACTOR) as i16;
    // The lanes of a gram that repeats its own start cancel, and it ranks last.
    let rank = |difference| hash(difference).wrapping_sub(hash(0)).wrapping_add(LAST);
    letters.unpack_difference_rows(first, columns, distance, rank, ranks);
    letters.prefetch_all(BLOCK * (first + columns), BLOCK * COLUMNS);
}

/// About how far from a position the letters go that rank it.
pub(crate) fn farthest(gram: usize, reach: usize) -> usize {
    gram.max(reach.min(MAX_GRAM).saturating_sub(2) / PERIODS * PERIODS)
}
