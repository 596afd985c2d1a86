//! Trees of random shapes against plain scans.

use packed_text::{Isa, Letters};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;
use testkit::{check, string};
use wavelet::{Planes, Sides, Skeleton, TrieNode, WaveletTree};

/// A trie in preorder: each node hangs from one on the path to its predecessor.
fn tries() -> impl Strategy<Value = Vec<TrieNode>> {
    vec(any::<(Index, bool, bool)>(), 0..80).prop_map(|steps| {
        let mut trie = vec![TrieNode { parent: 0, is_symbol: true }];
        let mut path = vec![0];
        for (ancestor, deepen, parent_is_symbol) in steps {
            if deepen {
                trie.last_mut().unwrap().is_symbol = parent_is_symbol;
            } else {
                path.truncate(ancestor.index(path.len()) + 1);
            }
            trie.push(TrieNode { parent: path[path.len() - 1], is_symbol: true });
            path.push(trie.len() - 1);
        }
        trie
    })
}

fn ancestors(trie: &[TrieNode], node: usize) -> Vec<usize> {
    std::iter::successors(Some(node), |&node| (node > 0).then(|| trie[node].parent)).collect()
}

#[test]
fn skeletons_are_prefix_consistent_and_shallow() {
    check(1000, tries(), |trie| {
        let skeleton = Skeleton::from_trie(trie.iter().copied());
        let ends = Vec::from_iter((0..trie.len()).filter(|&node| trie[node].is_symbol));
        assert_eq!(skeleton.len(), 2 * ends.len() - 1);
        for node in 0..skeleton.len() {
            let symbols = skeleton.symbols(node);
            let [first, last] =
                [symbols.start, symbols.end - 1].map(|s| ancestors(&trie, ends[s as usize]));
            assert_eq!(
                first.iter().find(|node| last.contains(node)),
                Some(&skeleton.trie_node(node))
            );
            if let Some([left, right]) = skeleton.children(node) {
                assert_eq!(skeleton.symbols(left).end, skeleton.symbols(right).start);
                assert_eq!([left, right].map(|child| skeleton.parent(child)), [Some(node); 2]);
            }
        }
        let trie_height = (0..trie.len()).map(|node| ancestors(&trie, node).len()).max().unwrap();
        assert!(skeleton.height() <= 2 * trie_height + ends.len().ilog2() as usize);
    });
}

#[test]
fn a_heavy_child_stays_near_the_top() {
    // At each of 100 levels, 63 leaves stand beside the path. Splitting by count would cost 6 each.
    let mut trie = vec![TrieNode { parent: 0, is_symbol: false }];
    for _ in 0..100 {
        let parent = trie.len() - 1;
        trie.extend([TrieNode { parent, is_symbol: true }; 64]);
    }
    assert!(Skeleton::from_trie(trie).height() <= 100 + 13);
}

#[test]
fn queries_agree_with_scans() {
    check(300, (tries(), string(1200)), |(trie, string)| {
        let skeleton = Skeleton::from_trie(trie);
        let count = skeleton.symbols(0).end;
        let symbols = Vec::from_iter(string.iter().map(|&letter| u32::from(letter) * 7 % count));
        for isa in Isa::available() {
            let sequence = Letters::from_codes(7, symbols.iter().copied()).with_isa(isa);
            let tree = WaveletTree::new(skeleton.clone(), &sequence);
            let mut seen = vec![0; count as usize + 1];
            for (position, &symbol) in symbols.iter().enumerate() {
                assert_eq!(tree.access(position), symbol);
                assert_eq!(tree.rank(symbol, position), seen[symbol as usize]);
                assert_eq!(tree.select(symbol, seen[symbol as usize]), Some(position));
                seen[symbol as usize] += 1;
            }
            for (symbol, total) in (0..).zip(seen) {
                assert_eq!(
                    (tree.rank(symbol, usize::MAX), tree.select(symbol, total)),
                    (total, None)
                );
            }
        }
    });
}

#[test]
fn the_bits_are_those_of_the_papers_figure() {
    let tree = WaveletTree::new(
        Skeleton::balanced(8),
        &Letters::from_codes(3, [7u8, 6, 4, 0, 1, 2, 3, 5]),
    );
    assert_eq!(
        Vec::from_iter(tree.bits(0).iter().by_vals().map(u8::from)),
        [1, 1, 1, 0, 0, 0, 0, 1]
    );
    assert_eq!(tree.words(0), [0b1000_0111]);
}

#[test]
fn a_tree_of_several_bands_holds_its_sequence() {
    let symbols = Vec::from_iter((0..5000u32).map(|at| at.wrapping_mul(0x9E37_79B9) >> 15));
    let tree = WaveletTree::new(
        Skeleton::balanced(1 << 17),
        &Letters::from_codes(17, symbols.iter().copied()),
    );
    assert!((0..symbols.len()).map(|at| tree.access(at)).eq(symbols));
}

#[test]
fn planes_agree_with_a_plain_list() {
    let lengths = proptest::sample::select(&[0usize, 1, 63, 64, 65, 127, 128, 129, 400][..]);
    let lists = lengths.prop_flat_map(|len| vec(any::<u32>(), len));
    check(300, (lists, 1..=32u32, any::<u32>()), |(words, bits, threshold)| {
        let (symbols, threshold) = (
            Vec::from_iter(words.iter().map(|word| word >> (32 - bits))),
            threshold >> (32 - bits),
        );
        let is_set = |words: &[u64], at: usize| words[at / 64] >> (at % 64) & 1 == 1;
        for isa in Isa::available() {
            let (mut less, mut others, mut sides) =
                (Planes::new(isa), Planes::new(isa), Sides::new(isa));
            let (mut changes, mut reached) = (Vec::new(), Vec::new());
            less.refill(&symbols, bits);
            less.changes(&mut changes);
            assert!(
                (0..symbols.len()).all(
                    |at| is_set(&changes, at) == (symbols[at] != symbols[at.saturating_sub(1)])
                )
            );
            less.at_least(threshold, &mut reached);
            sides.refill(&reached, symbols.len());
            less.split_off(&sides, &mut others);
            let spelled =
                |planes: &Planes| Vec::from_iter((0..planes.len()).map(|at| planes.get(at)));
            assert_eq!(
                (spelled(&less), spelled(&others)),
                symbols.iter().partition(|&&symbol| symbol < threshold)
            );
        }
    });
}
