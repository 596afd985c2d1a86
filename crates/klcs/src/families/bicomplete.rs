//! Bicomplete families: within each set of the *outer* strings, the family of the *inner* ones.
//!
//! A set of inner strings with no mismatch left is an instance without mismatches, and both of its
//! orders are known. Only one chain of sets is held at a time, each half as large as the one before
//! or with a mismatch less, so the space is linear.

use std::cell::OnceCell;

use lce_index::{RangeMin, radix_sort};
use lcs_engine::{Meter, Stop};

use super::batch::MergedInstance;
use super::best::Best;
use super::complete::{Consumer, for_each_set};
use super::direct::Direct;
use super::modified::{Modified, Sources, index_lcps, retain, select};
use super::pivot::Pivot;

/// Measuring a pair in the text takes this many times as long as dismissing it by a word.
const MEASURING_FACTOR: usize = 128;

#[derive(Clone, Copy, Debug)]
pub(super) struct Sizes {
    /// Sets with at most this many pairs are finished directly.
    pub(super) direct_pairs: usize,
    /// A batch is solved once it has this many members.
    pub(super) batch: usize,
}

/// The work done.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Work {
    /// The strings of all derived sets.
    pub(super) modified: usize,
    /// The members for the general solver, and for the wavelet solver.
    pub(super) solved: [usize; 2],
}

/// Improves `best`, whose first strings are the outer ones.
pub(super) fn solve(best: &mut Best<'_>, sizes: Sizes, meter: &Meter) -> Result<Work, Stop> {
    let ([outer, inner], count) = (best.strings, best.strings[0].pairs.len());
    let all = outer.sorted(&unchanged(0..count as u32));
    let mut search = Search {
        best,
        sizes,
        meter,
        inner_order: (outer.mismatches > 0).then(|| Order::of(&inner)),
        ranks: vec![0; count],
        partners: vec![0; count],
        batch: MergedInstance::default(),
        direct: Direct::default(),
        modified: 0,
    };
    for_each_set(&outer, &all, &Pivot::default(), outer.mismatches, &mut search)?;
    search.batch.solve(search.best);
    Ok(Work { modified: search.modified, solved: search.batch.solved })
}

fn unchanged(sources: impl Iterator<Item = u32>) -> Vec<Modified> {
    sources.map(|source| Modified { source, ..Modified::default() }).collect()
}

/// All strings without changes, sorted once for the many sets that have some of them.
struct Order {
    sorted: Vec<Modified>,
    lcps: RangeMin,
    ranks: Vec<u32>,
}

impl Order {
    fn of(sources: &Sources<'_>) -> Self {
        let sorted = sources.sorted(&unchanged(0..sources.pairs.len() as u32));
        let mut ranks = vec![0; sorted.len()];
        sorted.iter().zip(0..).for_each(|(string, rank)| ranks[string.source as usize] = rank);
        Self { lcps: index_lcps(&sorted), sorted, ranks }
    }

    fn sorted(&self, strings: &[Modified]) -> Vec<Modified> {
        let mut ranks =
            Vec::from_iter(strings.iter().map(|string| self.ranks[string.source as usize]));
        radix_sort(&mut ranks, &mut Vec::new(), |&rank| rank.into());
        select(&self.sorted, &self.lcps, &ranks)
    }
}

/// Takes the sets of the outer strings.
struct Search<'s, 'a> {
    best: &'s mut Best<'a>,
    sizes: Sizes,
    meter: &'s Meter,
    /// `None` if there is only one outer set.
    inner_order: Option<Order>,
    /// For each source of the current outer set: its rank there, and the most that it shares with
    /// one of the other family.
    ranks: Vec<u32>,
    partners: Vec<u32>,
    batch: MergedInstance,
    direct: Direct,
    modified: usize,
}

impl Consumer for Search<'_, '_> {
    fn settles(&mut self, set: &[Modified], _: &Pivot, k: usize) -> bool {
        let outer = self.best.strings[0];
        let is_small = k > 0 && outer.pairs_in(set) <= self.sizes.direct_pairs / MEASURING_FACTOR;
        if is_small {
            let family = |family| {
                set.iter()
                    .map(|string| string.source)
                    .filter(move |&source| outer.family(source) == family)
            };
            family(0)
                .for_each(|first| family(1).for_each(|second| self.best.offer([first, second])));
        }
        is_small
    }

    fn inspect(&mut self, strings: &mut Vec<Modified>, _: usize) -> Result<(), Stop> {
        self.modified += strings.len();
        self.meter.advance(0)
    }

    fn take(&mut self, set: &[Modified]) -> Result<(), Stop> {
        let ([outer, inner], mut partners) = (self.best.strings, Vec::new());
        outer.best_partners(set, &mut partners);
        for ((string, partner), rank) in set.iter().zip(partners).zip(0..) {
            self.ranks[string.source as usize] = rank;
            self.partners[string.source as usize] = partner as u32;
        }
        let mut within = Within { search: self, outer: set, outer_lcps: OnceCell::new() };
        let mut strings = unchanged(set.iter().map(|string| string.source));
        if within.settles(&strings, &Pivot::default(), inner.mismatches) {
            return Ok(());
        }
        let order = within.search.inner_order.as_ref();
        strings = order.map_or_else(|| inner.sorted(&strings), |order| order.sorted(&strings));
        within.inspect(&mut strings, inner.mismatches)?;
        for_each_set(&inner, &strings, &Pivot::default(), inner.mismatches, &mut within)
    }
}

/// Takes the sets of the inner strings within one outer set.
struct Within<'w, 's, 'a> {
    search: &'w mut Search<'s, 'a>,
    outer: &'w [Modified],
    outer_lcps: OnceCell<RangeMin>,
}

impl Within<'_, '_, '_> {
    /// A pair whose two best partners, taken together, fall short is of no use.
    fn drop_hopeless(&self, strings: &mut Vec<Modified>) {
        let (Search { best, partners, .. }, mut sums) = (&*self.search, Vec::new());
        best.strings[1].best_partners(strings, &mut sums);
        for (sum, string) in sums.iter_mut().zip(&*strings) {
            *sum += partners[string.source as usize] as usize;
        }
        let mut sums = sums.into_iter();
        retain(strings, |_| sums.next() >= Some(best.wanted));
    }
}

impl Consumer for Within<'_, '_, '_> {
    fn settles(&mut self, set: &[Modified], pivot: &Pivot, k: usize) -> bool {
        let Search { best, sizes, partners, direct, .. } = self.search;
        let inner = best.strings[1];
        let is_small = inner.pairs_in(set) <= sizes.direct_pairs;
        if is_small {
            direct.compare(&inner, (set, pivot), k, partners, best);
        }
        is_small
    }

    fn inspect(&mut self, strings: &mut Vec<Modified>, k: usize) -> Result<(), Stop> {
        self.search.inspect(strings, k)?;
        if k == 0 {
            self.drop_hopeless(strings);
        }
        Ok(())
    }

    fn take(&mut self, set: &[Modified]) -> Result<(), Stop> {
        let mut set = set.to_vec();
        self.drop_hopeless(&mut set);
        let Search { best, sizes, ranks, batch, .. } = self.search;
        if best.strings[1].pairs_in(&set) > 0 {
            let lcps = self.outer_lcps.get_or_init(|| index_lcps(self.outer));
            batch
                .add(&best.strings, &set, ranks, |earlier, later| lcps.min(earlier + 1..later + 1));
        }
        if batch.len() >= sizes.batch {
            batch.solve(best);
        }
        Ok(())
    }
}
