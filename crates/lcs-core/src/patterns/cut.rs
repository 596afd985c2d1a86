//! How a pattern is cut into parts, and the keys of those.

use super::bases::Bases;

// Costs in nanoseconds of one core.
/// Entering a key, and meeting it at a place of the text.
const KEY_COST: f64 = 40.0;
const MEETING_COST: f64 = 8.0;
/// More mismatches than this make too many variants of any key that is worth having.
pub(super) const MAX_RADIUS: usize = 4;
/// Each length of key takes a pass over the text, so few are in use.
const KEY_LENS: [usize; 18] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 14, 16, 24, 32, 64];

#[derive(Clone, Copy, Debug)]
pub(super) struct Cut {
    pub(super) parts: usize,
    /// The distance between the parts, which each start with a key.
    pub(super) pitch: usize,
    /// With no key, a pattern is tried everywhere.
    pub(super) key_len: usize,
    /// The mismatches that the keys may have in all. With one more in each, there would be too many.
    spare: usize,
}

impl Cut {
    /// For a pattern of `len` letters, with keys of at most `most`.
    fn new(len: usize, k: usize, parts: usize, most: usize) -> Self {
        let most = most.min(len / parts);
        match KEY_LENS.into_iter().rfind(|&key_len| key_len <= most).unwrap_or(0) {
            0 => Self { parts: 1, pitch: 0, key_len: 0, spare: 0 },
            key_len => Self { parts, pitch: len / parts, key_len, spare: k + 1 - parts },
        }
    }

    /// One whose keys have no variants.
    pub(super) fn exact(len: usize, k: usize) -> Self {
        Self::new(len, k, k + 1, usize::MAX)
    }

    /// The cheapest for these `bases` against a text of so many `letters`, with `most_keys` if that can be done.
    pub(super) fn cheapest(bases: &[Bases], k: usize, letters: f64, most_keys: f64) -> Self {
        let parts = (0..=MAX_RADIUS).map(|radius| (k + 1).div_ceil(radius + 1));
        let cuts = itertools::iproduct!(parts, [32, 16, 12, 8, 4, 0]);
        let priced = cuts.map(|(parts, most)| Self::new(bases.len(), k, parts, most)).map(|cut| {
            let keys: f64 = (0..cut.parts).map(|part| cut.count_keys(bases, part)).sum();
            let cost =
                keys * (KEY_COST + MEETING_COST * letters * 0.25f64.powi(cut.key_len as i32));
            (keys > most_keys.max(cut.parts as f64), cost, cut)
        });
        priced.min_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1))).expect("there are cuts").2
    }

    /// The mismatches that a part's key may have.
    #[inline]
    pub(super) fn radius(self, part: usize) -> usize {
        (self.spare + self.parts - 1 - part) / self.parts
    }

    /// The first part whose key has no more of the `mismatches` than it may. It is the one that reports the place.
    pub(super) fn first_part(self, mut mismatches: &[usize]) -> Option<usize> {
        (0..self.parts).find(|&part| {
            mismatches = &mismatches[mismatches.partition_point(|&at| at < part * self.pitch)..];
            let too_many = mismatches.get(self.radius(part));
            too_many.is_none_or(|&at| at >= part * self.pitch + self.key_len)
        })
    }

    fn count_keys(self, bases: &[Bases], part: usize) -> f64 {
        // By their numbers of mismatches.
        let mut counts = [0.0; MAX_RADIUS + 1];
        counts[0] = 1.0;
        for letter in &bases[part * self.pitch..][..self.key_len] {
            let (fitting, mut fewer) = (f64::from(letter.count()), 0.0);
            for count in &mut counts {
                (*count, fewer) = (fitting * *count + (4.0 - fitting) * fewer, *count);
            }
        }
        counts[..=self.radius(part)].iter().sum()
    }
}

/// Calls `each` for every string that fits `bases` but for `radius` mismatches, as the low bits below `above`.
pub(super) fn for_each_key(bases: &[Bases], radius: usize, above: u64, each: &mut impl FnMut(u64)) {
    let Some((last, rest)) = bases.split_last() else { return each(above) };
    for base in 0..4 {
        if let Some(radius) = radius.checked_sub(usize::from(!last.has(base))) {
            for_each_key(rest, radius, above << 2 | u64::from(base), each);
        }
    }
}
