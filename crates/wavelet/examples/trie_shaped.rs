//! A wavelet tree over a list of words, shaped by their trie.

use packed_text::Letters;
use wavelet::{Skeleton, TrieNode, WaveletTree};

fn main() {
    // In preorder: each label, its parent, and whether it is one of the words.
    let trie =
        [("", 0, false), ("te", 0, false), ("tea", 1, true), ("ten", 1, true), ("to", 0, true)];
    let skeleton =
        Skeleton::from_trie(trie.map(|(_, parent, is_symbol)| TrieNode { parent, is_symbol }));
    // ten, to, tea, ten, to
    let tree = WaveletTree::new(skeleton, &Letters::from_codes(2, [1u8, 2, 0, 1, 2]));
    for node in 0..tree.skeleton().len() {
        let label = trie[tree.skeleton().trie_node(node)].0;
        println!("node {node} {label:?}: {}", tree.bits(node));
    }
}
