//! Keys with gaps, for one mismatch: longer than an exact piece, and still found by a single join.
//!
//! A *comb* leaves out one letter after each *tooth*. Wherever the mismatch is, moving the comb brings a
//! gap onto it.
//!
//! ```text
//!   match      ...........x.............
//!   shift 0    ##-##-##-##-##-##-##
//!   shift 2      ##-##-##-##-##-##-##        A cover of period 2 samples every other shift.
//!   shift 4        ##-##-##-##-##-##-##      Three of those put the gaps in all three places.
//! ```
//!
//! That works if the *pitch*, which is a tooth and its gap, shares no factor with the cover's period.
//!
//! Unrelated DNA with one mismatch takes 1.7 times as long without it.

/// The shape of a key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Comb {
    pitch: usize,
    teeth: usize,
}

impl Comb {
    /// The comb with the most letters, and no longer than `max_span`, that seeds every match of `threshold`
    /// letters under a cover of this `period`.
    pub(crate) fn best(threshold: usize, period: usize, max_span: usize) -> Option<Self> {
        let is_coprime =
            |&pitch: &usize| (2..=period).all(|factor| period % factor + pitch % factor > 0);
        let longest = |pitch: usize| {
            let teeth = ((threshold + 2) / pitch).saturating_sub(period);
            Self { pitch, teeth: teeth.min((max_span + 1) / pitch) }
        };
        let combs = (2..=max_span.min(threshold) / 2 + 1).filter(is_coprime).map(longest);
        combs.filter(|comb| comb.teeth > 1).max_by_key(|comb| comb.letters())
    }

    /// The letters of one tooth.
    pub(crate) fn tooth(self) -> usize {
        self.pitch - 1
    }

    /// The letters of all teeth.
    pub(crate) fn letters(self) -> usize {
        self.teeth * self.tooth()
    }

    /// Where the teeth after the first start.
    pub(crate) fn further_teeth(self) -> Vec<usize> {
        (1..self.teeth).map(|tooth| tooth * self.pitch).collect()
    }

    /// Every match of this length has room for the comb at each shift that it may need.
    pub(crate) fn threshold(self, period: usize) -> usize {
        let (last_shift, span) = (self.pitch * period - 1, self.pitch * self.teeth - 1);
        last_shift + span
    }
}

#[cfg(test)]
mod tests {
    use super::Comb;

    #[test]
    fn some_sampled_shift_spares_the_mismatch() {
        let shapes = (1..60).flat_map(|threshold| (1..=6).map(move |period| (threshold, period)));
        for (wanted, period) in shapes {
            let Some(comb) = Comb::best(wanted, period, 32) else { continue };
            let starts = std::iter::once(0).chain(comb.further_teeth());
            let key = Vec::from_iter(starts.flat_map(|start| start..start + comb.tooth()));
            let (len, span) = (comb.threshold(period), key[key.len() - 1] + 1);
            assert!(len <= wanted && span <= 32 && key.len() == comb.letters());
            for (phase, mismatch) in
                (0..period).flat_map(|phase| (0..len).map(move |at| (phase, at)))
            {
                let spares = |shift| key.iter().all(|offset| shift + offset != mismatch);
                assert!((phase..=len - span).step_by(period).any(spares), "{comb:?}, {period}");
            }
        }
        assert_eq!(Comb::best(25, 2, 32), Some(Comb { pitch: 3, teeth: 7 }));
    }
}
