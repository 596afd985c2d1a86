//! Extensions, sorting and range minima against plain loops.

use std::cell::Cell;

use lce_index::{Extender, Fragment, LceIndex, RangeMin, SortedStrings};
use packed_text::Direction::{Backward, Forward};
use packed_text::workers::Workers;
use packed_text::{Direction, Letters, PackedText};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use testkit::{check, common_prefix, common_suffix, random_string, string};

fn pack(string: &[u8]) -> Letters {
    PackedText::from_bytes(&[string]).letters().clone()
}

fn plain(string: &[u8], direction: Direction, a: usize, b: usize) -> usize {
    match direction {
        Forward => common_prefix(&string[a..], &string[b..]),
        Backward => common_suffix(&string[..a], &string[..b]),
    }
}

fn all_queries(len: usize) -> impl Iterator<Item = (Direction, usize, usize)> {
    let pairs = (0..=len).flat_map(move |a| (0..=len).map(move |b| (a, b)));
    pairs.flat_map(|(a, b)| [(Forward, a, b), (Backward, a, b)])
}

#[test]
fn the_index_answers_every_query() {
    check(500, (string(130), 1..10usize), |(string, tau)| {
        let letters = pack(&string);
        let index = LceIndex::new(&letters, tau, Workers::Pool);
        for (direction, a, b) in all_queries(string.len()) {
            assert_eq!(index.extension(direction, a, b), plain(&string, direction, a, b));
        }
    });
}

#[test]
fn the_index_is_smaller_than_packed_dna() {
    let letters = pack(&random_string(1, b"ACGT", 1 << 20));
    let size = LceIndex::new(&letters, 2048, Workers::Pool).heap_size();
    assert!(size < letters.as_bytes().len() / 4, "{size} bytes");
}

#[test]
fn the_extender_is_right_before_and_after_it_builds_the_index() {
    let outcomes = Cell::new([0, 0]);
    check(
        300,
        (string(90), 1..9usize, select(&[0, 500, usize::MAX][..])),
        |(string, direct, allowance)| {
            let letters = pack(&string);
            let extender = Extender::with_limits(&letters, direct, allowance, 3);
            for (direction, a, b) in all_queries(string.len()) {
                let room = if direction == Forward { string.len() - a.max(b) } else { a.min(b) };
                let limit = room.saturating_sub(a % 3);
                assert_eq!(
                    extender.common(direction, a, b, limit),
                    plain(&string, direction, a, b).min(limit)
                );
            }
            let mut counts = outcomes.get();
            counts[usize::from(extender.is_indexed())] += 1;
            outcomes.set(counts);
        },
    );
    assert!(outcomes.get().iter().all(|&count| count > 50));
}

#[test]
fn one_long_match_is_measured_once() {
    let half = random_string(2, b"ACGT", 100_000);
    let letters = pack(&half.repeat(2));
    let extender = Extender::with_limits(&letters, 64, 2 * half.len(), 8);
    for at in (0..half.len()).step_by(100) {
        assert_eq!(extender.common(Forward, at, at + half.len(), half.len() - at), half.len() - at);
    }
    assert!(!extender.is_indexed());
}

#[test]
fn a_run_is_measured_once_for_all_distances() {
    for unit in [&b"A"[..], b"ACG", &random_string(3, b"ACGT", 32)] {
        let string = [&b"T"[..], &unit.repeat(3000), b"T", &unit.repeat(2000)].concat();
        let letters = pack(&string);
        let extender = Extender::with_limits(&letters, 64, 2 * string.len(), 8);
        let a = 1 + 500 * unit.len();
        for b in (a + unit.len()..1 + 2900 * unit.len()).step_by(7 * unit.len()) {
            for (direction, room) in [(Forward, string.len() - b), (Backward, a)] {
                assert_eq!(extender.common(direction, a, b, room), plain(&string, direction, a, b));
            }
        }
        assert!(!extender.is_indexed());
    }
}

fn assert_sorted(sorted: &SortedStrings, strings: &[Vec<u8>]) {
    let mut order: Vec<u32> = (0..strings.len() as u32).collect();
    order.sort_by_key(|&item| &strings[item as usize]);
    assert_eq!(sorted.order(), order);
    let mut previous: &[u8] = &[];
    for (rank, &item) in order.iter().enumerate() {
        let string = &strings[item as usize];
        assert_eq!(sorted.lcps()[rank], common_prefix(previous, string));
        assert_eq!(
            (sorted.lengths()[rank], sorted.ranks()[item as usize]),
            (string.len(), rank as u32)
        );
        previous = string;
    }
}

#[test]
fn fragments_sort_as_their_letters_do() {
    for (cases, count) in [(1500, 0..40), (4, 5000..5001)] {
        check(cases, (string(400), vec(any::<([Index; 2], bool)>(), count)), |(string, picks)| {
            let letters = pack(&string);
            let extender = Extender::with_limits(&letters, 70, 1000, 4);
            for direction in [Forward, Backward] {
                let spell = |&([at, len], whole): &([Index; 2], bool)| {
                    let position = at.index(string.len() + 1);
                    let mut spelled: Vec<u8> = match direction {
                        Forward => string[position..].to_vec(),
                        Backward => string[..position].iter().rev().copied().collect(),
                    };
                    if !whole {
                        spelled.truncate(len.index(spelled.len() + 1));
                    }
                    (Fragment { position, len: spelled.len() }, spelled)
                };
                let (fragments, strings): (Vec<_>, Vec<_>) = picks.iter().map(spell).unzip();
                assert_sorted(&extender.sort(direction, &fragments, Workers::Pool), &strings);
                if strings.len() < 100 {
                    assert_sorted(&SortedStrings::of_bytes(&strings), &strings);
                    let lengths = Vec::from_iter(strings.iter().map(Vec::len));
                    let prefixes =
                        Vec::from_iter(lengths.iter().map(|&len| string[..len].to_vec()));
                    assert_sorted(&SortedStrings::of_prefixes(&lengths), &prefixes);
                }
            }
        });
    }
}

#[test]
fn range_minima_agree_with_a_scan() {
    check(60, vec(0..1000usize, 0..200), |values| {
        let table = RangeMin::new(values.clone());
        for (start, end) in
            (0..=values.len()).flat_map(|end| (0..=end).map(move |start| (start, end)))
        {
            assert_eq!(
                table.min(start..end),
                values[start..end].iter().copied().min().unwrap_or(usize::MAX)
            );
        }
    });
}
