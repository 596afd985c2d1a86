//! Repeats and spans.

use std::cell::RefCell;
use std::collections::BTreeSet;

use lcs_engine::{Finder, Tuning};
use packed_text::{Alphabet, PackedText};
use proptest::prelude::{Strategy as _, any};
use proptest::sample::select;
use proptest::{option, prop_oneof};
use testkit::{Records, check, marked_strings, random_string};

use super::exact::{credit, search};
use super::oracle::{self, Question};
use super::questions::{STRATEGIES, dna};
use super::{pack, pack_over, tunings, widths};
use crate::lists::LISTING;
use crate::longest::paper::{RUN_ENDS, RUN_ROOTS};
use crate::spans::{ROLLED, TABLE};
use crate::suffix_array::SUFFIX_ARRAY;
use crate::{Answer, Error, Search, Strategy};

/// Strings with the width to pack them at; with none, they are DNA to be searched on both strands.
pub(super) fn texts(
    count: std::ops::Range<usize>,
    max_len: usize,
) -> impl proptest::strategy::Strategy<Value = (Vec<Records>, Option<u32>)> {
    prop_oneof![
        (marked_strings(count.clone(), max_len), widths().prop_map(Some)),
        dna(count, max_len).prop_map(|strings| (strings, None)),
    ]
}

pub(super) fn packed(strings: &[Records], width: Option<u32>) -> PackedText {
    width.map_or_else(|| pack_over(Alphabet::dna(), strings), |width| pack(strings, width))
}

/// The first word of each method that has finished, with each finder that it has used.
fn branches(answer: &Answer) -> impl Iterator<Item = (String, Finder)> {
    answer.rounds.iter().filter(|round| round.finished).flat_map(|round| {
        let method = round.method.split(' ').next().unwrap();
        round.solved.iter().map(move |solved| (method.to_owned(), solved.0))
    })
}

#[track_caller]
fn assert_reached(reached: RefCell<BTreeSet<(String, Finder)>>, expected: &[(&str, Finder)]) {
    let reached = reached.into_inner();
    for &(method, finder) in expected {
        assert!(
            reached.contains(&(method.to_owned(), finder)),
            "{method} with {finder:?} is not in {reached:?}"
        );
    }
}

#[test]
fn the_longest_repeats_agree_with_brute_force() {
    let reached = RefCell::new(BTreeSet::new());
    check(
        5000,
        (texts(1..4, 100), any::<bool>(), select(STRATEGIES), tunings()),
        |((strings, width), all, strategy, tuning)| {
            let search =
                search(strategy, &tuning).repeat(true).all(all).both_strands(width.is_none());
            let answer = search.run(&packed(&strings, width)).unwrap();
            let question = Question {
                quorum: 2,
                reversible_from: width.is_none().then_some(0),
                all,
                repeat: true,
            };
            assert_eq!(answer.matches, oracle::longest(&strings, question), "{:?}", answer.rounds);
            reached.borrow_mut().extend(credit(&answer));
        },
    );
    assert_reached(
        reached,
        &[
            ("minimizers", Finder::EXTENSION),
            ("minimizers", Finder::GENERAL),
            ("synchronising", RUN_ROOTS),
            ("medium", Finder::WAVELET),
            ("long", Finder::GENERAL),
            ("short", SUFFIX_ARRAY),
            ("suffix", SUFFIX_ARRAY),
        ],
    );
}

#[test]
fn a_repeat_that_passes_the_end_of_a_run_is_found_there() {
    let tuning = Tuning { taus: [3, 3], ..Tuning::default() };
    let search = search(crate::Strategy::Paper, &tuning).repeat(true);
    let answer = search.run_bytes(&["abaabcaaaaaaaaaabaabca xaaaaaaaaabaabcx"]).unwrap();
    assert_eq!(answer.matches[0].length, 14);
    assert_eq!(credit(&answer), Some(("medium".to_owned(), RUN_ENDS)), "{:?}", answer.rounds);
}

