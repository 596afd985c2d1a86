//! The solver for short first strings: the paper's Algorithms 1, 2 and 3.
//!
//! List the members by their second strings, and build a wavelet tree of their first strings in the
//! shape of those strings' trie. Each node then sees the members that start with its label, still
//! sorted by second strings, so its best choice is a stretch of neighbours. All that a node needs is
//! the neighbours' common prefixes and origins, and its bits deal those to its children.

use packed_text::Letters;
use wavelet::{Skeleton, TrieNode, WaveletTree};

use crate::{CompactTrie, Families, Optimum, QuorumWindow};

pub(crate) fn solve(families: &Families, best: &mut Optimum) {
    let largest = families.second.lcps().iter().copied().fold(families.count, usize::max);
    let labelled = LabelledTree::new(families);
    match largest {
        ..0xFF => descend::<u8>(families, &labelled, best),
        0xFF..0xFFFF => descend::<u16>(families, &labelled, best),
        _ => descend::<usize>(families, &labelled, best),
    }
}

struct LabelledTree {
    tree: WaveletTree,
    /// For each node, the length of its label. A string that ends at an inner node of the trie is
    /// a leaf with that node's label, so no padding letter is ever counted.
    depths: Vec<usize>,
    /// For each node, the longest label below it that two members share.
    deepest: Vec<usize>,
}

impl LabelledTree {
    fn new(families: &Families) -> Self {
        let trie = CompactTrie::new(&families.first);
        let ends = trie.nodes().iter().filter(|node| node.ending > 0);
        let mut symbols = vec![0; families.origins.len()];
        for (node, symbol) in ends.zip(0..) {
            let members = &families.first.order()[node.ranks.start..][..node.ending];
            members.iter().for_each(|&member| symbols[member as usize] = symbol);
        }
        let shape = trie
            .nodes()
            .iter()
            .map(|node| TrieNode { parent: node.parent, is_symbol: node.ending > 0 });
        let skeleton = Skeleton::from_trie(shape);
        let width = skeleton.symbols(0).end.ilog2() + 1;
        let sequence =
            families.second.order().iter().map(|&member| -> u32 { symbols[member as usize] });
        let tree = WaveletTree::new(skeleton, &Letters::from_codes(width, sequence));

        let skeleton = tree.skeleton();
        let depths = Vec::from_iter(
            (0..skeleton.len()).map(|node| trie.nodes()[skeleton.trie_node(node)].depth),
        );
        let mut deepest = vec![0; skeleton.len()];
        for node in (0..skeleton.len()).rev().filter(|&node| tree.len_at(node) > 1) {
            deepest[node] = deepest[node].max(depths[node]);
            if let Some(parent) = skeleton.parent(node) {
                deepest[parent] = deepest[parent].max(deepest[node]);
            }
        }
        Self { tree, depths, deepest }
    }
}

/// The narrowest integer that holds every common prefix and origin, so that lists stay packed.
trait Lane: Copy + Ord + Default + Into<usize> + TryFrom<usize> {
    const MAX: Self;
}

impl Lane for u8 {
    const MAX: Self = Self::MAX;
}

impl Lane for u16 {
    const MAX: Self = Self::MAX;
}

impl Lane for usize {
    const MAX: Self = Self::MAX;
}

/// What a node knows of its members.
struct List<L> {
    lcps: Vec<L>,
    origins: Vec<L>,
}

