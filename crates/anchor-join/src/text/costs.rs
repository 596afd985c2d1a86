//! The choice among the samplers, by what they cost.

use std::ops::RangeInclusive;

use packed_text::PackedText;
use sync_sets::{Cover, Minimizers};

use super::{Chance, Sampler, Sampling};

// Costs in nanoseconds of one core. Only their ratios matter.
/// Sampling, keying, storing and grouping one anchor of a scan.
const ANCHOR_COST: f64 = 12.0;
/// What a cover's anchor costs on top of that when it is far from the last one and misses the cache.
const CACHE_MISS_COST: f64 = 10.0;
const CACHE_LINE_BITS: f64 = 512.0;
/// The information in a gram that makes ties rare in the widest window.
const GRAM_BITS: f64 = 10.0;
/// Longer keys take more time to hash than they save in false candidates. Both limits are whole
/// steps of the hash: one for DNA, two for bytes.
const MAX_KEY_BITS: usize = 112;
const MAX_KEY_LETTERS: usize = 28;

/// What it costs to sample and join one text, in nanoseconds of one core.
#[derive(Clone, Copy, Debug)]
pub struct Costs<'a> {
    text: &'a PackedText,
    chance: Chance,
    scan: f64,
}

impl<'a> Costs<'a> {
    /// Scanning one letter for minimizers.
    pub const SCAN: f64 = 0.4;
    /// Above this much per letter, a round is worth avoiding if the strings shrink to few blocks.
    pub const COSTLY: f64 = 1.5;
    /// Each round may cost this many times the one before. Less would repeat the scans more often;
    /// more would overshoot the answer further.
    pub const GROWTH: f64 = 6.0;

    /// The costs for a text of two strings or more, at `scan` for each letter that is scanned.
    pub fn new(text: &'a PackedText, scan: f64) -> Self {
        Self { text, chance: Chance::of(text), scan }
    }

    /// What the text does by chance.
    pub fn chance(&self) -> Chance {
        self.chance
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
        let options = [self.cover(threshold, key_len), self.folded(threshold, key_len)];
        let options = options.into_iter().flatten().map(|sampling| (self.of(&sampling), sampling));
        let plain = self.minimizers(threshold, key_len);
        let (cost, sampling) =
            options.fold(
                (self.of(&plain), plain),
                |best, other| if other.0 < best.0 { other } else { best },
            );
        (sampling, cost)
    }

    /// The cost of `sampling`, without that of the groups that it makes.
    pub fn of(&self, sampling: &Sampling) -> f64 {
        if let Sampler::Cover(_) = sampling.sampler {
            let cost = |string| {
                let spacing = sampling.spacing(string);
                let misses =
                    (spacing * f64::from(self.text.letters().width()) / CACHE_LINE_BITS).min(1.0);
                self.text.layout().string(string).len() as f64 / spacing
                    * (ANCHOR_COST + misses * CACHE_MISS_COST)
            };
            return cost(0) + cost(1);
        }
        self.text.len() as f64 * (self.scan + ANCHOR_COST / sampling.spacing(0))
    }

    /// The anchors of two strings, and the pairs of them that share `key_len` letters by chance.
    pub fn meetings(&self, sampling: &Sampling, key_len: usize) -> ([f64; 2], f64) {
        let lengths = [0, 1].map(|string| self.text.layout().string(string).len().max(1) as f64);
        let equal = (-self.chance.bits_per_letter() * key_len as f64).exp2();
        // Of all equal keys, a sampling catches one pair in about its reach.
        let pairs = lengths[0] * lengths[1] * equal / sampling.reach() as f64;
        ([0, 1].map(|string| lengths[string] / sampling.spacing(string)), pairs)
    }

    /// An allowance that just covers the sparsest minimizers, below which no scan goes; or a cover
    /// of the same reach, which is cheaper if one string is much the shorter.
    pub fn of_sparsest_scan(&self) -> f64 {
        let scan = self.of(&self.minimizers(usize::MAX - 1, 1));
        1.1 * self.cover(Minimizers::MAX_WINDOW, 1).map_or(scan, |cover| scan.min(self.of(&cover)))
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

    /// Their keys take over half of the threshold, so they win only where keys need that anyway.
    fn folded(&self, threshold: usize, key_len: usize) -> Option<Sampling> {
        let window = (threshold + 1).checked_sub(self.chance.letters_for(GRAM_BITS))? / 2;
        let gram = threshold + 1 - 2 * window;
        let fits = (1..=Minimizers::MAX_WINDOW / 2).contains(&window) && window + gram >= key_len;
        fits.then(|| Sampling {
            sampler: Sampler::Minimizers(Minimizers::folded(gram, window)),
            key_len: window + gram,
        })
    }

    /// Covers thin out too slowly for more than two strings.
    fn cover(&self, threshold: usize, key_len: usize) -> Option<Sampling> {
        let layout = self.text.layout();
        let lengths = (layout.string_count() == 2)
            .then(|| [0, 1].map(|string| layout.string(string).len()))?;
        Some(Sampling {
            sampler: Sampler::Cover(Cover::for_pair(lengths, threshold + 1 - key_len)),
            key_len,
        })
    }
}

/// The lowest of `thresholds` that is affordable, or else the highest. Lower ones cost more.
pub fn lowest_affordable(
    thresholds: RangeInclusive<usize>,
    is_affordable: impl Fn(usize) -> bool,
) -> usize {
    let (mut low, mut high) = thresholds.into_inner();
    while low < high {
        let middle = low.midpoint(high);
        if is_affordable(middle) { high = middle } else { low = middle + 1 }
    }
    high
}
