//! The longest common substring under every strategy.

use std::cell::RefCell;
use std::collections::BTreeSet;

use packed_text::Isa;
use proptest::sample::Index;
use testkit::check;

use super::oracle::Question;
use super::{oracle, pack, plain, tunings, widths};
use crate::round::Finder;
use crate::tuning::Tuning;
use crate::{Answer, Search, Strategy, small};

pub(super) fn search(strategy: Strategy, tuning: &Tuning) -> Search {
    let mut search = Search::new().strategy(strategy);
    search.tuning = tuning.clone();
    search
}

/// The first word of the method that found the answer, and the solver within it.
fn credit(answer: &Answer) -> Option<(String, Finder)> {
    let round = answer.rounds.iter().rfind(|round| round.found_by.is_some())?;
    Some((round.method.split(' ').next()?.to_owned(), round.found_by?))
}

/// Checks `strategy` against the oracle, and that each of `expected` finds the answer now and then.
fn assert_agrees(strategy: Strategy, strings: std::ops::Range<usize>, expected: &[(&str, Finder)]) {
    let (credits, indexed) = (RefCell::new(BTreeSet::new()), std::cell::Cell::new(false));
    let isas = Vec::from_iter(Isa::available());
    let input = (
        testkit::marked_strings(strings, 150),
        widths(),
        tunings(),
        proptest::arbitrary::any::<Index>(),
    );
    check(4000, input, |(strings, width, tuning, isa)| {
        let text = pack(&strings, width).with_isa(*isa.get(&isas));
        let answer = search(strategy, &tuning).run(&text).unwrap();
        assert_eq!(
            answer.matches,
            oracle::longest(&strings, Question { quorum: strings.len(), ..Question::default() }),
            "{:#?}",
            answer.rounds
        );
        credits.borrow_mut().extend(credit(&answer));
        indexed.set(indexed.get() || answer.rounds.iter().any(|round| round.indexed));
    });
    for &(method, finder) in expected {
        assert!(
            credits.borrow().contains(&(method.to_owned(), finder)),
            "{method} with {finder:?} never won"
        );
    }
    assert_eq!(indexed.get(), strategy != Strategy::SuffixArray);
}

const PAPER: [(&str, Finder); 5] = [
    ("short", Finder::SuffixArray),
    ("medium", Finder::Wavelet),
    ("medium", Finder::RunRoots),
    ("medium", Finder::RunEnds),
    ("long", Finder::General),
];

#[test]
fn auto_agrees_with_brute_force() {
    let expected = [
        ("cover", Finder::Extension),
        ("cover", Finder::General),
        ("minimizers", Finder::Extension),
        ("minimizers", Finder::General),
        ("minimizers", Finder::Prefix),
        ("synchronising", Finder::Extension),
        ("synchronising", Finder::RunRoots),
        ("synchronising", Finder::RunEnds),
        ("short", Finder::SuffixArray),
        ("medium", Finder::Wavelet),
    ];
    assert_agrees(Strategy::Auto, 2..3, &expected);
}

#[test]
fn paper_agrees_with_brute_force() {
    assert_agrees(Strategy::Paper, 2..3, &PAPER);
}

#[test]
fn the_suffix_array_agrees_with_brute_force() {
    assert_agrees(Strategy::SuffixArray, 2..5, &[("suffix", Finder::SuffixArray)]);
}

#[test]
fn many_strings_agree_with_brute_force() {
    assert_agrees(
        Strategy::Auto,
        3..6,
        &[
            ("minimizers", Finder::Extension),
            ("minimizers", Finder::Wavelet),
            ("dense", Finder::Census),
            ("sparse", Finder::Census),
        ],
    );
    assert_agrees(Strategy::Paper, 3..6, &PAPER);
}

/// Runs the medium case alone, and returns the length and what found it.
fn medium_case(strings: &[&str], tau: usize) -> (usize, Option<Finder>) {
    let (text, tuning) = (pack(&plain(strings), 8), Tuning::default());
    let meter = packed_text::progress::Meter::default();
    let memory = anchor_join::text::Memory::new(&text, 0, None).unwrap();
    let problem = crate::problem::Problem::new(&text, strings.len(), &tuning, &meter, memory);
    crate::paper::medium::solve(&problem, tau, usize::MAX).unwrap();
    (problem.longest.len(), problem.longest.found_by())
}

#[test]
fn a_run_that_starts_the_text_is_anchored() {
    assert_eq!(medium_case(&["aaaaaaaaa", "aaaaaaaaa"], 3), (9, Some(Finder::RunRoots)));
}

#[test]
fn a_run_needs_both_of_its_first_roots() {
    assert_eq!(medium_case(&[&"ba".repeat(9), &"ab".repeat(10)], 6), (18, Some(Finder::RunRoots)));
}

#[test]
fn a_match_passes_the_end_of_a_run_that_stops_before_the_text_does() {
    let found = medium_case(&["abaabcaaaaaaaaaabaabca", "xaaaaaaaaabaabcx"], 3);
    assert_eq!(found, (14, Some(Finder::RunEnds)));
}

#[test]
fn the_papers_figure_has_five_letters_in_common() {
    for strategy in [Strategy::Auto, Strategy::Paper, Strategy::SuffixArray] {
        let answer = Search::new()
            .strategy(strategy)
            .run_bytes(&["cbbaabcabcabcba", "daabaabcbba"])
            .unwrap();
        assert_eq!(
            Vec::from_iter(answer.matches[0].occurrences.iter().map(|o| o.range())),
            [2..7, 3..8]
        );
    }
}

#[test]
fn each_method_for_short_strings_agrees_with_brute_force() {
    let (indexed, given_up) = (std::cell::Cell::new(0), std::cell::Cell::new(0));
    check(3000, testkit::related_strings(2, 140), |strings| {
        let (a, b) = (&strings[0], &strings[1]);
        let records = Vec::from_iter(
            strings.iter().map(|string| vec![string.iter().copied().map(Some).collect()]),
        );
        let expected =
            oracle::longest(&records, Question { quorum: 2, ..Question::default() }).pop();
        let by_index = small::by_index(a, b);
        if by_index.is_some() { &indexed } else { &given_up }.update(|count| count + 1);
        let by_bits = (a.len().max(b.len()) <= 64).then(|| small::by_bits(a, b));
        for found in [by_bits, by_index, Some(small::by_table(a, b))].into_iter().flatten() {
            assert_eq!(found.into_match(), expected);
        }
        assert_eq!(crate::longest_common_substring(a, b), expected);
    });
    assert!(indexed.get() > 300 && given_up.get() > 300);
}
