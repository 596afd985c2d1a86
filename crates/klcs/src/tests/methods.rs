//! Whole searches.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::ops::ControlFlow;

use lcs_engine::Tuning;
use lcs_runtime::progress::Observer;
use packed_text::{Alphabet, PackedText};
use proptest::prelude::*;
use proptest::sample::select;
use testkit::{check, random_string};

use super::{checked, paper, texts};
use crate::estimate::Only;
use crate::{Error, Outcome, Search};

fn tunings() -> impl Strategy<Value = Tuning> {
    (any::<[bool; 8]>(), 1..10usize).prop_map(move |(flags, max_tau)| Tuning {
        force_threads: flags[0],
        first_round_cost: if flags[1] { 0.01 } else { 3.0 },
        round_overhead: 1.0,
        free_anchors: 0,
        scan_cost: if flags[2] { 0.2 } else { 5.0 },
        direct_pairs: if flags[3] { 0 } else { 16 },
        family_cost: if flags[4] { 0.01 } else { 4.0 },
        group_cost: if flags[5] { 0.0 } else { 100.0 },
        taus: [1, max_tau],
        block_cost: if flags[6] { 0.01 } else { f64::MAX },
        short_match: 8 * max_tau,
        stretch_share: 0.8,
        task_anchors: 32,
        join_memory: flags[7].then_some(400),
        ..Tuning::default()
    })
}

fn search(k: usize, only: Option<Only>, tuning: Tuning) -> Search {
    let mut search = Search::new(k);
    (search.options.tuning, search.only) = (tuning, only);
    search
}

/// The words that describe the round that found the answer.
fn credit(outcome: &Outcome) -> Vec<String> {
    let longest = outcome.alignment.as_ref().map_or(0, |found| found.len);
    let winner = outcome.rounds.iter().find(|round| round.longest == longest && round.finished);
    let words = winner.into_iter().flat_map(|round| {
        round
            .method
            .split(' ')
            .chain((round.solved_by(crate::problem::FAMILIES) > 0).then_some("in-families"))
    });
    words.map(str::to_owned).collect()
}

fn assert_agrees(
    cases: u32,
    max_len: usize,
    ks: &'static [usize],
    only: Option<Only>,
    expected: &[&str],
) {
    let credits = RefCell::new(BTreeSet::new());
    check(cases, (texts(max_len), select(ks), tunings()), |(text, k, tuning)| {
        let outcome = checked(&search(k, only, tuning), &text, k);
        credits.borrow_mut().extend(credit(&outcome));
        let other_threads =
            search(k, only, Tuning { force_threads: !tuning.force_threads, ..tuning });
        assert_eq!(other_threads.run(&text).unwrap().alignment, outcome.alignment);
    });
    expected.iter().for_each(|&word| assert!(credits.borrow().contains(word), "{word} never won"));
}

const ANY_K: &[usize] = &[0, 1, 1, 2, 2, 3, 4, 7, 20, 45, 1000, usize::MAX];

#[test]
fn seeds_agree_with_brute_force() {
    let expected = ["cover", "minimizers", "synchronising", "in-families", "distinct", "stretches"];
    assert_agrees(2500, 170, ANY_K, Some(Only::Pieces), &expected);
}

#[test]
fn blocks_agree_with_brute_force() {
    assert_agrees(1000, 70, &[0, 1, 2, 3, 6, 1000], Some(Only::Blocks), &["blocks", "in-families"]);
}

#[test]
fn combs_agree_with_brute_force() {
    assert_agrees(1000, 70, &[1], Some(Only::Combs), &["comb"]);
}

#[test]
fn diagonals_agree_with_brute_force() {
    assert_agrees(1500, 170, ANY_K, Some(Only::Diagonals), &["diagonals"]);
}

#[test]
fn rare_pieces_agree_with_brute_force() {
    assert_agrees(700, 400, ANY_K, Some(Only::RarePieces), &["rare"]);
}

#[test]
fn the_planner_agrees_with_brute_force() {
    assert_agrees(500, 300, ANY_K, None, &["seeds", "diagonals"]);
}

#[test]
fn the_papers_algorithm_agrees_with_brute_force() {
    let credits = RefCell::new(BTreeSet::new());
    for (cases, max_len, ks) in [(1500, 150, &[0, 1, 1, 2, 1000][..]), (200, 30, &[3, 4])] {
        check(cases, (texts(max_len), select(ks)), |(text, k)| {
            credits.borrow_mut().extend(credit(&checked(&paper(k), &text, k)))
        });
    }
    assert!(credits.borrow().contains("misperiods") && credits.borrow().contains("positions"));
}

#[test]
fn repeats_between_holes_are_not_scanned_in_full() {
    let mut builder = packed_text::TextBuilder::new(Alphabet::dna());
    for unit in ["AC", "CA"] {
        builder.push_bytes(
            &packed_text::ByteTable::dna(),
            (unit.repeat(20) + "N").repeat(3000).as_bytes(),
        );
        builder.end_string();
    }
    let outcome = Search::new(2).run(&builder.finish()).unwrap();
    assert_eq!(outcome.alignment.unwrap().len, 80);
    assert!(
        outcome.rounds.iter().all(|round| !round.method.contains("diagonals")),
        "{:?}",
        outcome.rounds
    );
}

