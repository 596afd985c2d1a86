//! Compacted tries, from a sorted list and its common prefixes, in linear time.

use std::ops::Range;

use lce_index::SortedStrings;

/// The root, a branching point, or the end of a string.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Node {
    /// The parent's number; the root is its own parent.
    pub parent: usize,
    /// The length of the node's label.
    pub depth: usize,
    /// The ranks of the strings that start with the label.
    pub ranks: Range<usize>,
    /// How many of them, from the first on, equal the label.
    pub ending: usize,
}

/// A trie with no unary nodes but the root and those at which a string ends.
///
/// ```
/// let trie = pair_lcp::CompactTrie::new(&lce_index::SortedStrings::of_bytes(&["car", "cat"]));
/// assert!(trie.nodes().iter().map(|node| node.depth).eq([0, 2, 3, 3]));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CompactTrie {
    nodes: Vec<Node>,
}

impl CompactTrie {
    /// The trie of `strings`.
    pub fn new(strings: &SortedStrings) -> Self {
        // From the last string to the first, nodes close in exactly the reverse of preorder.
        let node = |depth, end| Node { parent: 0, depth, ranks: 0..end, ending: 0 };
        let mut nodes = Vec::with_capacity(2 * strings.len());
        let mut open = vec![node(0, strings.len())];
        for (rank, (&len, &lcp)) in strings.lengths().iter().zip(strings.lcps()).enumerate().rev() {
            if open.last().is_some_and(|deepest| deepest.depth < len) {
                open.push(node(len, rank + 1));
            }
            open.last_mut().expect("the root stays open").ending += 1;
            while let Some(mut closed) = open.pop_if(|deepest| deepest.depth > lcp) {
                if open.last().is_some_and(|parent| parent.depth < lcp) {
                    open.push(node(lcp, closed.ranks.end));
                }
                closed.ranks.start = rank;
                nodes.push(closed);
            }
        }
        nodes.append(&mut open);
        nodes.reverse();

        // In preorder, the parent is the nearest node on the current path that holds the child.
        for index in 1..nodes.len() {
            let mut parent = index - 1;
            while nodes[parent].ranks.end <= nodes[index].ranks.start {
                parent = nodes[parent].parent;
            }
            nodes[index].parent = parent;
        }
        Self { nodes }
    }

    /// The nodes in preorder, which is the order of their labels. The root is the first.
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }
}
