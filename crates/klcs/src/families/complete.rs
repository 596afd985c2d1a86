//! k-complete families, by heavy paths.
//!
//! Take two strings, and the heavy path on which they part in the trie. Give each string below the
//! top of that path a copy in which the letter where it leaves the path is replaced by the path's.
//! Among the originals and the copies, the two now agree beyond their first mismatch. After `k` such
//! steps, some set holds two versions that agree as far as `k` mismatches allow. A string lies below
//! the tops of only O(log n) heavy paths, which bounds the copies.

use lce_index::SortedStrings;
use lcs_engine::Stop;
use packed_text::workers::Workers;
use pair_lcp::CompactTrie;

use super::modified::{Modified, ModifiedSet, Sources};

/// One set of the family, with its order.
pub(super) struct Set {
    pub(super) strings: Vec<Modified>,
    pub(super) sorted: SortedStrings,
}

impl Set {
    pub(super) fn at_rank(&self, rank: usize) -> &Modified {
        &self.strings[self.sorted.order()[rank] as usize]
    }
}

pub(super) struct Family<'a> {
    pub(super) sources: Sources<'a>,
    /// Sources from this number on belong to the second side. Sets with only one side are left out.
    pub(super) second_side: u32,
}

impl Family<'_> {
    /// Visits the sets of the `k`-complete family of `strings` one by one, in linear space.
    pub(super) fn for_each_set(
        &self,
        strings: Vec<Modified>,
        k: usize,
        visit: &mut dyn FnMut(Set) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let sorted = SortedStrings::of(
            &ModifiedSet { sources: self.sources, strings: &strings },
            Workers::Inline,
        );
        let set = Set { strings, sorted };
        if k == 0 {
            return visit(set);
        }
        let trie = CompactTrie::new(&set.sorted);
        let nodes = trie.nodes();
        // Children follow their parents, so this order finishes each node before it is used.
        // The heavy child, and the rank of the leaf that ends the node's heavy path:
        let mut heavy: Vec<(Option<usize>, usize)> =
            nodes.iter().map(|node| (None, node.ranks.start)).collect();
        for (index, node) in nodes.iter().enumerate().skip(1).rev() {
            if heavy[node.parent].0.is_none_or(|other| nodes[other].ranks.len() <= node.ranks.len())
            {
                heavy[node.parent] = (Some(index), heavy[index].1);
            }
        }
        let mut seconds_before = vec![0];
        for rank in 0..set.strings.len() {
            seconds_before.push(
                seconds_before[rank] + usize::from(set.at_rank(rank).source >= self.second_side),
            );
        }

        for (index, node) in nodes.iter().enumerate() {
            let seconds = seconds_before[node.ranks.end] - seconds_before[node.ranks.start];
            let is_top = index == 0 || heavy[node.parent].0 != Some(index);
            if is_top && (1..node.ranks.len()).contains(&seconds) {
                self.for_each_set(
                    self.with_copies(&set, node.ranks.clone(), heavy[index].1),
                    k - 1,
                    visit,
                )?;
            }
        }
        Ok(())
    }

    /// The strings at `ranks`, and their copies that follow the one at `leaf` a letter further.
    fn with_copies(&self, set: &Set, ranks: std::ops::Range<usize>, leaf: usize) -> Vec<Modified> {
        let lcps = set.sorted.lcps();
        let running_least = |least: &mut usize, (rank, lcp): (usize, usize)| {
            *least = lcp.min(*least);
            Some((rank, *least))
        };
        let before = (ranks.start..leaf)
            .rev()
            .map(|rank| (rank, lcps[rank + 1]))
            .scan(usize::MAX, running_least);
        let after =
            (leaf + 1..ranks.end).map(|rank| (rank, lcps[rank])).scan(usize::MAX, running_least);

        let mut strings: Vec<Modified> = ranks.map(|rank| set.at_rank(rank).clone()).collect();
        for (rank, parting) in before.chain(after) {
            let string = set.at_rank(rank);
            // Mismatches are mended from left to right, so an earlier change is of use to no pair.
            if parting < self.sources.len(string)
                && string.changes.last().is_none_or(|last| last.0 < parting)
            {
                let mut copy = string.clone();
                copy.changes.push((parting, self.sources.letter(set.at_rank(leaf), parting)));
                strings.push(copy);
            }
        }
        // A copy may be there already from the step before.
        strings.sort_unstable_by(|a, b| (a.source, &a.changes).cmp(&(b.source, &b.changes)));
        strings.dedup();
        strings
    }
}
