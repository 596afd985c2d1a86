//! Deriving a sorted set from the one before it.
//!
//! Modified strings are never compared from their start. Each follows the pivot to some depth, and
//! is plain text from there. So their order is that of the places where they leave the pivot, and
//! then that of fragments, whose first words are sorted by radix. The originals are in order already.
//! That takes linear time, except for the fragments that tie on their first word.
//!
//! ```text
//!   pivot     b b b b
//!   less      b[a c]          leaves first, and so comes first
//!             b b b[a]
//!   greater   b b[c a]
//!             b b[c b]
//!             b[c a a]        leaves first, and so comes last
//! ```

use itertools::Itertools;
use lce_index::{Fragment, radix_sort};
use lcs_runtime::workers::Workers;

use super::modified::{Modified, Sources};
use super::pivot::{Parting, Pivot};

/// A string, with what decides its place.
#[derive(Clone, Copy)]
struct Placed {
    /// The letters from where it leaves the pivot, and how many of them there are.
    key: u64,
    key_len: u8,
    depth: u32,
    is_greater: bool,
    source: u32,
    changes_end: u32,
    is_copy: bool,
}

impl Placed {
    /// Orders the places at which strings leave the pivot, none of them deeper than `deepest`.
    #[inline]
    fn branch(&self, deepest: u32) -> u64 {
        let depth = u64::from(self.depth);
        if self.is_greater { 2 * u64::from(deepest) + 1 - depth } else { depth }
    }

    #[inline]
    fn order(&self) -> (u64, u64, u8) {
        (self.branch(u32::MAX), self.key, self.key_len)
    }
}

impl Sources<'_> {
    /// Sorts strings that have no changes.
    pub(super) fn sorted(&self, strings: &[Modified]) -> Vec<Modified> {
        let at_start = Parting { depth: 0, is_greater: false };
        let mut placed =
            Vec::from_iter(self.prefetching(strings).map(|&string| self.place(string, at_start)));
        self.sort(&mut placed);
        self.with_lcps(placed.iter().copied(), placed.len())
    }

    /// The strings of `set`, each with a copy that follows `pivot` past the place where it leaves it.
    /// Mismatches are mended from left to right, so a string with a later change is left out.
    pub(super) fn with_copies(
        &self,
        set: &[Modified],
        partings: &[Parting],
        pivot: &Pivot,
    ) -> Vec<Modified> {
        let strings = || {
            self.prefetching(set)
                .zip(partings)
                .filter(|(string, parting)| string.changes_end <= parting.depth)
        };
        let copy = |(&string, &parting): (&Modified, &Parting)| {
            let copy = Modified { is_copy: true, ..string };
            if parting.depth == self.len(string.source) {
                return self.place(copy, parting);
            }
            let changes_end = parting.depth + 1;
            self.place(
                Modified { changes_end, ..copy },
                pivot.parting(self, string.source, changes_end),
            )
        };
        let mut copies = Vec::with_capacity(set.len());
        copies.extend(strings().map(copy));
        self.sort(&mut copies);
        let originals = strings()
            .map(|(&string, &parting)| self.place(Modified { is_copy: false, ..string }, parting));
        let merged = originals.merge_by(copies.iter().copied(), |a, b| !self.is_after(a, b));
        self.with_lcps(merged, 2 * copies.len())
    }

    #[inline]
    fn place(&self, string: Modified, Parting { depth, is_greater }: Parting) -> Placed {
        let (Modified { source, changes_end, is_copy, .. }, rest) =
            (string, self.suffix_until_hole(string.source, depth));
        let key_len = rest.len.min(self.ruler.text.letters().per_word()) as u8;
        Placed { key: self.key(rest), key_len, depth, is_greater, source, changes_end, is_copy }
    }

    fn rest(&self, string: &Placed) -> Fragment {
        self.suffix_until_hole(string.source, string.depth)
    }

    /// Whether their keys cannot tell them apart.
    #[inline]
    fn tie(&self, a: &Placed, b: &Placed) -> bool {
        a.key == b.key
            && a.order() == b.order()
            && usize::from(a.key_len) == self.ruler.text.letters().per_word()
    }

    #[inline]
    fn is_after(&self, a: &Placed, b: &Placed) -> bool {
        if self.tie(a, b) {
            self.compare(self.rest(a), self.rest(b)).1
        } else {
            a.order() > b.order()
        }
    }

    fn sort(&self, strings: &mut [Placed]) {
        let (scratch, deepest) =
            (&mut Vec::new(), strings.iter().map(|string| string.depth).max().unwrap_or(0));
        radix_sort(strings, scratch, |string| string.branch(deepest));
        for branch in strings.chunk_by_mut(|a, b| a.branch(deepest) == b.branch(deepest)) {
            radix_sort(branch, scratch, |string| string.key);
            for equal in branch.chunk_by_mut(|a, b| a.key == b.key).filter(|equal| equal.len() > 1)
            {
                radix_sort(equal, scratch, |string| string.key_len.into());
                let tied = equal.iter().rev().take_while(|string| self.tie(string, string)).count();
                let start = equal.len() - tied;
                self.sort_ties(&mut equal[start..], scratch);
            }
        }
    }

    fn sort_ties(&self, strings: &mut [Placed], scratch: &mut Vec<Placed>) {
        if strings.len() > 1 {
            let rests = Vec::from_iter(strings.iter().map(|string| self.rest(string)));
            let sorted = self.ruler.extender.sort(self.direction, &rests, Workers::Inline);
            scratch.clear();
            scratch.extend(sorted.order().iter().map(|&index| strings[index as usize]));
            strings.copy_from_slice(scratch);
        }
    }

    #[inline]
    fn with_lcps(&self, sorted: impl Iterator<Item = Placed>, len: usize) -> Vec<Modified> {
        let (mut set, mut before) = (Vec::with_capacity(len), None);
        set.extend(sorted.map(|string| {
            let lcp = before.replace(string).map_or(0, |before| self.lcp(&before, &string));
            Modified {
                source: string.source,
                changes_end: string.changes_end,
                lcp,
                is_copy: string.is_copy,
            }
        }));
        set
    }

    #[inline]
    fn lcp(&self, a: &Placed, b: &Placed) -> u32 {
        if (a.depth, a.is_greater) != (b.depth, b.is_greater) {
            a.depth.min(b.depth)
        } else if self.tie(a, b) {
            a.depth + self.compare(self.rest(a), self.rest(b)).0 as u32
        } else {
            let equal = (a.key ^ b.key).leading_zeros() / self.ruler.text.letters().width();
            a.depth + equal.min(a.key_len.min(b.key_len).into())
        }
    }
}