#[test]
fn lists_of_repeats_agree_with_brute_force() {
    let reached = RefCell::new(BTreeSet::new());
    let limits = (option::of(1..30u64), option::of(select(&[1usize, 2, 5, 40][..])), any::<bool>());
    check(3000, (texts(1..3, 80), limits, select(STRATEGIES), tunings()), |input| {
        let ((strings, width), (min_length, top, fits), strategy, tuning) = input;
        let min_length = min_length.or(top.is_none().then_some(2));
        let mut expected = oracle::maximal_repeats(&strings, width.is_none());
        expected.retain(|found| found.length >= min_length.unwrap_or(1));
        expected.truncate(top.unwrap_or(usize::MAX));

        let search = min_length.into_iter().fold(search(strategy, &tuning), Search::min_length);
        let search =
            top.into_iter().fold(search, Search::top).repeat(true).both_strands(width.is_none());
        let (text, search) = (packed(&strings, width), search.max_matches(expected.len()));
        let answer = search.run(&text).unwrap();
        assert_eq!(answer.matches, expected, "{:?}", answer.rounds);
        reached.borrow_mut().extend(branches(&answer));
        if !fits && !expected.is_empty() {
            assert!(matches!(
                search.max_matches(expected.len() - 1).run(&text),
                Err(Error::TooManyMatches { .. })
            ));
        }
    });
    assert_reached(
        reached,
        &["minimizers", "synchronising", "suffix"].map(|method| (method, LISTING)),
    );
}

#[test]
fn spans_agree_with_brute_force() {
    let reached = RefCell::new(BTreeSet::new());
    let question = (prop_oneof![1..12usize, 1..70usize], any::<bool>());
    check(
        6000,
        (texts(2..5, 150), question, select(STRATEGIES), tunings()),
        |((strings, width), (len, repeat), strategy, tuning)| {
            let search =
                search(strategy, &tuning).spans(true).min_length(len as u64).repeat(repeat);
            let answer =
                search.both_strands(width.is_none()).run(&packed(&strings, width)).unwrap();
            assert_eq!(
                answer.matches,
                oracle::spans(&strings, width.is_none(), repeat, len),
                "{:?}",
                answer.rounds
            );
            reached.borrow_mut().extend(branches(&answer));
        },
    );
    assert_reached(
        reached,
        &[
            ("minimizers", Finder::EXTENSION),
            ("minimizers", TABLE),
            ("minimizers", ROLLED),
            ("cover", Finder::EXTENSION),
            ("cover", TABLE),
            ("synchronising", Finder::EXTENSION),
            ("synchronising", TABLE),
            ("suffix", SUFFIX_ARRAY),
        ],
    );
}

#[test]
fn spans_of_streamed_queries_agree_with_brute_force() {
    let tuning = (tunings(), select(&[1, 40, 1000][..]), select(&[0.0, 1e5][..]))
        .prop_map(|(tuning, least_batch, patience)| Tuning { least_batch, patience, ..tuning });
    check(
        2500,
        (texts(2..5, 120), 1..20usize, any::<bool>(), tuning),
        |((strings, width), len, only_spans, tuning)| {
            let search = search(Strategy::Auto, &tuning).spans(only_spans).min_length(len as u64);
            let queries = search
                .both_strands(width.is_none())
                .queries(&packed(&strings[..1], width))
                .unwrap();
            let mut scan = queries.scan();
            scan.feed(&packed(&strings[1..], width)).unwrap();
            let expected = oracle::spans(&strings, width.is_none(), false, len)
                .into_iter()
                .flat_map(|span| span.occurrences);
            assert_eq!(
                Vec::from_iter(queries.spans(&scan.finish().unwrap())),
                Vec::from_iter(expected)
            );
        },
    );
}

#[test]
fn spans_are_the_same_if_the_join_lacks_memory() {
    let unit = random_string(1, b"ACGT", 500);
    let text = PackedText::from_bytes(&[unit.repeat(400)]);
    let search = Search::new().repeat(true).spans(true).min_length(40);
    // No key counts as common, and each has more anchors than may be stored.
    let mut tight = search.clone().max_memory(1 << 20);
    tight.options.tuning =
        Tuning { task_anchors: 1 << 20, join_memory: Some(1000), ..Tuning::default() };
    let (roomy, tight) = (search.run(&text).unwrap(), tight.run(&text).unwrap());
    assert!(branches(&tight).eq([("every".to_owned(), TABLE)]));
    assert_eq!(
        (roomy.matches[0].occurrences[0].range(), &roomy.matches),
        (500..200_000, &tight.matches)
    );
}

#[test]
fn spans_do_not_cost_as_much_as_their_pairs() {
    let copies = (0..5000)
        .flat_map(|seed| [random_string(0, b"ACGT", 150), random_string(seed + 1, b"ACGT", 50)]);
    for string in [vec![b'A'; 1_000_000], copies.flatten().collect()] {
        for (repeat, len) in [(true, 100), (false, 100), (true, 5000)] {
            let answer = Search::new()
                .repeat(repeat)
                .spans(true)
                .min_length(len)
                .run_bytes(&[&string, &string])
                .unwrap();
            let work = answer.rounds.iter().flat_map(|round| &round.solved).map(|solved| solved.1);
            assert!(answer.length() >= 999_999 && work.sum::<usize>() < 2 * string.len());
        }
    }
}
