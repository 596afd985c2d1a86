//! The shape of the tree, worked out only for the nodes that are visited.
//!
//! A node is a range of ranks of first strings. Its label is what they all share, and it is cut
//! between two children of that label in the trie, as near to its middle as can be. Labels count
//! without padding: a string that ends there is just one more child.

use std::ops::Range;

use super::vector::Lane;
use crate::Families;

/// Values are looked at in chunks that the compiler turns into vectors.
const CHUNK: usize = 32;

pub(super) struct Skeleton<L> {
    /// For each rank, what its first string shares with the one before.
    lcps: Vec<L>,
    /// The same where their families differ, and else zero.
    lcps_across: Vec<L>,
}

impl<L: Lane> Skeleton<L> {
    pub(super) fn of(families: &Families) -> Self {
        let lcps = Vec::from_iter(families.first.lcps().iter().map(|&lcp| L::of(lcp as u64)));
        let origins =
            families.first.order().iter().map(|&member| families.origins[member as usize]);
        let mut before = 0;
        let across = |(origin, &lcp): (u32, &L)| {
            if std::mem::replace(&mut before, origin) == origin { L::default() } else { lcp }
        };
        Self { lcps_across: origins.zip(&lcps).map(across).collect(), lcps }
    }

    /// The length of the label of a node, which has two ranks or more.
    pub(super) fn depth(&self, node: &Range<usize>) -> usize {
        least(&self.lcps[node.start + 1..node.end]).widen()
    }

    /// The length of the longest label below `node` that two families share.
    pub(super) fn deepest(&self, node: &Range<usize>) -> usize {
        let lcps = self.lcps_across[node.start + 1..node.end].iter();
        lcps.fold(L::default(), |most, &lcp| most.max(lcp)).widen()
    }

    /// The first rank of the right child of a node with this `depth`.
    pub(super) fn border(&self, node: &Range<usize>, depth: usize) -> usize {
        let (middle, depth) =
            (node.start.midpoint(node.end).max(node.start + 1), L::of(depth as u64));
        let is_border = |&lcp: &L| lcp == depth;
        let mut before = self.lcps[node.start + 1..middle].rchunks(CHUNK);
        let mut after = self.lcps[middle..node.end].chunks(CHUNK);
        let nearest = (0..node.len()).step_by(CHUNK).find_map(|distance| {
            let [before, after] = [before.next(), after.next()]
                .map(|chunk| chunk.filter(|chunk| least(chunk) == depth).unwrap_or_default());
            let before =
                before.iter().rev().position(is_border).map(|at| middle - distance - at - 1);
            let after = after.iter().position(is_border).map(|at| middle + distance + at);
            after.into_iter().chain(before).min_by_key(|rank| rank.abs_diff(middle))
        });
        nearest.expect("two neighbours share just the label")
    }
}

#[inline(always)]
fn least<L: Lane>(lcps: &[L]) -> L {
    lcps.iter().fold(L::of(u64::MAX), |least, &lcp| least.min(lcp))
}
