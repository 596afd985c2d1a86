//! Difference covers, for two strings or many.
//!
//! Write positions in a mixed radix, with one digit for each string. A string samples the
//! positions at which its own digit is zero. Any starts can be moved by one common shift so that
//! all those digits vanish: settle the lowest digit first, and each later step leaves it alone.

use std::ops::Range;

/// A sample of positions for each of several strings, fixed without a look at their letters.
///
/// The union of the samples is a (lambda, d)-cover. No string needs more than its own part.
///
/// ```
/// let cover = sync_sets::Cover::with_strides(&[2, 3]);
/// // Whatever the two starts are, one shift below 6 makes both sampled.
/// let shift = cover.shift(&[5, 8]);
/// assert!(cover.positions(0, 0..20).any(|position| position == 5 + shift));
/// assert!(cover.positions(1, 0..20).any(|position| position == 8 + shift));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cover {
    /// The place value of each string's digit, and then the period.
    places: Vec<usize>,
}

impl Cover {
    /// A cover in which string `i` keeps one position in `strides[i]`.
    /// Its period is the product of the strides.
    ///
    /// # Panics
    /// If a stride is zero, or the product overflows.
    pub fn with_strides(strides: &[usize]) -> Self {
        let mut places = vec![1usize];
        for (index, &stride) in strides.iter().enumerate() {
            assert!(stride > 0, "strides are positive");
            places.push(places[index].checked_mul(stride).expect("the period fits in 64 bits"));
        }
        Self { places }
    }

    /// The cover with equal strides for `strings` strings and a period of at most `max_period`.
    pub fn even(strings: usize, max_period: usize) -> Self {
        let exponent = u32::try_from(strings.max(1)).unwrap_or(u32::MAX);
        let fits = |stride: usize| stride.checked_pow(exponent).is_some_and(|p| p <= max_period);
        let estimate = (max_period as f64).powf(1.0 / f64::from(exponent)) as usize;
        let stride = (1..=estimate.saturating_add(1)).rev().find(|&stride| fits(stride));
        Self::with_strides(&vec![stride.unwrap_or(1); strings])
    }

    /// A cover for two strings of these lengths with a period of at most `max_period`, and nearly
    /// the fewest positions in all. It is lopsided if they are.
    pub fn for_pair(lengths: [usize; 2], max_period: usize) -> Self {
        let period = max_period.max(1);
        let [first, second] = lengths.map(|len| len.max(1) as f64);
        let stride = ((period as f64 * first / second).sqrt().round() as usize).clamp(1, period);
        let other = period / stride;
        Self::with_strides(&[period / other, other])
    }

    /// Every shift is below this.
    pub fn period(&self) -> usize {
        self.places[self.places.len() - 1]
    }

    /// `string` keeps one position in this many.
    pub fn stride(&self, string: usize) -> usize {
        self.places[string + 1] / self.places[string]
    }

    /// The positions in `range` that `string` samples, in order.
    pub fn positions(
        &self,
        string: usize,
        range: Range<usize>,
    ) -> impl Iterator<Item = usize> + use<> {
        let (block, step) = (self.places[string], self.places[string + 1]);
        (range.start / step * step..range.end)
            .step_by(step)
            .flat_map(move |first| first.max(range.start)..(first + block).min(range.end))
    }

    /// Appends [`Cover::positions`] to `out`, faster than iterating over them would.
    pub fn extend(&self, string: usize, range: Range<usize>, out: &mut Vec<usize>) {
        match (self.places[string], self.stride(string)) {
            (_, 1) => out.extend(range),
            (1, stride) => {
                out.extend((range.start.next_multiple_of(stride)..range.end).step_by(stride))
            }
            _ => self.positions(string, range).for_each(|position| out.push(position)),
        }
    }

    /// Appends, in order, the positions in `range` that either of two strings samples. Any two places
    /// of one text reach such positions by a common shift.
    ///
    /// # Panics
    /// Unless the cover is for two strings.
    #[doc(hidden)]
    pub fn extend_both(&self, range: Range<usize>, out: &mut Vec<usize>) {
        let [_, stride, period] = self.places[..] else { panic!("the cover is for two strings") };
        for first in (range.start / period * period..range.end).step_by(period) {
            let clipped = |part: Range<usize>| part.start.max(range.start)..part.end.min(range.end);
            out.extend(clipped(first..first + stride));
            self.extend(0, clipped(first + stride..first + period), out);
        }
    }

    /// A shift below the period that moves each of `starts` to a position that its string samples.
    pub fn shift(&self, starts: &[usize]) -> usize {
        starts.iter().enumerate().fold(0, |shift, (string, start)| {
            let (place, stride) = (self.places[string], self.stride(string));
            let digit = (start + shift) / place % stride;
            shift + place * ((stride - digit) % stride)
        })
    }
}