#[test]
fn the_scan_walks_few_diagonals() {
    let text = PackedText::from_bytes(&[1, 2].map(|seed| random_string(seed, b"ACGT", 12_000)));
    for k in [3, 8, 10, 12, 30] {
        let outcome = search(k, Some(Only::Diagonals), Tuning::default()).run(&text).unwrap();
        // The first diagonals are all walked, until a fair match is known.
        assert!(
            outcome.rounds[0].solved_by(lcs_engine::Finder::EXTENSION) < 1500,
            "k = {k}: {:?}",
            outcome.rounds
        );
    }
}

#[test]
fn the_paper_refuses_what_would_explode() {
    let text = PackedText::from_bytes(&[1, 2].map(|seed| random_string(seed, b"ACGT", 2000)));
    assert!(matches!(paper(10).run(&text), Err(Error::TooManyMismatches { mismatches: 10, .. })));
    assert_eq!(
        Search::new(1).run(&PackedText::from_bytes(&["a"])).unwrap_err(),
        Error::StringCount(1)
    );
}

#[test]
fn an_observer_sees_the_scan_advance_and_can_cancel_it() {
    let text = PackedText::from_bytes(&[1, 2].map(|seed| random_string(seed, b"ACGT", 20_000)));
    let halfway = Observer::new(|progress| {
        match progress.total > 10 && progress.total < 1000 && 2 * progress.done > progress.total {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        }
    });
    assert_eq!(Search::new(50).observer(halfway).run(&text).unwrap_err(), Error::Cancelled);
}

#[test]
fn a_short_answer_between_repetitive_strings_is_found_in_few_blocks() {
    let (mut fibonacci, mut previous) = (b"ab".to_vec(), 1);
    while fibonacci.len() < 100_000 {
        let len = std::mem::replace(&mut previous, fibonacci.len());
        fibonacci.extend_from_within(..len);
    }
    let thue_morse = Vec::from_iter((0..100_000u32).map(|at| b'a' + at.count_ones() as u8 % 2));
    let outcome = Search::new(3).run(&PackedText::from_bytes(&[fibonacci, thue_morse])).unwrap();
    let last = outcome.rounds.iter().rfind(|round| !round.method.starts_with("ties")).unwrap();
    assert_eq!((&last.method[..], last.longest), ("distinct blocks of 64", 18), "{outcome:?}");
}

#[test]
fn a_lack_of_memory_is_reported_and_not_answered_by_hours_of_scanning() {
    let padded = |seed: u64| {
        let section =
            |index: u64| [random_string(1000 * index + seed, b"CGT", 9), vec![b'A'; 1600]].concat();
        (0..2000).flat_map(section).collect::<Vec<_>>()
    };
    let text = PackedText::from_bytes(&[1, 2].map(padded));
    let limit = text.heap_size() + (400 << 10);
    let refused = Search::new(1).max_memory(limit).run(&text);
    assert!(matches!(refused, Err(Error::OutOfMemory(needed)) if needed > limit), "{refused:?}");
}

#[test]
fn common_pieces_hand_the_search_over_to_rare_ones() {
    // Every line has the same indentation, and the two strings have no other letter in common.
    let lines = |seed: u64, letters: &[u8]| {
        let line = |index| [vec![b' '; 12], random_string(seed + index, letters, 12)].concat();
        Vec::from_iter((0..1500).flat_map(line))
    };
    let text = PackedText::from_bytes(&[lines(0, b"abcdefgh"), lines(5000, b"ijklmnop")]);
    let tuning = Tuning { round_overhead: 1.0, ..Tuning::default() };
    let outcome = search(3, None, tuning).run(&text).unwrap();
    assert_eq!(outcome.alignment.unwrap().len, 15);
    let ran = |method| outcome.rounds.iter().any(|round| round.method.contains(method));
    assert!(ran("rare pieces") && !ran("diagonals"), "{:?}", outcome.rounds);
}

#[test]
fn seeds_that_give_up_before_any_match_is_known_still_reach_rare_pieces() {
    // The padding is too short for the first rounds to come across.
    let lines = |seed: u64, letters: &[u8]| {
        let line = |index| [vec![b' '; 14], random_string(seed + index, letters, 14)].concat();
        Vec::from_iter((0..8000).flat_map(line))
    };
    let text = PackedText::from_bytes(&[lines(0, b"abcdefghijkl"), lines(9000, b"mnopqrstuvwx")]);
    let outcome = Search::new(1).run(&text).unwrap();
    assert_eq!(outcome.alignment.unwrap().len, 15);
    assert!(
        outcome.rounds.iter().any(|round| round.method.contains("rare pieces")),
        "{:?}",
        outcome.rounds
    );
}
