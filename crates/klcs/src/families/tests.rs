//! maxPairLCP with mismatches, against all pairs. A `?` is a hole.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use lce_index::{Extender, Fragment};
use lcs_engine::Meter;
use lcs_engine::Ruler;
use packed_text::{Layout, PackedText};
use proptest::collection::vec;
use proptest::sample::select;
use testkit::check;

use super::bicomplete::{Sizes, Work};
use super::solve::Instance;
use super::{BestPair, StringPair, max_pair_lcp};

type Family = Vec<[Vec<u8>; 2]>;

/// A record for each pair.
fn text_of(pairs: &[[Vec<u8>; 2]]) -> (PackedText, Vec<StringPair>) {
    let record =
        |[first, second]: &[Vec<u8>; 2]| Vec::from_iter(first.iter().rev().chain(second).copied());
    let strings = Vec::from_iter(pairs.iter().map(record));
    let text = PackedText::from_bytes(&strings);
    let records = text.layout().records().to_vec();
    let mut holes = Vec::new();
    for (string, record) in strings.iter().zip(&records) {
        let mut start = record.start;
        for run in string.chunk_by(|a, b| a == b) {
            holes.extend((run[0] == b'?').then_some(start..start + run.len()));
            start += run.len();
        }
    }
    let cut = |([first, second], record): (&[Vec<u8>; 2], &std::ops::Range<usize>)| {
        let [first, second] = [first.len(), second.len()]
            .map(|len| Fragment { position: record.start + first.len(), len });
        StringPair { first, second }
    };
    let pairs = pairs.iter().zip(&records).map(cut).collect();
    let layout = Layout::new(records, &[strings.len()], holes);
    (PackedText::new(text.alphabet().clone(), text.letters().clone(), layout), pairs)
}

fn plain_value(a: &[Vec<u8>; 2], b: &[Vec<u8>; 2], mismatches: [usize; 2]) -> usize {
    let agreement = |string: usize| {
        let mut differs = a[string].iter().zip(&b[string]).map(|(&x, &y)| x != y || x == b'?');
        let mut spent = 0;
        differs
            .by_ref()
            .take_while(|&differs| {
                spent += usize::from(differs);
                spent <= mismatches[string]
            })
            .count()
    };
    agreement(0) + agreement(1)
}

/// Checks the result against all pairs, with several thresholds. Returns its value, and the work with the lowest.
fn solve([u, v]: [&Family; 2], mismatches: [usize; 2]) -> (Option<usize>, Work) {
    let (text, pairs) = text_of(&[&u[..], v].concat());
    let expected =
        u.iter().flat_map(|a| v.iter().map(move |b| plain_value(a, b, mismatches))).max();
    let verify = |best: Option<BestPair>| {
        assert_eq!(best.map(|best| best.value), expected);
        assert_eq!(
            best.map(|best| plain_value(&u[best.members[0]], &v[best.members[1]], mismatches)),
            expected
        );
    };
    verify(max_pair_lcp(&text, [&pairs[..u.len()], &pairs[u.len()..]], mismatches));

    let ruler = &Ruler { text: &text, extender: &Extender::new(text.letters()) };
    let [.., work] = [(4, 8, 1000), (512, 8, 1000), (0, 1, 3), (0, 1000, 1000), (0, 1, 1000)].map(
        |(direct_pairs, batch, max_len)| {
            let sizes = Sizes { direct_pairs, batch };
            let instance =
                Instance { ruler, pairs: &pairs, second_family: u.len(), sizes, max_len };
            let solve = |wanted| instance.solve(mismatches, wanted, &Meter::default()).unwrap();
            assert_eq!(solve(expected.map_or(0, |value| value + 1)).0, None);
            verify(solve(expected.unwrap_or(0)).0);
            let (best, work) = solve(0);
            verify(best);
            work
        },
    );
    (expected, work)
}

#[test]
fn families_agree_with_all_pairs() {
    let solved = [0, 0].map(AtomicUsize::new);
    // The last has strings that share more than a word.
    let lopsided = [&[b'a'; 60][..], b"bcdefghijklmnopq?"].concat();
    for (letters, max_len) in
        [(&b"ab"[..], 4usize), (b"ab", 14), (b"abc", 8), (b"aab?", 8), (&lopsided, 40)]
    {
        let string = || vec(select(letters.to_vec()), 0..=max_len);
        let family = || vec([string(), string()], 1..12);
        check(300, (family(), family(), [0..3usize, 0..3]), |(u, v, mismatches)| {
            let (_, work) = solve([&u, &v], mismatches);
            solved
                .iter()
                .zip(work.solved)
                .for_each(|(total, count)| _ = total.fetch_add(count, Relaxed));
        });
    }
    assert!(solved.iter().all(|total| total.load(Relaxed) > 0), "both solvers have run");
}

#[test]
fn the_copies_of_a_string_grow_with_the_logarithm() {
    let copies_of_each = |count: usize| {
        let family = |seed| {
            let letters = testkit::random_string(seed, b"ab", count * 60);
            Vec::from_iter(
                letters.chunks(60).map(|pair| [pair[..30].to_vec(), pair[30..].to_vec()]),
            )
        };
        solve([&family(1), &family(2)], [0, 1]).1.modified / (2 * count)
    };
    for log in [5, 8] {
        assert!((log..=2 * log + 5).contains(&copies_of_each(1 << log)));
    }
}

#[test]
fn a_hole_matches_itself() {
    let (text, pairs) = text_of(&family(&[["a?b", "c??d"], ["a?b", "c??d"]]));
    let value = |other: usize| {
        max_pair_lcp(&text, [&pairs[..1], &pairs[other..=other]], [0, 1]).unwrap().value
    };
    assert_eq!([value(0), value(1)], [7, 3]);
}

fn family(pairs: &[[&str; 2]]) -> Family {
    pairs.iter().map(|pair| pair.map(Vec::from)).collect()
}

#[test]
fn the_papers_example_has_these_values() {
    let u = family(&[["aaaab", "babab"], ["abbac", "abcba"], ["bcbac", "bbcba"]]);
    let v = family(&[["acbab", "aacba"], ["bcaa", "babc"]]);
    let values = [0, 1, 2].map(|k1| [0, 1, 2].map(|k2| solve([&u, &v], [k1, k2]).0.unwrap()));
    assert_eq!(values, [[3, 6, 6], [5, 9, 9], [7, 10, 10]]);
    assert_eq!(
        solve([&family(&[["", "ababbabb"]]), &family(&[["", "aacbaaab"]])], [0, 3]).0,
        Some(6)
    );
}

#[test]
fn an_empty_side_has_no_value() {
    let (one, none) = (family(&[["a", "a"]]), Vec::new());
    assert_eq!(
        [
            solve([&one, &none], [1, 1]).0,
            solve([&none, &one], [1, 1]).0,
            solve([&none, &none], [0, 0]).0
        ],
        [None; 3]
    );
}

#[test]
fn many_mismatches_measure_all_pairs() {
    let strings = |seed: u64| {
        Vec::from_iter(
            (0..100).map(|index| [Vec::new(), testkit::random_string(seed + index, b"ab", 60)]),
        )
    };
    let (text, pairs) = text_of(&[strings(0), strings(100)].concat());
    for mismatches in [[0, 50_000], [0, usize::MAX], [usize::MAX; 2]] {
        let best = max_pair_lcp(&text, [&pairs[..100], &pairs[100..]], mismatches);
        assert_eq!(best.unwrap().value, 60);
    }
}
