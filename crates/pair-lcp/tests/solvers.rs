//! Every solver against brute force, and the cases in which a literal reading of the paper fails.

use std::collections::{BTreeMap, BTreeSet};

use lce_index::SortedStrings;
use pair_lcp::{CompactTrie, Families, Solver};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use testkit::{check, common_prefix};

type Member<'a> = (u32, &'a [u8], &'a [u8]);

/// The distinct best pairs of prefixes, by listing every pair of every member.
fn plain<'a>(members: &[Member<'a>], quorum: usize) -> BTreeSet<(&'a [u8], &'a [u8])> {
    let mut owners: BTreeMap<_, BTreeSet<u32>> = BTreeMap::new();
    for &(origin, first, second) in members {
        for (i, j) in (0..=first.len()).flat_map(|i| (0..=second.len()).map(move |j| (i, j))) {
            owners.entry((&first[..i], &second[..j])).or_default().insert(origin);
        }
    }
    owners.retain(|_, origins| origins.len() >= quorum);
    let best = owners.keys().map(|(first, second)| first.len() + second.len()).max();
    owners.into_keys().filter(|(first, second)| Some(first.len() + second.len()) == best).collect()
}

/// Checks all solvers that apply, and returns the value.
fn solve(members: &[Member<'_>], quorum: usize) -> Option<usize> {
    let first = SortedStrings::of_bytes(&Vec::from_iter(members.iter().map(|member| member.1)));
    let second = SortedStrings::of_bytes(&Vec::from_iter(members.iter().map(|member| member.2)));
    let origins = members.iter().map(|member| member.0).collect();
    let families = Families::new(origins, first, second).with_quorum(quorum);
    let expected = plain(members, quorum);
    let value = expected.first().map(|(first, second)| first.len() + second.len());

    let prefix = families.is_prefix_family().then_some(Solver::Prefix);
    for solver in [Solver::General, Solver::Wavelet].into_iter().chain(prefix) {
        assert_eq!(families.solve(solver, value.map_or(0, |value| value + 1)), None);
        for floor in [0, value.unwrap_or(0)] {
            let optimum = families.solve(solver, floor);
            assert_eq!(optimum.as_ref().map(|optimum| optimum.value), value, "{solver:?}");
            let mut found = BTreeSet::new();
            for witness in optimum.iter().flat_map(|optimum| &optimum.witnesses) {
                let prefixes = |member: usize| {
                    (&members[member].1[..witness.first], &members[member].2[..witness.second])
                };
                let chosen = families.members(witness);
                assert!(
                    chosen.len() >= quorum
                        && chosen.is_sorted_by(|&a, &b| members[a].0 < members[b].0)
                );
                assert!(chosen.iter().all(|&member| prefixes(member) == prefixes(witness.member)));
                found.insert(prefixes(witness.member));
            }
            assert_eq!(found, expected, "{solver:?}");
        }
    }
    value
}

#[test]
fn solvers_agree_with_brute_force() {
    let shapes =
        (select(&[2u32, 2, 3, 5, 12][..]), 1..4u8, 1..7usize, select(&[6usize, 30, 150][..]));
    let members = shapes.prop_flat_map(|(families, alphabet, len, count)| {
        let string = || vec(0..alphabet, 0..=len);
        (vec((0..families, string(), string()), 0..count), 2..=families as usize)
    });
    check(1200, (members, any::<bool>()), |((members, quorum), as_prefixes)| {
        let view = members.iter().map(|(origin, first, second)| {
            (
                *origin,
                if as_prefixes { &b"abaabab"[..first.len()] } else { &first[..] },
                &second[..],
            )
        });
        solve(&view.collect::<Vec<_>>(), quorum);
    });
}

#[test]
fn long_common_prefixes_use_codes_or_wider_lanes() {
    for len in [127, 128, 254, 255, 256, 65_534, 65_535, 65_536, 70_000] {
        let short = SortedStrings::of_bytes(&["a", "b", "b"]);
        let long = SortedStrings::of_prefixes(&[len, len - 5, len]);
        for [first, second] in [[&short, &long], [&long, &short]] {
            let families = Families::new(vec![0, 0, 1], first.clone(), second.clone());
            assert_eq!(families.solve(Solver::Wavelet, 0).unwrap().value, len);
        }
    }
    // So many distinct values that their codes pass a byte, and then two.
    for count in [250, 258, 300, 70_000] {
        let first =
            SortedStrings::of_prefixes(&Vec::from_iter((0..count).map(|member| member * 7 % 5)));
        let second = SortedStrings::of_prefixes(&Vec::from_iter(0..count));
        let families = Families::new((0..3).cycle().take(count).collect(), first, second);
        let value = |solver| families.solve(solver, 0).unwrap().value;
        assert_eq!(value(Solver::Wavelet), value(Solver::Prefix));
    }
}

#[test]
fn a_prefix_that_one_family_lacks_does_not_count() {
    assert_eq!(solve(&[(0, b"a", b""), (1, b"b", b"")], 2), Some(0));
    assert_eq!(solve(&[(0, b"a", b""), (1, b"", b"")], 2), Some(0));
    assert_eq!(solve(&[(0, b"a", b"a")], 2), None);
}

#[test]
fn short_first_strings_count_without_padding() {
    assert_eq!(solve(&[(0, b"a", b"c"), (0, b"bb", b""), (1, b"a", b"c")], 2), Some(2));
    assert_eq!(solve(&[(0, b"a", b""), (0, b"b", b""), (1, b"a", b"")], 2), Some(1));
}

#[test]
fn equal_members_of_different_families_meet() {
    for families in [2, 3, 20] {
        let members =
            Vec::from_iter((0..families).map(|origin| -> Member<'_> { (origin, b"a", b"b") }));
        assert_eq!(solve(&members, families as usize), Some(2));
    }
}

#[test]
fn tries_have_exactly_the_ends_and_the_branching_points() {
    check(1000, vec(vec(0..3u8, 0..6), 0..20), |mut strings| {
        strings.sort();
        let trie = CompactTrie::new(&SortedStrings::of_bytes(&strings));
        let mut labels = BTreeSet::from([&[][..]]);
        for a in &strings {
            labels.extend(strings.iter().map(|b| &a[..common_prefix(a, b)]));
        }
        let labels = Vec::from_iter(labels);
        assert_eq!(trie.nodes().len(), labels.len());
        for (index, (node, label)) in trie.nodes().iter().zip(&labels).enumerate() {
            assert_eq!(node.depth, label.len());
            assert!(
                node.ranks
                    .clone()
                    .eq((0..strings.len()).filter(|&rank| strings[rank].starts_with(label)))
            );
            assert_eq!(node.ending, strings.iter().filter(|string| string == label).count());
            assert_eq!(
                node.parent,
                (0..index).rfind(|&other| label.starts_with(labels[other])).unwrap_or(0)
            );
        }
    });
}

#[test]
fn pairs_are_listed_once_each() {
    let string = || vec(0..2u8, 0..7);
    check(
        1000,
        (vec((0..2u32, string(), string()), 0..40), 0..10usize, 0..8usize),
        |(members, at_least, cap)| {
            let first =
                SortedStrings::of_bytes(&Vec::from_iter(members.iter().map(|member| &member.1)));
            let second =
                SortedStrings::of_bytes(&Vec::from_iter(members.iter().map(|member| &member.2)));
            let mut found = Vec::new();
            let families =
                Families::new(members.iter().map(|member| member.0).collect(), first, second);
            _ = families.for_each_pair(
                at_least,
                |_| cap,
                |pair| {
                    found.push((pair.members, pair.first, pair.second));
                    std::ops::ControlFlow::<(), _>::Continue(at_least)
                },
            );
            found.sort_unstable();

            let side =
                |origin| members.iter().enumerate().filter(move |(_, member)| member.0 == origin);
            let pairs = side(0).flat_map(|(i, a)| {
                side(1).map(move |(j, b)| {
                    ([i, j], common_prefix(&a.1, &b.1), common_prefix(&a.2, &b.2))
                })
            });
            assert_eq!(
                found,
                Vec::from_iter(
                    pairs.filter(|&(_, first, second)| first < cap && first + second >= at_least)
                )
            );
        },
    );
}
