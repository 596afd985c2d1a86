//! The branchings of a trie, from its strings in sorted order.

use std::ops::Range;

use hashbrown::HashMap;

/// Each with its depth, and the ranks of the strings below it. Children come before their parents. Each of `lcps`
/// is what a string shares with the one before.
pub(super) fn branchings(lcps: &[usize]) -> Vec<(usize, Range<usize>)> {
    let (mut open, mut closed) = (Vec::<(usize, usize)>::new(), Vec::new());
    for end in 1..=lcps.len() {
        let (shared, mut first) = (lcps.get(end).copied(), end - 1);
        while let Some((depth, start)) = open.pop_if(|(depth, _)| Some(*depth) > shared) {
            closed.push((depth, start..end));
            first = start;
        }
        let is_deeper = |&depth: &usize| open.last().is_none_or(|last| last.0 < depth);
        open.extend(shared.filter(is_deeper).map(|depth| (depth, first)));
    }
    closed
}

/// Those that have strings of `quorum` different `origins` below them, while none of their children has.
pub(super) fn deepest_quorums(
    lcps: &[usize],
    origins: &[usize],
    quorum: usize,
) -> Vec<(usize, Range<usize>)> {
    // For each rank, a range that ends with it has a quorum if it starts before this.
    let (mut counts, mut first) = (HashMap::<usize, usize>::new(), 0);
    let bounds = Vec::from_iter(origins.iter().map(|&origin| {
        *counts.entry(origin).or_default() += 1;
        while counts.len() >= quorum {
            counts
                .entry(origins[first])
                .and_replace_entry_with(|_, count| (count > 1).then(|| count - 1));
            first += 1;
        }
        first
    }));
    let (mut nodes, mut taken) = (branchings(lcps), 0);
    nodes.retain(|(_, ranks)| {
        let is_deepest = (taken..bounds[ranks.end - 1]).contains(&ranks.start);
        taken = if is_deepest { ranks.end } else { taken };
        is_deepest
    });
    nodes
}
