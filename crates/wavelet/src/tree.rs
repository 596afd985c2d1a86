//! The wavelet tree: construction and queries.

use bitvec::prelude::*;
use packed_text::Letters;

use crate::Skeleton;
use crate::build::{Node, build};
use crate::ranked_bits::RankedBits;

/// A sequence, split along a [`Skeleton`]. Each node sees the subsequence of its symbols, and an
/// inner node records for each of them whether it goes to the right.
///
/// It takes 1.125 bits per symbol and level, and up to five words per node. With words of w bits,
/// building it takes O(log(w) / sqrt(w)) steps for each of these, and a few for each symbol.
///
/// ```
/// use wavelet::{Skeleton, WaveletTree};
///
/// let sequence = packed_text::Letters::from_codes(2, [3u8, 0, 2, 0]);
/// let tree = WaveletTree::new(Skeleton::balanced(4), &sequence);
/// assert_eq!((tree.words(0), tree.rank(0, 4)), (&[0b0101][..], 2));
/// ```
#[derive(Clone, Debug)]
pub struct WaveletTree {
    skeleton: Skeleton,
    bits: RankedBits,
    nodes: Vec<Node>,
}

impl WaveletTree {
    /// Builds the tree of `sequence`.
    ///
    /// # Panics
    /// If the sequence has a symbol that the skeleton lacks.
    pub fn new(skeleton: Skeleton, sequence: &Letters) -> Self {
        let symbols = Vec::from_iter((0..sequence.len()).map(|at| sequence.get(at)));
        assert!(
            symbols.iter().all(|symbol| skeleton.symbols(0).contains(symbol)),
            "unknown symbol"
        );
        let (nodes, words) = build(&skeleton, symbols, sequence.isa());
        Self { skeleton, bits: RankedBits::new(words), nodes }
    }

    /// The shape.
    pub fn skeleton(&self) -> &Skeleton {
        &self.skeleton
    }

    /// The length of the subsequence that `node` sees. At the root, 0, it is the whole sequence.
    pub fn len_at(&self, node: usize) -> usize {
        self.nodes[node].len
    }

    /// For each symbol that `node` sees, whether it goes to the right. Empty at a leaf.
    pub fn bits(&self, node: usize) -> &BitSlice<u64, Lsb0> {
        &self.bits.bits()[64 * self.nodes[node].first_word..][..self.bit_count(node)]
    }

    /// [`WaveletTree::bits`] as raw words, lowest bit first and padded with zeros.
    pub fn words(&self, node: usize) -> &[u64] {
        &self.bits.words()[self.nodes[node].first_word..][..self.bit_count(node).div_ceil(64)]
    }

    /// The symbol at `position`.
    ///
    /// # Panics
    /// If the sequence is shorter.
    pub fn access(&self, mut position: usize) -> u32 {
        assert!(position < self.len_at(0));
        let mut node = 0;
        while let Some(children) = self.skeleton.children(node) {
            let side = self.bits(node)[position];
            position = self.rank_at(node, side, position);
            node = children[usize::from(side)];
        }
        self.skeleton.symbols(node).start
    }

    /// How often `symbol` occurs before `end`.
    pub fn rank(&self, symbol: u32, end: usize) -> usize {
        self.descend(symbol, end).map_or(0, |(_, rank)| rank)
    }

    /// The position of the occurrence of `symbol` that has `rank` others before it.
    pub fn select(&self, symbol: u32, rank: usize) -> Option<usize> {
        let (leaf, _) = self.descend(symbol, 0)?;
        (rank < self.len_at(leaf)).then(|| self.position_of(leaf, rank))
    }

    /// The position in the whole sequence of the `index`th symbol that `node` sees.
    ///
    /// # Panics
    /// If it sees fewer.
    pub fn position_of(&self, mut node: usize, mut index: usize) -> usize {
        assert!(index < self.len_at(node));
        while let Some(parent) = self.skeleton.parent(node) {
            let (side, start) = (node != parent + 1, 64 * self.nodes[parent].first_word);
            index = self.bits.select(side, self.bits.rank(side, start) + index) - start;
            node = parent;
        }
        index
    }

    /// The leaf of `symbol`, and how many of the first `end` symbols reach it.
    fn descend(&self, symbol: u32, end: usize) -> Option<(usize, usize)> {
        let (mut node, mut end) = (0, end.min(self.len_at(0)));
        while let Some(children) = self.skeleton.children(node) {
            let side = symbol >= self.skeleton.symbols(children[1]).start;
            end = self.rank_at(node, side, end);
            node = children[usize::from(side)];
        }
        (self.skeleton.symbols(node).start == symbol).then_some((node, end))
    }

    fn rank_at(&self, node: usize, side: bool, end: usize) -> usize {
        let start = 64 * self.nodes[node].first_word;
        self.bits.rank(side, start + end) - self.bits.rank(side, start)
    }

    fn bit_count(&self, node: usize) -> usize {
        if self.skeleton.children(node).is_some() { self.len_at(node) } else { 0 }
    }
}
