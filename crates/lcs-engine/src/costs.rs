//! The choice among the samplers, by what they cost.

use anchor_join::Join;
use lcs_runtime::memory::CACHE_LINE_BITS;
use packed_text::PackedText;
use sync_sets::{Cover, Minimizers};

use crate::chance::Chance;
use crate::memory::default_for_join;
use crate::plan::Plan;
use crate::sampling::{Sampler, Sampling};
use crate::scope::{Pairing, Scope};

// Costs in nanoseconds of one core. Only their ratios matter.
/// Sampling, keying, storing and grouping one anchor of a scan.
const ANCHOR_COST: f64 = 12.0;
/// A join stores the anchors of its smaller side, which costs this much. Those of the other side are mostly just
/// rejected by a filter, and cost 2 x 12 - 16 = 8.
const STORED_ANCHOR_COST: f64 = 16.0;
/// What a cover's anchor costs on top of that when it is far from the last one and misses the cache.
const CACHE_MISS_COST: f64 = 10.0;
/// Making an anchor again in a further pass of a join.
const REPEATED_ANCHOR_COST: f64 = 4.0;
/// Minimizers of this window cost little more than those of the widest, and find far shorter matches. A cover
/// that is as useful costs 1.6 times the sparsest.
const DENSER_WINDOW: usize = 47;
const DENSER_COVER: f64 = 1.6;
/// Letters look random if this share of their bits is information.
const RANDOM_SHARE: f64 = 0.75;
/// Looking at the length of a segment.
const SEGMENT_COST: f64 = 2.0;
/// From this many segments on, their lengths are sampled at this many places.
const MANY_SEGMENTS: usize = 10_000;
const SAMPLED_PLACES: usize = 64;
/// The information in a gram that makes ties rare in the widest window.
const GRAM_BITS: f64 = 10.0;
/// Hashing an anchor, and finding that the sieve of a short string lacks it.
const SIEVED_ANCHOR_COST: f64 = 3.0;
/// Longer keys take more time to hash than they save in false candidates. Both limits are whole
/// loads of the hash: one for DNA, two for bytes.
const MAX_KEY_BITS: usize = 112;
const MAX_KEY_LETTERS: usize = 28;

/// What it costs to sample and join one text, in nanoseconds of one core.
#[derive(Clone, Copy, Debug)]
pub struct Costs<'a> {
    pub(crate) text: &'a PackedText,
    pub(crate) scope: Scope<'a>,
    /// What the text does by chance.
    pub chance: Chance,
    /// Scanning one letter for minimizers.
    pub(crate) scan: f64,
}

