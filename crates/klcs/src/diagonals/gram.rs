//! Counting mismatches on many diagonals at once, several letters to a 16-bit lane.

use crate::problem::Problem;

/// Diagonals whose counts stay in registers together.
pub(super) const LANES: usize = 128;
/// The most letters in a lane.
pub(super) const MAX_GRAM: usize = 16;
/// A walk costs as much as 100,000 steps of a lane, so chance must raise an alarm more rarely still:
/// `k` must lie this many standard deviations below a window's mean count.
const ALARM_DEVIATIONS: f64 = 5.2;

/// The letters in one lane.
#[derive(Clone, Copy)]
pub(super) struct Gram {
    pub(super) letters: usize,
    /// The top bit of each letter, and all its other bits.
    top: u16,
    rest: u16,
}

impl Gram {
    /// The most letters that still leave a telling window within a match of `min_len` letters, of which
    /// up to two steps are not seen.
    pub(super) fn of(problem: &Problem<'_>, min_len: usize) -> Self {
        let differs = 1.0 - (-problem.context.costs().chance.bits_per_letter).exp2();
        let is_telling = |&step: &usize| {
            let window = ((min_len + 1).saturating_sub(step) / step * step) as f64;
            window * differs - ALARM_DEVIATIONS * (window * differs * (1.0 - differs)).sqrt()
                > problem.k as f64
        };
        // A letter wider than a lane is judged by its low bits, which can only hide a mismatch.
        let width = problem.context.letters.width().min(16);
        let count = (1..=16 / width as usize).rev().find(is_telling).unwrap_or(1);
        let lowest = (0..count as u32).fold(0u32, |bits, letter| bits | 1 << (letter * width));
        let top = lowest << (width - 1);
        Self { letters: count, top: top as u16, rest: (top - lowest) as u16 }
    }

    #[inline(always)]
    fn mismatches(self, a: u16, b: u16) -> u16 {
        // Adding carries into a letter's top bit exactly if one of its other bits is set.
        let difference = a ^ b;
        (((difference & self.rest).wrapping_add(self.rest) | difference) & self.top).count_ones()
            as u16
    }

    /// For each diagonal, the fewest mismatches in a window of `window` grams as it slides `steps` times.
    #[inline(always)]
    pub(super) fn least_counts(
        self,
        first: &[u16],
        second: &[u16],
        window: usize,
        steps: usize,
    ) -> [u16; LANES] {
        // One letter needs no count of bits, which is most of the work.
        if self.letters == 1 {
            let differs = |a: u16, b: u16| u16::from((a ^ b) & (self.top | self.rest) != 0);
            self.slide([first, second], window, steps, differs)
        } else {
            self.slide([first, second], window, steps, |a, b| self.mismatches(a, b))
        }
    }

    #[inline(always)]
    fn slide(
        self,
        [first, second]: [&[u16]; 2],
        window: usize,
        steps: usize,
        mismatches: impl Fn(u16, u16) -> u16,
    ) -> [u16; LANES] {
        let row = |index: usize| {
            let others: &[u16; LANES] =
                second[index * self.letters..].first_chunk().expect("grams are padded");
            (first[index * self.letters], others)
        };
        let mut counts = [0u16; LANES];
        for (entering, others) in (0..window).map(row) {
            for lane in 0..LANES {
                counts[lane] += mismatches(entering, others[lane]);
            }
        }
        let mut least = counts;
        for index in 0..steps {
            let ((leaving, left), (entering, entered)) = (row(index), row(index + window));
            for lane in 0..LANES {
                let change = mismatches(entering, entered[lane])
                    .wrapping_sub(mismatches(leaving, left[lane]));
                counts[lane] = counts[lane].wrapping_add(change);
                least[lane] = least[lane].min(counts[lane]);
            }
        }
        least
    }
}
