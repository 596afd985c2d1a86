//! Counting mismatches on many diagonals at once, several letters to a 16-bit lane.

use crate::problem::Problem;

/// Diagonals whose counts stay in registers together.
pub(super) const LANES: usize = 128;
/// The most letters in a lane.
pub(super) const MAX_GRAM: usize = 16;
/// A walk costs as much as 100,000 steps of a lane, so chance must raise an alarm more rarely still:
/// `k` must lie this many standard deviations below a window's mean count.
const ALARM_DEVIATIONS: f64 = 5.2;
/// The counts of a window this long stay in the first-level cache until they leave it.
const MAX_KEPT: usize = 64;

/// A count for each diagonal.
type Counts = [u16; LANES];

/// The counts of one step. No vector of them straddles two cache lines.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Kept(Counts);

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
    /// `kept` is scratch space.
    #[inline(always)]
    pub(super) fn least_counts(
        self,
        first: &[u16],
        second: &[u16],
        window: usize,
        steps: usize,
        kept: &mut Vec<Kept>,
    ) -> Counts {
        // One letter needs no count of bits, which is most of the work.
        if self.letters == 1 {
            let differs = |a: u16, b: u16| u16::from((a ^ b) & (self.top | self.rest) != 0);
            self.slide([first, second], window, steps, kept, differs)
        } else {
            self.slide([first, second], window, steps, kept, |a, b| self.mismatches(a, b))
        }
    }

    #[inline(always)]
    fn slide(
        self,
        [first, second]: [&[u16]; 2],
        window: usize,
        steps: usize,
        kept: &mut Vec<Kept>,
        mismatches: impl Fn(u16, u16) -> u16,
    ) -> Counts {
        let row = |index: usize| {
            let others: &[u16; LANES] =
                second[index * self.letters..].first_chunk().expect("grams are padded");
            (first[index * self.letters], others)
        };
        let mut counts = [0u16; LANES];
        kept.resize(window.clamp(1, MAX_KEPT), Kept(counts));
        for (index, (entering, others)) in (0..window).map(row).enumerate() {
            let Kept(kept) = &mut kept[index % MAX_KEPT];
            for lane in 0..LANES {
                kept[lane] = mismatches(entering, others[lane]);
                counts[lane] += kept[lane];
            }
        }
        let mut least = counts;
        let mut change = |lane: usize, entering: u16, leaving: u16| {
            counts[lane] = counts[lane].wrapping_add(entering).wrapping_sub(leaving);
            least[lane] = least[lane].min(counts[lane]);
        };
        if kept.len() == window {
            for (index, oldest) in (0..steps).zip((0..window).cycle()) {
                let ((entering, &entered), left) = (row(index + window), kept[oldest].0);
                let mut new = entered;
                for lane in 0..LANES {
                    new[lane] = mismatches(entering, entered[lane]);
                    change(lane, new[lane], left[lane]);
                }
                kept[oldest] = Kept(new);
            }
        } else {
            for index in 0..steps {
                let ((leaving, left), (entering, entered)) = (row(index), row(index + window));
                for lane in 0..LANES {
                    let new = mismatches(entering, entered[lane]);
                    change(lane, new, mismatches(leaving, left[lane]));
                }
            }
        }
        least
    }
}

#[cfg(test)]
mod tests {
    use super::{Gram, LANES, MAX_KEPT};

    #[test]
    fn windows_that_are_kept_and_those_that_are_not_count_alike() {
        let [first, second] = [1, 2].map(|seed| {
            Vec::from_iter(
                testkit::random_string(seed, &[0, 1, 4, 7], 600).into_iter().map(u16::from),
            )
        });
        let mut kept = Vec::new();
        for gram in [Gram { letters: 1, top: 2, rest: 1 }, Gram { letters: 2, top: 10, rest: 5 }] {
            for window in [MAX_KEPT + 1, 1, MAX_KEPT, 7] {
                let count = |lane: usize, start: usize| -> u16 {
                    let places = (start..start + window).map(|step| step * gram.letters);
                    places.map(|at| gram.mismatches(first[at], second[at + lane])).sum()
                };
                let least: [_; LANES] =
                    std::array::from_fn(|lane| (0..=100).map(|at| count(lane, at)).min().unwrap());
                assert_eq!(gram.least_counts(&first, &second, window, 100, &mut kept), least);
            }
        }
    }
}