impl Costs<'_> {
    /// The cheapest round for exact matches of `threshold` letters, if one of `floor` is wanted at least.
    pub fn plan(&self, threshold: usize, floor: usize) -> Plan<Sampling> {
        // In prose, some phrases are far more common than chance says. A wide window can afford to pass them by.
        let rare = self.chance.rare_key();
        let is_wide = (16 * rare..=Minimizers::MAX_WINDOW).contains(&threshold);
        let shortest = if is_wide && !self.looks_random() { 2 * rare } else { 1 };
        let key_len = self.key_len(threshold, floor).max(shortest);
        let (sampling, cost) = self.cheapest(threshold, key_len);
        Plan::new(sampling.threshold().max(floor), cost, sampling)
    }

    /// A key for fragments of `threshold` letters, in strings that are known to share `known`.
    ///
    /// Short keys leave room for sparse sampling, and also meet in fragments below the threshold.
    /// Long keys keep groups small. What is known to be shared is the best guide between them.
    pub fn key_len(&self, threshold: usize, known: usize) -> usize {
        let max = MAX_KEY_LETTERS.max(MAX_KEY_BITS / self.text.letters().width() as usize);
        let selective = (known.min(threshold) / 2).min(max);
        // However common its key gets, a quarter of the threshold is left for sampling. With room to spare,
        // a longer one pays, since a meeting costs as much as several anchors. A sparse round has few.
        let rare = self.chance.rare_key();
        let by_chance = if (3 * rare..=Minimizers::MAX_WINDOW).contains(&threshold) {
            self.chance.rarer_key()
        } else {
            rare.min(threshold * 3 / 4)
        };
        selective.max(by_chance).max(1)
    }

    /// Whether the letters carry nearly as much information as their bits can, as those of genomes do.
    pub(crate) fn looks_random(&self) -> bool {
        self.chance.bits_per_letter >= RANDOM_SHARE * f64::from(self.text.letters().width())
    }

    /// The cheapest sampling whose threshold is at most `threshold`, with keys of about `key_len` or more.
    ///
    /// # Panics
    /// Unless `key_len` is in `1..=threshold`.
    pub fn cheapest(&self, threshold: usize, key_len: usize) -> (Sampling, f64) {
        assert!((1..=threshold).contains(&key_len));
        let samplings = [
            Some(self.minimizers(threshold, key_len)),
            self.folded(threshold, key_len),
            self.coarse(threshold, key_len),
            self.cover(threshold, key_len),
        ];
        let costed = samplings.into_iter().flatten().map(|it| (self.of(&it), it));
        let cheapest = costed.min_by(|a, b| a.0.total_cmp(&b.0));
        cheapest.map(|(cost, sampling)| (sampling, cost)).expect("minimizers always apply")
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
            let anchors =
                |side: usize| self.scope.sides()[side].len() as f64 / sampling.spacing(side);
            let cost = |side: usize| {
                let spacing = sampling.spacing(side);
                let misses = (spacing * f64::from(self.text.letters().width())
                    / CACHE_LINE_BITS as f64)
                    .min(1.0);
                let each = match self.scope.pairing {
                    _ if self.sieves(sampling, side) => SIEVED_ANCHOR_COST,
                    Pairing::Across if (anchors(side), side) < (anchors(1 - side), 1 - side) => {
                        STORED_ANCHOR_COST
                    }
                    Pairing::Across => 2.0 * ANCHOR_COST - STORED_ANCHOR_COST,
                    _ => ANCHOR_COST,
                };
                anchors(side) * (each + misses * CACHE_MISS_COST)
            };
            return cost(0) + cost(1) + self.of_further_passes(sampling, 0.0);
        }
        let is_coarse = matches!(sampling.sampler, Sampler::Minimizers(scan) if scan.is_coarse());
        let scan = self.scan * if is_coarse { self.coarse_share() } else { 1.0 };
        self.text.len() as f64 * (scan + ANCHOR_COST / sampling.spacing(0))
            + self.of_further_passes(sampling, scan)
    }

    /// Whether one side is so short that the anchors of the other pass a sieve of its keys.
    pub fn is_sieved(&self, sampling: &Sampling) -> bool {
        self.sieves(sampling, 0) || self.sieves(sampling, 1)
    }

    fn sieves(&self, sampling: &Sampling, side: usize) -> bool {
        let lengths = [1 - side, side].map(|side| self.scope.sides()[side].len());
        self.scope.pairing == Pairing::Across && sampling.sieves(1 - side, lengths)
    }

    /// What it adds if the smaller side's anchors do not fit in memory at once. A limit has no say, so
    /// that it cannot change which of several equal matches is found.
    fn of_further_passes(&self, sampling: &Sampling, scan: f64) -> f64 {
        let [a, b] =
            [0, 1].map(|side| self.scope.sides()[side].len() as f64 / sampling.spacing(side));
        let join = Join::new(self.text.len()).memory(default_for_join(self.text.len()));
        let further = (join.passes_for(a.min(b) as usize) - 1) as f64;
        let letters = self.text.len() as f64;
        if further > 0.0 && sampling.dense_cover().is_some() {
            (1.0 + further) * self.scan * letters
        } else {
            further * (scan * letters + REPEATED_ANCHOR_COST * (a + b))
        }
    }

    /// The anchors of two sides, and the pairs of them that share `key_len` letters by chance.
    pub fn meetings(&self, sampling: &Sampling, key_len: usize) -> ([f64; 2], f64) {
        let lengths = [0, 1].map(|side| self.scope.sides()[side].len().max(1) as f64);
        let equal = (-self.chance.bits_per_letter * key_len as f64).exp2();
        // Of all equal keys, a sampling catches one pair in about its window.
        let pairs = lengths[0] * lengths[1] * equal / sampling.window() as f64;
        ([0, 1].map(|side| lengths[side] / sampling.spacing(side)), pairs)
    }

    /// An allowance that just covers the sparsest scan, below which none goes; or a cover of the same
    /// window, which is cheaper if one string is much the shorter.
    pub(crate) fn of_sparsest_scan(&self) -> f64 {
        self.of_scan(Minimizers::MAX_WINDOW, 1.0)
    }

    /// The same for a round that comes across short answers far more often, for little more.
    pub(crate) fn of_denser_scan(&self) -> f64 {
        self.of_scan(DENSER_WINDOW, DENSER_COVER)
    }

    /// About the threshold of that round.
    pub(crate) fn denser_threshold(&self) -> usize {
        DENSER_WINDOW + self.chance.rare_key()
    }

    fn of_scan(&self, window: usize, cover_factor: f64) -> f64 {
        let cost = |sampling: Option<Sampling>| {
            sampling.map_or(f64::MAX, |sampling| self.of_all_letters(&sampling))
        };
        let scan = cost(Some(self.minimizers(window, 1))).min(cost(self.coarse(window, 1)));
        1.1 * scan.min(cover_factor * cost(self.cover(Minimizers::MAX_WINDOW, 1)))
    }

    /// What a coarse scan costs, as a share of an exact one. Bases and bytes have kernels of their own.
    fn coarse_share(&self) -> f64 {
        match self.text.letters().width() {
            2 | 8 => 0.4,
            ..8 => 0.75,
            _ => 1.0,
        }
    }

    /// A gram must tell a window's positions apart. Up to 32 bits of it cost a single pass.
    fn gram(&self, key_len: usize) -> usize {
        (32 / self.text.letters().width() as usize)
            .max(self.chance.letters_for(GRAM_BITS))
            .min(key_len)
    }

    /// Plain minimizers for fragments of `threshold` letters.
    pub fn minimizers(&self, threshold: usize, key_len: usize) -> Sampling {
        let window = Minimizers::MAX_WINDOW.min(threshold + 1 - key_len);
        Sampling {
            sampler: Sampler::Minimizers(Minimizers::new(self.gram(key_len), window)),
            key_len,
        }
    }

    fn coarse(&self, threshold: usize, key_len: usize) -> Option<Sampling> {
        // Its windows come in steps. A key that is longer than chance asks for gives up an eighth to reach one.
        let shortest = (key_len - key_len / 8).max(self.chance.rarer_key()).min(key_len);
        let widest = Minimizers::MAX_WINDOW.min(threshold + 1 - shortest);
        let window = Minimizers::coarse(1, 1, widest)?.window();
        let key_len = key_len.min(threshold + 1 - window);
        let minimizers = Minimizers::coarse(self.gram(key_len), key_len, window)?;
        (self.coarse_share() < 1.0)
            .then_some(Sampling { sampler: Sampler::Minimizers(minimizers), key_len })
    }

    /// Their keys take over half of the threshold, so they win only where keys need that anyway. That gains a
    /// third on English with `-k 3`, and with `-l 30 --spans`.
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
