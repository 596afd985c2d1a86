//! The choice among the samplers, by what they cost.

use packed_text::PackedText;
use sync_sets::{Cover, Minimizers};

use crate::chance::Chance;
use crate::goal::Plan;
use crate::padding::Padding;
use crate::sampling::{Sampler, Sampling};
use crate::scope::{Pairing, Scope};

// Costs in nanoseconds of one core. Only their ratios matter.
/// Sampling, keying, storing and grouping one anchor of a scan.
const ANCHOR_COST: f64 = 12.0;
/// What a cover's anchor costs on top of that when it is far from the last one and misses the cache.
const CACHE_MISS_COST: f64 = 10.0;
const CACHE_LINE_BITS: f64 = 512.0;
/// Looking at the length of a segment.
const SEGMENT_COST: f64 = 2.0;
/// From this many segments on, their lengths are sampled at this many places.
const MANY_SEGMENTS: usize = 10_000;
const SAMPLED_PLACES: usize = 64;
/// The information in a gram that makes ties rare in the widest window.
const GRAM_BITS: f64 = 10.0;
/// Longer keys take more time to hash than they save in false candidates. Both limits are whole
/// steps of the hash: one for DNA, two for bytes.
const MAX_KEY_BITS: usize = 112;
const MAX_KEY_LETTERS: usize = 28;

/// What it costs to sample and join one text, in nanoseconds of one core.
#[derive(Clone, Copy, Debug)]
pub struct Costs<'a> {
    pub(crate) text: &'a PackedText,
    pub(crate) scope: Scope<'a>,
    /// What the text does by chance.
    pub chance: Chance,
    pub(crate) padding: &'a Padding,
    /// Scanning one letter for minimizers.
    pub(crate) scan: f64,
}

