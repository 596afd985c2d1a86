//! The shape of a wavelet tree, and how a trie becomes one.
//!
//! A trie node with many children is made binary by splitting them where their leaves balance
//! best. Every two such splits at least halve the leaves or reach a child, so a path has two
//! nodes for each level of the trie, and O(log leaves) more.

use std::ops::Range;

/// One node of a trie that is listed in preorder.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TrieNode {
    /// The parent's place in the list. That of the root is ignored.
    pub parent: usize,
    /// Whether a string ends here. It must be so at every leaf.
    pub is_symbol: bool,
}

/// A full binary tree whose leaves are the symbols 0, 1, 2 and so on, from left to right.
/// Nodes are numbered in preorder, so the root is 0.
///
/// ```
/// let skeleton = wavelet::Skeleton::balanced(4);
/// let [left, right] = skeleton.children(0).unwrap();
/// assert_eq!((skeleton.symbols(left), skeleton.symbols(right), skeleton.height()), (0..2, 2..4, 2));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Skeleton {
    nodes: Vec<Node>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Node {
    symbols: Range<u32>,
    parent: u32,
    trie_node: u32,
}

/// A child of a trie node, or the symbol that ends at the node itself.
#[derive(Clone, Copy, Default)]
struct Part {
    first_symbol: u32,
    trie_node: u32,
}

impl Skeleton {
    /// The shallowest tree for `symbols` symbols.
    ///
    /// # Panics
    /// If there are none.
    pub fn balanced(symbols: usize) -> Self {
        Self::from_trie((0..=symbols).map(|node| TrieNode { parent: 0, is_symbol: node > 0 }))
    }

    /// A prefix-consistent tree for the strings of a trie, which become symbols in preorder.
    /// A trie that is already binary keeps its shape, so any shape can be had.
    ///
    /// # Panics
    /// If there is no symbol, a leaf is none, or there are 2^31 nodes or more.
    pub fn from_trie(trie: impl IntoIterator<Item = TrieNode>) -> Self {
        let trie: Vec<TrieNode> = trie.into_iter().collect();
        assert!((1..1 << 31).contains(&trie.len()));
        let (parts, bounds, symbols) = parts_of(&trie);
        let parts_at = |node: u32| bounds[node as usize]..bounds[node as usize + 1];

        let mut nodes = Vec::with_capacity(2 * symbols as usize);
        let mut pending =
            vec![(Node { symbols: 0..symbols, parent: 0, trie_node: 0 }, parts_at(0))];
        while let Some((mut node, mut span)) = pending.pop() {
            while span.len() == 1 && parts[span.start].trie_node != node.trie_node {
                node.trie_node = parts[span.start].trie_node;
                span = parts_at(node.trie_node);
            }
            assert!(!span.is_empty(), "every leaf of the trie is a symbol");
            if span.len() > 1 {
                let cut = span.start + best_cut(&parts[span.clone()], &node.symbols);
                let (parent, middle) = (nodes.len() as u32, parts[cut].first_symbol);
                pending.push((
                    Node { symbols: middle..node.symbols.end, parent, ..node },
                    cut..span.end,
                ));
                pending.push((
                    Node { symbols: node.symbols.start..middle, parent, ..node },
                    span.start..cut,
                ));
            }
            nodes.push(node);
        }
        Self { nodes }
    }

    /// The number of nodes.
    #[expect(clippy::len_without_is_empty, reason = "there is always a root")]
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// The symbols below `node`.
    #[inline]
    pub fn symbols(&self, node: usize) -> Range<u32> {
        self.nodes[node].symbols.clone()
    }

    /// The left and the right child; `None` at a leaf.
    #[inline]
    pub fn children(&self, node: usize) -> Option<[usize; 2]> {
        // A full tree with m leaves has 2m - 1 nodes.
        (self.symbols(node).len() > 1).then(|| [node + 1, node + 2 * self.symbols(node + 1).len()])
    }

    /// The parent; `None` at the root.
    #[inline]
    pub fn parent(&self, node: usize) -> Option<usize> {
        (node > 0).then(|| self.nodes[node].parent as usize)
    }

    /// The trie node that is the longest common prefix of the symbols below `node`.
    #[inline]
    pub fn trie_node(&self, node: usize) -> usize {
        self.nodes[node].trie_node as usize
    }

    /// The most edges on a path from the root.
    pub fn height(&self) -> usize {
        let mut depths = vec![0; self.len()];
        for node in 1..self.len() {
            depths[node] = depths[self.nodes[node].parent as usize] + 1;
        }
        depths.into_iter().max().unwrap_or(0)
    }
}

/// The parts of all nodes, the bounds of each node's parts among them, and the number of symbols.
fn parts_of(trie: &[TrieNode]) -> (Vec<Part>, Vec<usize>, u32) {
    // `bounds[node + 1]` starts as the node's first free place, and ends as the next node's start.
    let mut bounds = vec![0; trie.len() + 2];
    for (index, node) in trie.iter().enumerate() {
        bounds[index + 2] += usize::from(node.is_symbol);
        if index > 0 {
            bounds[node.parent + 2] += 1;
        }
    }
    (1..bounds.len()).for_each(|index| bounds[index] += bounds[index - 1]);
    let mut parts = vec![Part::default(); bounds[trie.len() + 1]];
    let mut symbols = 0;
    for (index, node) in trie.iter().enumerate() {
        let owners = [(index > 0).then_some(node.parent), node.is_symbol.then_some(index)];
        for owner in owners.into_iter().flatten() {
            parts[bounds[owner + 1]] = Part { first_symbol: symbols, trie_node: index as u32 };
            bounds[owner + 1] += 1;
        }
        symbols += u32::from(node.is_symbol);
    }
    (parts, bounds, symbols)
}

/// The border between two parts that is nearest to the middle of `symbols`.
fn best_cut(parts: &[Part], symbols: &Range<u32>) -> usize {
    let twice_middle = symbols.start + symbols.end;
    let after = parts.partition_point(|part| 2 * part.first_symbol < twice_middle);
    let [before, after] = [after - 1, after].map(|cut| cut.clamp(1, parts.len() - 1));
    let imbalance = |cut: usize| (2 * parts[cut].first_symbol).abs_diff(twice_middle);
    if imbalance(before) <= imbalance(after) { before } else { after }
}
