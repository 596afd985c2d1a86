//! Sharing the ranks between two scans, so that the second need not repeat the first.
//!
//! Whether a position is a minimizer depends on its neighbours, but its rank does not. So a first scan that
//! keeps *every* position of low rank keeps it in all copies of a fragment, however short that is. A second
//! scan, with a narrower window, is left with the windows that hold no such position.
//!
//! ```text
//!   low ranks   ....x.......x..........................x...x........x....
//!   windows     [settled]  [settled]   [ left to do ]    [settled]
//! ```

/// What a scan does with the low ranks, which are those below the border.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Band {
    /// None count as low.
    Plain,
    /// It keeps them all, beside the minimizers.
    First { border: i16 },
    /// It keeps none of them, and no minimizer of a window that has one.
    Second { border: i16 },
}

/// The low ranks that a run of the first scan holds on average. More would make that scan denser by more
/// than it spares the second.
const LOW_PER_RUN: f64 = 1.25;
const RANKS: f64 = 65536.0;

impl Band {
    /// For a first scan whose runs have `run_len` positions.
    pub(crate) fn first(run_len: usize) -> Self {
        Self::First { border: (RANKS * (LOW_PER_RUN / run_len as f64 - 0.5)) as i16 }
    }

    /// For the scan that follows this one, if it is a first.
    pub(crate) fn second(self) -> Option<Self> {
        let Self::First { border } = self else { return None };
        Some(Self::Second { border })
    }

    /// About how many positions a scan with runs of `run_len` keeps, for each that a plain one does.
    pub(crate) fn share(self, run_len: usize) -> f64 {
        let (Self::First { border } | Self::Second { border }) = self else { return 1.0 };
        let low_per_run = (f64::from(border) / RANKS + 0.5) * run_len as f64;
        // Of all minimizers, these rank above the border.
        let high = (1.0 + low_per_run / 2.0) * (-low_per_run).exp();
        if matches!(self, Self::First { .. }) { high + low_per_run / 2.0 } else { high }
    }

    /// Every rank up to this one is within its limit.
    #[inline(always)]
    pub(super) fn least_limit(self) -> i16 {
        if let Self::First { border } = self { border - 1 } else { i16::MIN }
    }

    /// No rank below this one is kept.
    #[inline(always)]
    pub(super) fn least_rank(self) -> i16 {
        if let Self::Second { border } = self { border } else { i16::MIN }
    }
}
