//! The longest common substring under every strategy.

use std::cell::RefCell;
use std::collections::BTreeSet;

use lcs_engine::{Context, Finder, Options, Scope, Tuning};
use lcs_runtime::Isa;
use proptest::sample::Index;
use testkit::check;

use super::oracle::Question;
use super::{oracle, pack, plain, tunings, widths};
use crate::longest::paper::{self, RUN_ENDS, RUN_ROOTS};
use crate::longest::small;
use crate::longest::ties::Ties;
use crate::suffix_array::SUFFIX_ARRAY;
use crate::{Answer, Match, Search, Strategy};

pub(super) fn search(strategy: Strategy, tuning: &Tuning) -> Search {
    let mut search = Search::new().strategy(strategy);
    search.options.tuning = *tuning;
    search
}

/// The first word of the method that found the answer, and the solver within it.
pub(super) fn credit(answer: &Answer) -> Option<(String, Finder)> {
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
        indexed.set(indexed.get() || answer.rounds.iter().any(|round| round.is_indexed));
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
    ("short", SUFFIX_ARRAY),
    ("medium", Finder::WAVELET),
    ("medium", RUN_ROOTS),
    ("medium", RUN_ENDS),
    ("long", Finder::GENERAL),
];

#[test]
fn auto_agrees_with_brute_force() {
    let expected = [
        ("cover", Finder::EXTENSION),
        ("cover", Finder::GENERAL),
        ("minimizers", Finder::EXTENSION),
        ("minimizers", Finder::GENERAL),
        ("minimizers", Finder::WAVELET),
        ("minimizers", Finder::PREFIX),
        ("minimizers", RUN_ROOTS),
        ("minimizers", RUN_ENDS),
        ("synchronising", Finder::EXTENSION),
        ("synchronising", RUN_ROOTS),
        ("synchronising", RUN_ENDS),
        ("short", SUFFIX_ARRAY),
        ("stretches", SUFFIX_ARRAY),
        ("medium", Finder::WAVELET),
    ];
    assert_agrees(Strategy::Auto, 2..3, &expected);
}

#[test]
fn paper_agrees_with_brute_force() {
    assert_agrees(Strategy::Paper, 2..3, &PAPER);
}

#[test]
fn the_suffix_array_agrees_with_brute_force() {
    assert_agrees(Strategy::SuffixArray, 2..5, &[("suffix", SUFFIX_ARRAY)]);
}

#[test]
fn many_strings_agree_with_brute_force() {
    assert_agrees(
        Strategy::Auto,
        3..6,
        &[
            ("minimizers", Finder::EXTENSION),
            ("minimizers", Finder::WAVELET),
            ("dense", Finder("counting")),
            ("sparse", Finder("counting")),
        ],
    );
    assert_agrees(Strategy::Paper, 3..6, &PAPER);
}

/// Runs the medium case alone, and returns the length and what found it.
fn medium_case(strings: &[&str], tau: usize) -> (usize, Option<Finder>) {
    let text = pack(&plain(strings), 8);
    let context = Context::new(&text, Scope::across(text.layout()), &Options::default()).unwrap();
    context.round(0, "", || paper::medium_case(&Ties::new(&context), tau)).unwrap();
    let round = context.journal.entries().remove(0);
    (round.longest, round.found_by)
}

#[test]
fn a_run_that_starts_the_text_is_anchored() {
    assert_eq!(medium_case(&["aaaaaaaaa", "aaaaaaaaa"], 3), (9, Some(RUN_ROOTS)));
}

#[test]
fn a_run_needs_both_of_its_first_roots() {
    assert_eq!(medium_case(&[&"ba".repeat(9), &"ab".repeat(10)], 6), (18, Some(RUN_ROOTS)));
}

#[test]
fn a_match_passes_the_end_of_a_run_that_stops_before_the_text_does() {
    let found = medium_case(&["abaabcaaaaaaaaaabaabca", "xaaaaaaaaabaabcx"], 3);
    assert_eq!(found, (14, Some(RUN_ENDS)));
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
    let agree = |strings: Vec<Vec<u8>>| {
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
            assert_eq!(Match::of_slices(found), expected);
        }
        assert_eq!(crate::longest_common_substring(a, b), expected);
    };
    check(3000, testkit::related_strings(2, 140), agree);
    // The index gives up when many places share a key and match for long.
    let blocks =
        |len: usize, end: u8| Vec::from_iter((1..400).map(|at| end * u8::from(at % len == 0)));
    (10..30).for_each(|len| agree(vec![blocks(len, 1), blocks(len + 7, 2)]));
    assert!(indexed.get() > 300 && given_up.get() >= 20, "{indexed:?} {given_up:?}");
}
