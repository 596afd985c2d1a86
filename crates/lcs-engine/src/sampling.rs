//! The samplers, each with the keys of its anchors.

use std::fmt;

use sync_sets::{Cover, Minimizers, Share, Synchronizer};

/// The sieve of a string up to this length stays in the second-level cache. It is built by one
/// thread, which pays only if the other string is several times longer.
const MAX_SIEVED: usize = 1 << 15;

/// A way to choose anchors.
#[derive(Clone, Debug)]
pub enum Sampler {
    /// For two places, without a look at their letters.
    Cover(Cover),
    /// The cheapest scan.
    Minimizers(Minimizers),
    /// Stays sparse on any text, but leaves out the fragments that start within a run.
    Synchronising(Synchronizer),
    /// Positions that the goal has chosen on one side, and all positions of the other.
    Chosen {
        /// 0 or 1.
        side: usize,
        /// A bit for each position of the text.
        positions: Vec<u64>,
        /// The mean distance between them.
        spacing: f64,
    },
}

/// A sampler, and what its anchors are keyed by.
#[derive(Clone, Debug)]
pub struct Sampling {
    /// Where the anchors are.
    pub sampler: Sampler,
    /// The letters from an anchor on that make its key.
    pub key_len: usize,
}

impl Sampling {
    /// Whether the keys of `side`, which has `few` letters, go into a sieve for the `many` of the other. That
    /// gains a fifth for a short string against a genome.
    pub(crate) fn sieves(&self, side: usize, [few, many]: [usize; 2]) -> bool {
        matches!(self.sampler, Sampler::Cover(_))
            && few <= MAX_SIEVED.min(many / 8)
            && self.spacing(side) == 1.0
    }

    /// Its cover, if that is so dense that a scan picks a pass's share of the anchors sooner than their
    /// keys would.
    pub(crate) fn dense_cover(&self) -> Option<&Cover> {
        match &self.sampler {
            Sampler::Cover(cover) if cover.period() <= Share::MAX_PERIOD => Some(cover),
            _ => None,
        }
    }

    /// A tau-synchronising set, keyed by the letters that decide it.
    pub fn synchronising(tau: usize) -> Self {
        Self { sampler: Sampler::Synchronising(Synchronizer::new(tau)), key_len: 2 * tau }
    }

    /// Every position of two strings.
    pub fn everywhere(key_len: usize) -> Self {
        Self { sampler: Sampler::Cover(Cover::with_strides(&[1, 1])), key_len }
    }

    /// A fragment has its first anchor less than this far from its start.
    pub fn window(&self) -> usize {
        match &self.sampler {
            Sampler::Cover(cover) => cover.period(),
            Sampler::Minimizers(minimizers) => minimizers.window(),
            Sampler::Synchronising(set) => set.tau(),
            Sampler::Chosen { .. } => 1,
        }
    }

    /// Every fragment of this length has an anchor with its whole key.
    pub fn threshold(&self) -> usize {
        self.window() + self.key_len - 1
    }

    /// The expected distance between anchors where a text is both sides at once.
    pub(crate) fn joint_spacing(&self) -> f64 {
        match &self.sampler {
            Sampler::Cover(cover) => {
                cover.period() as f64 / (cover.stride(0) + cover.stride(1) - 1) as f64
            }
            _ => self.spacing(0),
        }
    }

    /// The expected distance between anchors on a `side`.
    pub fn spacing(&self, side: usize) -> f64 {
        match &self.sampler {
            Sampler::Cover(cover) => cover.stride(side) as f64,
            Sampler::Minimizers(minimizers) => minimizers.spacing(),
            Sampler::Synchronising(set) => (set.tau() + 1) as f64 / 2.0,
            Sampler::Chosen { side: chosen, spacing, .. } => {
                if side == *chosen {
                    *spacing
                } else {
                    1.0
                }
            }
        }
    }
}

impl fmt::Display for Sampling {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.sampler {
            Sampler::Cover(cover) => write!(f, "cover {} x {}", cover.stride(0), cover.stride(1))?,
            Sampler::Minimizers(minimizers) => write!(f, "minimizers of {}", minimizers.window())?,
            Sampler::Chosen { .. } => write!(f, "chosen positions")?,
            Sampler::Synchronising(set) => {
                write!(f, "synchronising set and runs for tau {}", set.tau())?
            }
        }
        write!(f, " with keys of {}", self.key_len)
    }
}
