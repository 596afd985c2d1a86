//! Scans that leave the anchors of long runs out.

use std::cell::RefCell;
use std::collections::BTreeSet;

use lcs_engine::{Finder, Tuning};
use packed_text::PackedText;
use proptest::collection::vec;
use proptest::prelude::any;
use proptest::sample::select;
use testkit::{check, random_string};

use super::exact::{credit, search};
use crate::longest::paper::{RUN_ENDS, RUN_ROOTS};
use crate::{Answer, Search, Strategy};

fn alphabet(size: u8) -> Vec<u8> {
    Vec::from_iter(0..size)
}

/// Runs between random letters. Each is given by its length, its phase, and how many letters before and after
/// it are the same in all strings.
fn with_runs(
    seed: u64,
    letters: &[u8],
    root: &[u8],
    runs: &[(usize, usize, [usize; 2])],
) -> Vec<u8> {
    let [before, after] = [1, 2].map(|seed| random_string(seed, letters, 40));
    let section = |(&(len, phase, [left, right]), index): (&(usize, usize, [usize; 2]), u64)| {
        let run = Vec::from_iter(root.iter().copied().cycle().skip(phase).take(len));
        let filler = random_string(seed.wrapping_add(index), letters, 400);
        [&filler[..], &before[40 - left..], &run, &after[..right]].concat()
    };
    runs.iter().zip(0..).flat_map(section).collect()
}

#[test]
fn a_scan_and_the_runs_together_find_every_longest_match() {
    let credits = RefCell::new(BTreeSet::new());
    let run = (20..420usize, 0..2usize, [0..40usize, 0..40usize]);
    let strings = (any::<u64>(), select(&[4, 200][..]), 1..14usize, vec(vec(run, 1..5), 2..4));
    let rounds = (select(&[0.0, 0.1, 2.0][..]), select(&[0.02, 0.5][..]), any::<[bool; 2]>());
    check(600, (strings, rounds), |((seed, size, period, runs), rounds)| {
        let (flood_share, first_round_cost, [repeat, force_threads]) = rounds;
        let (letters, seeds) = (alphabet(size), (1..).map(|string| seed ^ string << 32));
        let root = random_string(seed, &letters, period);
        let strings =
            runs.iter().zip(seeds).map(|(runs, seed)| with_runs(seed, &letters, &root, runs));
        let text = PackedText::from_bytes(&Vec::from_iter(strings));
        let tuning = Tuning {
            flood_share,
            first_round_cost,
            force_threads,
            round_overhead: 1.0,
            task_anchors: 40,
            ..Tuning::default()
        };
        let [answer, expected] = [Strategy::Auto, Strategy::SuffixArray]
            .map(|strategy| search(strategy, &tuning).all(true).repeat(repeat).run(&text).unwrap());
        assert_eq!(answer.matches, expected.matches, "{:#?}", answer.rounds);
        if answer.rounds.iter().any(|round| round.solved_by(RUN_ROOTS) > 0) {
            credits.borrow_mut().extend(credit(&answer));
        }
    });
    for finder in [RUN_ROOTS, RUN_ENDS, Finder::EXTENSION] {
        assert!(
            credits.borrow().contains(&("minimizers".to_owned(), finder)),
            "{finder:?} never won"
        );
    }
}

/// A megabyte of random bytes with so many runs of zeros, of `len` and a little more.
fn program(seed: u64, runs: usize, len: usize) -> Vec<u8> {
    let mut bytes = random_string(seed, &alphabet(255)[1..], 1 << 20);
    for (index, part) in bytes.chunks_exact_mut((1 << 20) / runs).enumerate() {
        part[9..][..len + index % 20].fill(0);
    }
    bytes
}

fn solved(answer: &Answer, finders: &[Finder]) -> usize {
    let by = |&finder| answer.rounds.iter().map(move |round| round.solved_by(finder));
    finders.iter().flat_map(by).sum()
}

#[test]
fn the_padding_of_programs_takes_a_few_members_for_each_run() {
    let text = PackedText::from_bytes(&[program(1, 20, 600), program(2, 20, 900)]);
    for search in [Search::new(), Search::new().max_memory(1 << 30), Search::new().all(true)] {
        let answer = search.run(&text).unwrap();
        assert_eq!(answer.matches[0].length, 619);
        assert!(answer.rounds.iter().all(|round| round.finished), "{answer:?}");
        assert_eq!(solved(&answer, &[RUN_ROOTS, RUN_ENDS]), 3 * 40);
        assert!(solved(&answer, &[Finder::GENERAL, Finder::WAVELET]) < 50 * 40, "{answer:?}");
    }
}

#[test]
fn one_short_run_is_not_worth_a_search_for_runs() {
    let answer = Search::new().run_bytes(&[program(1, 1, 80), program(2, 1, 80)]).unwrap();
    assert_eq!((answer.matches[0].length, solved(&answer, &[RUN_ROOTS])), (80, 0));
}

#[test]
fn runs_that_meet_no_others_need_not_fit_in_memory() {
    let (padded, plain) = (program(1, 2048, 230), program(2, 1, 0));
    let text = PackedText::from_bytes(&[[&padded[..], &plain[5000..5400]].concat(), plain]);
    let answer = Search::new().max_memory(text.heap_size() + 2000 * 500).run(&text).unwrap();
    assert_eq!(answer.matches, Search::new().run(&text).unwrap().matches);
}
