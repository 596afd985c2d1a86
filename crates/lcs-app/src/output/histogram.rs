//! How many queries have a longest match of each length or, if they are sought whole, each number of places.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use hashbrown::HashMap;

/// Bins get wider until there are no more than this, and no more than twice the records.
const MAX_BINS: usize = 14;

#[derive(Debug, Default)]
pub(super) struct Histogram {
    records: BTreeMap<u64, u64>,
    pub(super) is_of_places: bool,
}

pub(super) struct Bin {
    lengths: RangeInclusive<u64>,
    pub(super) count: u64,
}

impl Histogram {
    pub(super) fn new(is_of_places: bool) -> Self {
        Self { is_of_places, ..Self::default() }
    }

    /// What its bins go by.
    pub(super) fn measure(&self) -> &'static str {
        if self.is_of_places { "places" } else { "length" }
    }

    pub(super) fn extend(&mut self, lengths: impl Iterator<Item = u64>) {
        // Many records share a length, so the tree is searched once for each length and not for each record.
        let mut counts = HashMap::<u64, u64>::new();
        lengths.for_each(|length| *counts.entry(length).or_default() += 1);
        counts
            .into_iter()
            .for_each(|(length, count)| *self.records.entry(length).or_default() += count);
    }

    pub(super) fn count(&self, lengths: RangeInclusive<u64>) -> u64 {
        self.records.range(lengths).map(|(_, count)| count).sum()
    }

    pub(super) fn longest(&self) -> u64 {
        self.records.last_key_value().map_or(0, |(&length, _)| length)
    }

    /// Of the records that have a match; the lower, if there are two.
    pub(super) fn median(&self) -> u64 {
        let mut before = self.count(1..=u64::MAX).saturating_sub(1) / 2;
        let is_reached = |&(_, &count): &(_, &u64)| {
            before.checked_sub(count).map(|rest| before = rest).is_none()
        };
        self.records.range(1..).find(is_reached).map_or(0, |(&length, _)| length)
    }

    /// Most matches are due to chance and of much the same length, and the few that matter may have any.
    /// So bins widen with their lengths. Records with no match have a bin of their own.
    pub(super) fn bins(&self) -> Vec<Bin> {
        let (shortest, longest) =
            (self.records.range(1..).next().map_or(1, |(&length, _)| length), self.longest());
        // A bin has the lengths that agree in their first bits.
        let with_bits = |bits: u32| {
            let bin_of = move |length: u64| {
                let spread = (1 << (length.ilog2() + 1).saturating_sub(bits)) - 1;
                (length & !spread).max(shortest)..=(length | spread).min(longest)
            };
            let next = move |last: &RangeInclusive<u64>| {
                (*last.end() < longest).then(|| bin_of(last.end() + 1))
            };
            std::iter::successors((longest > 0).then(|| bin_of(shortest)), next)
        };
        let most = MAX_BINS.min(2 * self.count(1..=u64::MAX) as usize);
        let bits = (1..u64::BITS).rfind(|&bits| with_bits(bits).nth(most).is_none()).unwrap_or(1);
        let lengths =
            self.records.contains_key(&0).then_some(0..=0).into_iter().chain(with_bits(bits));
        lengths.map(|lengths| Bin { count: self.count(lengths.clone()), lengths }).collect()
    }
}

impl Bin {
    pub(super) fn label(&self) -> String {
        match self.lengths.clone().into_inner() {
            (0, _) => "none".to_owned(),
            (only, last) if only == last => only.to_string(),
            (first, last) => format!("{first}-{last}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(lengths: &[u64]) -> (u64, String) {
        let mut histogram = Histogram::default();
        histogram.extend(lengths.iter().copied());
        let bins = histogram.bins().into_iter().map(|bin| format!("{}:{}", bin.label(), bin.count));
        (histogram.median(), Vec::from_iter(bins).join(" "))
    }

    #[test]
    fn bins_are_as_fine_as_the_spread_allows() {
        assert_eq!(shown(&[0]), (0, "none:1".to_owned()));
        assert_eq!(shown(&[0, 20, 20, 22, 22]), (20, "none:1 20:2 21:0 22:2".to_owned()));
        assert_eq!(
            shown(&[9, 15, 15, 127]),
            (15, "9-11:1 12-15:2 16-23:0 24-31:0 32-47:0 48-63:0 64-95:0 96-127:1".to_owned())
        );
    }
}
