//! A growing set of small integers with predecessor and successor, in about one bit per value.

/// A tree of 64-bit words, in which each bit says whether a word of the level below is not empty.
/// An operation takes O(log64 universe) steps: at most six below 2^36.
#[derive(Clone, Debug)]
pub(crate) struct PredecessorSet {
    levels: Vec<Vec<u64>>,
}

impl PredecessorSet {
    /// An empty set of values below `universe`.
    pub(crate) fn new(universe: usize) -> Self {
        let sizes = std::iter::successors(Some(universe.div_ceil(64)), |&words| {
            (words > 1).then(|| words.div_ceil(64))
        });
        Self { levels: sizes.map(|words| vec![0; words]).collect() }
    }

    pub(crate) fn insert(&mut self, mut value: usize) {
        for level in &mut self.levels {
            level[value / 64] |= 1 << (value % 64);
            value /= 64;
        }
    }

    /// The greatest member that is at most `value`.
    pub(crate) fn at_or_before(&self, value: usize) -> Option<usize> {
        self.nearest(value, |bit| !(u64::MAX << bit), |word| word.ilog2())
    }

    /// The least member that is at least `value`.
    pub(crate) fn at_or_after(&self, value: usize) -> Option<usize> {
        self.nearest(value, |bit| u64::MAX << bit << 1, u64::trailing_zeros)
    }

    /// Climbs until a word has a bit `beyond` the path, then descends by the `closest` bits.
    #[inline]
    fn nearest(
        &self,
        mut value: usize,
        beyond: impl Fn(usize) -> u64,
        closest: impl Fn(u64) -> u32,
    ) -> Option<usize> {
        if self.levels[0][value / 64] >> (value % 64) & 1 == 1 {
            return Some(value);
        }
        for (height, level) in self.levels.iter().enumerate() {
            let word = level[value / 64] & beyond(value % 64);
            value /= 64;
            if word != 0 {
                let descend = |index: usize, word: u64| 64 * index + closest(word) as usize;
                let below = self.levels[..height].iter().rev();
                return Some(
                    below.fold(descend(value, word), |index, level| descend(index, level[index])),
                );
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use proptest::collection::vec;

    use super::PredecessorSet;

    #[test]
    fn neighbours_agree_with_an_ordered_set() {
        testkit::check(
            100,
            (1..300_000usize, vec(0..1usize << 20, 0..200)),
            |(universe, values)| {
                let (mut set, mut plain) = (PredecessorSet::new(universe), BTreeSet::new());
                for value in values.into_iter().flat_map(|value| [value, value + 1, value]) {
                    let value = value % universe;
                    assert_eq!(set.at_or_before(value), plain.range(..=value).next_back().copied());
                    assert_eq!(set.at_or_after(value), plain.range(value..).next().copied());
                    set.insert(value);
                    plain.insert(value);
                }
            },
        );
    }
}