impl Costs<'_> {
    /// The cheapest round for exact matches of `threshold` letters, if one of `floor` is wanted at least.
    pub fn plan(&self, threshold: usize, floor: usize) -> Plan<Sampling> {
        let (sampling, cost) = self.cheapest(threshold, self.key_len(threshold, floor));
        Plan::new(sampling.threshold().max(floor), cost, sampling)
    }

    /// A key for fragments of `threshold` letters, in strings that are known to share `known`.
    ///
    /// Short keys leave room for sparse sampling, and also meet in fragments below the threshold.
    /// Long keys keep groups small. What is known to be shared is the best guide between them.
    pub fn key_len(&self, threshold: usize, known: usize) -> usize {
        let max = MAX_KEY_LETTERS.max(MAX_KEY_BITS / self.text.letters().width() as usize);
        let selective = (known.min(threshold) / 2).min(max);
        // However common its key gets, a quarter of the threshold is left for sampling.
        selective.max(self.chance.rare_key().min(threshold * 3 / 4)).max(1)
    }

    /// The cheapest sampling whose threshold is at most `threshold`, with keys of `key_len` or more.
    ///
    /// # Panics
    /// Unless `key_len` is in `1..=threshold`.
    pub fn cheapest(&self, threshold: usize, key_len: usize) -> (Sampling, f64) {
        assert!((1..=threshold).contains(&key_len));
        let scans = [Some(self.minimizers(threshold, key_len)), self.folded(threshold, key_len)];
        let padded = |scan: &Sampling| match scan.sampler {
            Sampler::Minimizers(minimizers) => self.of(scan) + self.padding.cost(minimizers),
            _ => self.of(scan),
        };
        let costed = scans.into_iter().flatten().map(|scan| (padded(&scan), scan));
        let (cost, scan) =
            costed.min_by(|a, b| a.0.total_cmp(&b.0)).expect("minimizers always apply");
        // Padding floods a cover too, so it is no reason to take one.
        match self.cover(threshold, key_len).map(|cover| (self.of(&cover), cover)) {
            Some((cost, cover)) if cost < self.of(&scan) => (cover, cost),
            _ => (scan, cost),
        }
    }

    /// The cost of `sampling`, without that of the groups that it makes.
    pub fn of(&self, sampling: &Sampling) -> f64 {
        let layout = self.text.layout();
        if layout.segments().len() < MANY_SEGMENTS {
            return self.of_all_letters(sampling);
        }
        // Segments that are shorter than the threshold are passed over.
        let places = (0..SAMPLED_PLACES).map(|place| place * (layout.end() / SAMPLED_PLACES));
        let long = places
            .filter_map(|at| layout.segment_at(at))
            .filter(|segment| segment.len() >= sampling.threshold());
        self.of_all_letters(sampling) * (long.count() + 1) as f64 / (SAMPLED_PLACES + 1) as f64
            + SEGMENT_COST * layout.segments().len() as f64
    }

    fn of_all_letters(&self, sampling: &Sampling) -> f64 {
        if let Sampler::Cover(_) = sampling.sampler {
            let cost = |side| {
                let spacing = sampling.spacing(side);
                let misses =
                    (spacing * f64::from(self.text.letters().width()) / CACHE_LINE_BITS).min(1.0);
                self.scope.sides()[side].len() as f64 / spacing
                    * (ANCHOR_COST + misses * CACHE_MISS_COST)
            };
            return cost(0) + cost(1);
        }
        self.text.len() as f64 * (self.scan + ANCHOR_COST / sampling.spacing(0))
    }

    /// The anchors of two sides, and the pairs of them that share `key_len` letters by chance.
    pub fn meetings(&self, sampling: &Sampling, key_len: usize) -> ([f64; 2], f64) {
        let lengths = [0, 1].map(|side| self.scope.sides()[side].len().max(1) as f64);
        let equal = (-self.chance.bits_per_letter * key_len as f64).exp2();
        // Of all equal keys, a sampling catches one pair in about its window.
        let pairs = lengths[0] * lengths[1] * equal / sampling.window() as f64;
        ([0, 1].map(|side| lengths[side] / sampling.spacing(side)), pairs)
    }

    /// An allowance that just covers the sparsest minimizers, below which no scan goes; or a cover
    /// of the same window, which is cheaper if one string is much the shorter.
    pub(crate) fn of_sparsest_scan(&self) -> f64 {
        let scan = self.of_all_letters(&self.minimizers(usize::MAX - 1, 1));
        1.1 * self
            .cover(Minimizers::MAX_WINDOW, 1)
            .map_or(scan, |cover| scan.min(self.of_all_letters(&cover)))
    }

    fn minimizers(&self, threshold: usize, key_len: usize) -> Sampling {
        // A gram must tell a window's positions apart. Up to 32 bits of it cost a single pass.
        let gram =
            (32 / self.text.letters().width() as usize).max(self.chance.letters_for(GRAM_BITS));
        let window = Minimizers::MAX_WINDOW.min(threshold + 1 - key_len);
        Sampling {
            sampler: Sampler::Minimizers(Minimizers::new(gram.min(key_len), window)),
            key_len,
        }
    }

    /// Their keys take over half of the threshold, so they win only where keys need that anyway; or
    /// on padded text, since only a run of the whole threshold floods them.
    fn folded(&self, threshold: usize, key_len: usize) -> Option<Sampling> {
        let window = (threshold + 1).checked_sub(self.chance.letters_for(GRAM_BITS))? / 2;
        let gram = threshold + 1 - 2 * window;
        let fits = (1..=Minimizers::MAX_WINDOW / 2).contains(&window) && window + gram >= key_len;
        fits.then(|| Sampling {
            sampler: Sampler::Minimizers(Minimizers::folded(gram, window)),
            key_len: window + gram,
        })
    }

    /// Covers thin out too slowly for more than two sides.
    fn cover(&self, threshold: usize, key_len: usize) -> Option<Sampling> {
        let is_for_two = !matches!(self.scope.pairing, Pairing::Quorum(_));
        let lengths = is_for_two.then(|| self.scope.sizes())?;
        Some(Sampling {
            sampler: Sampler::Cover(Cover::for_pair(lengths, threshold + 1 - key_len)),
            key_len,
        })
    }
}