fn descend<L: Lane>(families: &Families, labelled: &LabelledTree, best: &mut Optimum) {
    let LabelledTree { tree, depths, deepest } = labelled;
    let narrow = |value: usize| L::try_from(value).unwrap_or(L::MAX);
    let order = families.second.order();
    let root = List {
        lcps: families.second.lcps().iter().map(|&lcp| narrow(lcp)).collect(),
        origins: order
            .iter()
            .map(|&member| narrow(families.origins[member as usize] as usize))
            .collect(),
    };
    let mut window = QuorumWindow::new(families.count, families.quorum);
    let mut pending = vec![(0, root)];
    while let Some((node, list)) = pending.pop() {
        // A node without a quorum has none below it either, and must not be scored.
        let Some(second) = list.longest_shared(families.quorum, &mut window) else { continue };
        // A child with its parent's label has nothing to add to what the parent has found.
        let is_new_label =
            tree.skeleton().parent(node).is_none_or(|parent| depths[parent] < depths[node]);
        if is_new_label && depths[node] + second >= best.value {
            list.for_each_shared(second, &mut window, |index| {
                best.offer(order[tree.position_of(node, index)], depths[node], second);
            });
        }
        if let Some(children) = tree.skeleton().children(node)
            && deepest[node] + second >= best.value
        {
            let lists = list.deal(tree.words(node), children.map(|child| tree.len_at(child)));
            pending.extend(children.into_iter().zip(lists));
        }
    }
}

impl<L: Lane> List<L> {
    /// Algorithm 1: the lists of the children, which have `lens` members.
    fn deal(&self, sides: &[u64], lens: [usize; 2]) -> [Self; 2] {
        // Each member is written to both lists, and only the right one moves on: no branch to miss.
        let blank = |len: usize| vec![L::default(); len + 1];
        let [mut left, mut right] = lens.map(|len| Self { lcps: blank(len), origins: blank(len) });
        let (mut left_len, mut right_len) = (0, 0);
        let (mut since_left, mut since_right) = (L::default(), L::default());
        for (index, (&lcp, &origin)) in self.lcps.iter().zip(&self.origins).enumerate() {
            let goes_right = sides[index / 64] >> (index % 64) & 1 == 1;
            (since_left, since_right) = (since_left.min(lcp), since_right.min(lcp));
            (left.lcps[left_len], left.origins[left_len]) = (since_left, origin);
            (right.lcps[right_len], right.origins[right_len]) = (since_right, origin);
            since_left = std::hint::select_unpredictable(goes_right, since_left, L::MAX);
            since_right = std::hint::select_unpredictable(goes_right, L::MAX, since_right);
            left_len += usize::from(!goes_right);
            right_len += usize::from(goes_right);
        }
        [left, right].map(|mut list| {
            list.lcps.pop();
            list.origins.pop();
            list
        })
    }

    /// The longest prefix of second strings that a quorum shares.
    fn longest_shared(&self, quorum: usize, window: &mut QuorumWindow) -> Option<usize> {
        if quorum > 2 {
            return self.shared_prefixes(window).flatten().max();
        }
        // Algorithm 2: two families meet best as neighbours. This loop vectorises.
        let neighbours = self.origins.iter().zip(&self.origins[1..]).zip(&self.lcps[1..]);
        let (met, longest) =
            neighbours.fold((false, L::default()), |(met, longest), ((a, b), &lcp)| {
                (met | (a != b), longest.max(if a != b { lcp } else { L::default() }))
            });
        met.then_some(longest.into())
    }

    /// Reports one member for each distinct prefix of `len` letters that a quorum shares.
    fn for_each_shared(
        &self,
        len: usize,
        window: &mut QuorumWindow,
        mut report: impl FnMut(usize),
    ) {
        let mut reported = false;
        for (index, shared) in self.shared_prefixes(window).enumerate() {
            reported &= self.lcps[index].into() >= len;
            if shared == Some(len) && !std::mem::replace(&mut reported, true) {
                report(index);
            }
        }
    }

    /// Algorithm 3: for each member, what it shares with a quorum among those up to it.
    fn shared_prefixes(&self, window: &mut QuorumWindow) -> impl Iterator<Item = Option<usize>> {
        window.clear();
        self.origins
            .iter()
            .zip(&self.lcps)
            .map(|(&origin, &lcp)| window.push(origin.into() as u32, lcp.into()))
    }
}
