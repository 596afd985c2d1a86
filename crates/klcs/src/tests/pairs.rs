//! maxPairLCP with mismatches.

use packed_text::PackedText;
use proptest::collection::vec;
use testkit::check;

use super::common_prefix;
use crate::{Fragment, StringPair, max_pair_lcp};

type Family = Vec<[Vec<u8>; 2]>;

/// Checks the result against all pairs, and returns its value.
fn solve(families: [&Family; 2], mismatches: [usize; 2]) -> Option<usize> {
    let pairs = families.iter().copied().flatten();
    let strings = Vec::from_iter(
        pairs.map(|[first, second]| Vec::from_iter(first.iter().rev().chain(second).copied())),
    );
    let text = PackedText::from_bytes(&strings);
    let mut starts = text.layout().records().iter().map(|record| record.start);
    let [u, v] = families.map(|family| {
        let pair = |([first, second], start): (&[Vec<u8>; 2], usize)| {
            let [first, second] = [first.len(), second.len()]
                .map(|len| Fragment { position: start + first.len(), len });
            StringPair { first, second }
        };
        Vec::from_iter(family.iter().zip(&mut starts).map(pair))
    });

    let letters = |string: &[u8]| Vec::from_iter(string.iter().map(|&letter| Some(letter.into())));
    let value = |a: &[Vec<u8>; 2], b: &[Vec<u8>; 2]| -> usize {
        (0..2)
            .map(|string| {
                common_prefix(&letters(&a[string]), &letters(&b[string]), mismatches[string])
            })
            .sum()
    };
    let expected =
        families[0].iter().flat_map(|a| families[1].iter().map(move |b| value(a, b))).max();
    let best = max_pair_lcp(&text, [&u, &v], mismatches);
    assert_eq!(best.map(|best| best.value), expected);
    assert_eq!(
        best.map(|best| value(&families[0][best.members[0]], &families[1][best.members[1]])),
        expected
    );
    expected
}

#[test]
fn families_agree_with_all_pairs() {
    for (alphabet, max_len) in [(2u8, 4usize), (2, 14), (3, 8)] {
        let family = || vec([vec(0..alphabet, 0..=max_len), vec(0..alphabet, 0..=max_len)], 0..9);
        check(400, (family(), family(), [0..3usize, 0..3]), |(u, v, mismatches)| {
            _ = solve([&u, &v], mismatches)
        });
    }
}

fn family(pairs: &[[&str; 2]]) -> Family {
    pairs.iter().map(|pair| pair.map(Vec::from)).collect()
}

#[test]
fn the_papers_example_has_these_values() {
    let u = family(&[["aaaab", "babab"], ["abbac", "abcba"], ["bcbac", "bbcba"]]);
    let v = family(&[["acbab", "aacba"], ["bcaa", "babc"]]);
    let values = [0, 1, 2].map(|k1| [0, 1, 2].map(|k2| solve([&u, &v], [k1, k2]).unwrap()));
    assert_eq!(values, [[3, 6, 6], [5, 9, 9], [7, 10, 10]]);
    assert_eq!(
        solve([&family(&[["", "ababbabb"]]), &family(&[["", "aacbaaab"]])], [0, 3]),
        Some(6)
    );
}

#[test]
fn an_empty_side_has_no_value() {
    let (one, none) = (family(&[["a", "a"]]), Vec::new());
    assert_eq!(
        [solve([&one, &none], [1, 1]), solve([&none, &one], [1, 1]), solve([&none, &none], [0, 0])],
        [None; 3]
    );
}
