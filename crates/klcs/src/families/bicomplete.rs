//! From bicomplete families to instances without mismatches.
//!
//! Each set of a complete family of the first strings is combined with each set of one of their
//! second strings. That is one batch, of linear size, and only one is held at a time. Two modified
//! pairs in it may be compared only if their changes add up to few enough mismatches, where a change
//! that both have counts once. So the batch is grouped by shared changes, and each group is split
//! by how many further changes each side may have.

use std::collections::BTreeMap;

use lce_index::{RangeMin, SortedStrings};
use lcs_engine::{Meter, Stop};
use pair_lcp::{Families, Solver};

use super::complete::{Family, Set};
use super::modified::{Changes, Modified};

/// The best value so far, and the sources that reach it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Best {
    /// Only this much or more is of interest.
    pub(super) wanted: usize,
    pub(super) found: Option<(usize, [u32; 2])>,
}

pub(super) struct Bicomplete<'a> {
    pub(super) families: [Family<'a>; 2],
    pub(super) mismatches: [usize; 2],
    pub(super) solver: Solver,
    pub(super) meter: &'a Meter,
}

/// A set, and for each of its ranks the most that it shares with a string of the other side.
struct Indexed {
    set: Set,
    lcps: RangeMin,
    best_partners: Vec<usize>,
    /// The ranks, by source.
    by_source: Vec<(u32, u32)>,
}

/// A modified pair: its source, and the ranks of its two strings in their sets.
#[derive(Clone, Copy)]
struct Entry {
    source: u32,
    ranks: [u32; 2],
}

impl Bicomplete<'_> {
    pub(super) fn solve(&self, best: &mut Best) -> Result<(), Stop> {
        let unchanged = |source| Modified { source, changes: Changes::new() };
        let [firsts, seconds] = &self.families;
        let all = (0..firsts.sources.fragments.len() as u32).map(unchanged).collect();
        firsts.for_each_set(all, self.mismatches[0], &mut |first| {
            let first = self.index(first);
            let sources =
                first.by_source.chunk_by(|a, b| a.0 == b.0).map(|copies| unchanged(copies[0].0));
            seconds.for_each_set(sources.collect(), self.mismatches[1], &mut |second| {
                self.solve_batch([&first, &self.index(second)], best);
                self.meter.advance(0)
            })
        })
    }

    fn side(&self, source: u32) -> u32 {
        u32::from(source >= self.families[0].second_side)
    }

    fn index(&self, set: Set) -> Indexed {
        let sources = Vec::from_iter((0..set.strings.len()).map(|rank| set.at_rank(rank).source));
        let mut best_partners = Vec::new();
        pair_lcp::longest_with_other_origin(
            sources.iter().zip(set.sorted.lcps()).map(|(&source, &lcp)| (self.side(source), lcp)),
            &mut best_partners,
        );
        // Strings are listed by source, so their ranks are too.
        let by_source =
            set.strings.iter().map(|string| string.source).zip(set.sorted.ranks()).collect();
        Indexed { lcps: RangeMin::new(set.sorted.lcps().to_vec()), best_partners, by_source, set }
    }

    fn solve_batch(&self, sets: [&Indexed; 2], best: &mut Best) {
        let changes = |entry: Entry, string: usize| {
            &sets[string].set.at_rank(entry.ranks[string] as usize).changes
        };
        let mut groups: BTreeMap<[Changes; 2], Vec<Entry>> = BTreeMap::new();
        for &(source, second) in &sets[1].by_source {
            let copies =
                &sets[0].by_source[sets[0].by_source.partition_point(|copy| copy.0 < source)..];
            for &(_, first) in copies.iter().take_while(|copy| copy.0 == source) {
                // A pair whose two best partners, taken together, fall short is of no use.
                if sets[0].best_partners[first as usize] + sets[1].best_partners[second as usize]
                    >= best.wanted
                {
                    let entry = Entry { source, ranks: [first, second] };
                    for shared_first in subsets(changes(entry, 0)) {
                        for shared_second in subsets(changes(entry, 1)) {
                            groups
                                .entry([shared_first.clone(), shared_second])
                                .or_default()
                                .push(entry);
                        }
                    }
                }
            }
        }

        let [k1, k2] = self.mismatches;
        for (shared, group) in groups.iter().filter(|(_, group)| self.has_both_sides(group)) {
            for limits in
                (shared[0].len()..=k1).flat_map(|d1| (shared[1].len()..=k2).map(move |d2| [d1, d2]))
            {
                // The first side may have `limits` changes, and the second side those that are left.
                let fits = |entry: &Entry| {
                    (0..2).all(|string| {
                        let left = self.mismatches[string] + shared[string].len() - limits[string];
                        changes(*entry, string).len()
                            <= if self.side(entry.source) == 0 { limits[string] } else { left }
                    })
                };
                self.solve_instance(
                    sets,
                    &group.iter().copied().filter(fits).collect::<Vec<_>>(),
                    best,
                );
            }
        }
    }

    /// Entries are in order of source.
    fn has_both_sides(&self, entries: &[Entry]) -> bool {
        matches!(entries, [first, .., last] if self.side(first.source) != self.side(last.source))
    }

    fn solve_instance(&self, sets: [&Indexed; 2], entries: &[Entry], best: &mut Best) {
        if !self.has_both_sides(entries) {
            return;
        }
        let [first, second]: [SortedStrings; 2] = [0, 1].map(|string| {
            let ranks = Vec::from_iter(entries.iter().map(|entry| entry.ranks[string]));
            sets[string].set.sorted.select(&ranks, &sets[string].lcps)
        });
        let families = Families::new(
            entries.iter().map(|entry| self.side(entry.source)).collect(),
            first,
            second,
        );
        if let Some(optimum) = families.solve(self.solver, best.wanted) {
            let members = families.members(&optimum.witnesses[0]);
            let sources = [0, 1].map(|side| entries[members[side]].source);
            *best = Best { wanted: optimum.value + 1, found: Some((optimum.value, sources)) };
        }
    }
}

fn subsets(changes: &Changes) -> impl Iterator<Item = Changes> {
    (0..1usize << changes.len()).map(|chosen| {
        changes
            .iter()
            .enumerate()
            .filter(|(index, _)| chosen >> index & 1 == 1)
            .map(|(_, &change)| change)
            .collect()
    })
}
