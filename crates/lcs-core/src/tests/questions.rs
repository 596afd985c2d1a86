//! Every question, in every combination that is allowed.

use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use packed_text::Alphabet;
use proptest::option;
use proptest::prelude::{Strategy as _, any};
use proptest::sample::{Index, select};
use testkit::{Records, check, marked_strings, random_string};

use super::exact::search;
use super::oracle::{self, Question};
use super::{pack_over, tunings};
use crate::lists::LISTING;
use crate::{Error, Search, Strategy};

pub(super) const STRATEGIES: &[Strategy] =
    &[Strategy::Auto, Strategy::Auto, Strategy::Paper, Strategy::SuffixArray];

/// Related DNA strings, of which some are turned round.
pub(super) fn dna(
    count: std::ops::Range<usize>,
    max_len: usize,
) -> impl proptest::strategy::Strategy<Value = Vec<Records>> {
    (marked_strings(count, max_len), any::<u32>()).prop_map(|(mut strings, turned)| {
        for (index, record) in strings.iter_mut().flatten().enumerate() {
            let is_turned = turned >> (index % 32) & 1 == 1;
            record
                .iter_mut()
                .flatten()
                .for_each(|code| *code = if is_turned { 3 - *code % 4 } else { *code % 4 });
            if is_turned {
                record.reverse();
            }
        }
        strings
    })
}

#[test]
fn quorums_strands_and_ties_agree_with_brute_force() {
    for (cases, count, max_len) in [(3000, 2..6, 100), (300, 9..14, 50)] {
        let input = (
            dna(count, max_len),
            option::of(any::<Index>()),
            any::<[bool; 2]>(),
            select(STRATEGIES),
            tunings(),
        );
        check(cases, input, |(strings, at_least, [both_strands, all], strategy, tuning)| {
            let at_least = at_least.map(|index| 2 + index.index(strings.len() - 1));
            let search = at_least.into_iter().fold(search(strategy, &tuning), Search::at_least);
            let answer = search
                .both_strands(both_strands)
                .all(all)
                .run(&pack_over(Alphabet::dna(), &strings))
                .unwrap();
            let reversible_from = both_strands.then_some(usize::from(at_least.is_none()));
            let question = Question {
                quorum: at_least.unwrap_or(strings.len()),
                reversible_from,
                all,
                repeat: false,
            };
            assert_eq!(answer.matches, oracle::longest(&strings, question), "{:?}", answer.rounds);
        });
    }
}

#[test]
fn lists_agree_with_brute_force() {
    let reached = RefCell::new(BTreeSet::new());
    let limits = (option::of(1..30u64), option::of(select(&[1usize, 2, 5, 40, 100_000][..])));
    check(4000, (dna(2..3, 110), limits, any::<bool>(), select(STRATEGIES), tunings()), |input| {
        let (strings, (min_length, top), both_strands, strategy, tuning) = input;
        let min_length = min_length.or(top.is_none().then_some(1));
        let search = min_length.into_iter().fold(search(strategy, &tuning), Search::min_length);
        let search = top.into_iter().fold(search, Search::top).both_strands(both_strands);
        let answer = search.run(&pack_over(Alphabet::dna(), &strings)).unwrap();
        let mut expected = oracle::maximal_matches(&strings, both_strands);
        expected.retain(|found| found.length >= min_length.unwrap_or(1));
        expected.truncate(top.unwrap_or(usize::MAX));
        assert_eq!(answer.matches, expected, "{:?}", answer.rounds);
        let sorting =
            answer.rounds.iter().filter(|round| round.finished && round.solved_by(LISTING) > 0);
        reached
            .borrow_mut()
            .extend(sorting.filter_map(|round| round.method.split(' ').next().map(str::to_owned)));
    });
    assert!(reached.borrow().iter().eq(["cover", "minimizers", "suffix", "synchronising"]));
}

#[test]
fn a_list_is_refused_exactly_beyond_its_limit() {
    let counted = Cell::new(0);
    let input = (dna(2..3, 90), 1..12u64, any::<[bool; 2]>(), select(STRATEGIES), tunings());
    check(1500, input, |(strings, min_length, [both_strands, fits], strategy, tuning)| {
        let mut expected = oracle::maximal_matches(&strings, both_strands);
        expected.retain(|found| found.length >= min_length);
        let limit = expected.len().saturating_sub(usize::from(!fits));
        let search = search(strategy, &tuning).both_strands(both_strands).max_matches(limit);
        let text = pack_over(Alphabet::dna(), &strings);
        match search.clone().min_length(min_length).run(&text) {
            Ok(answer) => {
                assert!(answer.matches.len() <= limit);
                assert_eq!(answer.matches, expected);
                let has_counted = answer.rounds.iter().any(|r| r.method.starts_with("count"));
                counted.set(counted.get() + usize::from(has_counted));
            }
            Err(Error::TooManyMatches { workable_length, .. }) => {
                assert!(limit < expected.len());
                assert!(
                    workable_length.is_none_or(|len| search.min_length(len).run(&text).is_ok())
                );
            }
            Err(error) => panic!("{error}"),
        }
    });
    assert!(counted.get() > 100);
}

#[test]
fn mismatches_on_both_strands_agree_with_brute_force() {
    check(
        500,
        (dna(2..3, 60), 1..3usize, any::<bool>(), select(&STRATEGIES[1..3])),
        |(strings, k, both_strands, strategy)| {
            let search = Search::new().strategy(strategy).mismatches(k).both_strands(both_strands);
            let answer = search.run(&pack_over(Alphabet::dna(), &strings)).unwrap();
            assert_eq!(answer.length(), oracle::length_with_mismatches(&strings, both_strands, k));
            for found in &answer.matches {
                let [a, b] = [0, 1].map(|side| oracle::letters(&strings, &found.occurrences[side]));
                let differing =
                    (0..).zip(a.iter().zip(&b)).filter(|(_, (x, y))| x.is_none() || x != y);
                assert_eq!(found.mismatches, Vec::from_iter(differing.map(|(offset, _)| offset)));
                assert!(found.mismatches.len() <= k && a.len() as u64 == found.length);
            }
        },
    );
}

/// The members that all rounds gave to the listing of pairs.
fn listing_work(answer: &crate::Answer) -> usize {
    answer.rounds.iter().map(|round| round.solved_by(LISTING)).sum()
}

#[test]
fn the_top_matches_do_not_cost_as_much_as_their_ties() {
    // Four hundred million pairs tie.
    let strings = ["xGATTACA".repeat(20_000), "yGATTACA".repeat(20_000)];
    let answer = Search::new().top(3).run_bytes(&strings).unwrap();
    let starts = answer
        .matches
        .iter()
        .map(|found| (found.occurrences[0].start, found.occurrences[1].start, found.length));
    assert!(starts.eq([(1, 1, 7), (1, 9, 7), (1, 17, 7)]));
    assert!(listing_work(&answer) < 5_000_000, "{}", listing_work(&answer));
}

#[test]
fn the_top_matches_in_runs_cost_the_same_in_either_order() {
    let (zeros, broken) = (vec![0; 200_000], [vec![0; 99], vec![1]].concat().repeat(2000));
    for strings in [[&zeros, &broken], [&broken, &zeros]] {
        let steps = Arc::new(AtomicUsize::new(0));
        let counter = Arc::clone(&steps);
        // The observer hears of every batch of matches, and four hundred million pairs tie.
        let search = Search::new().top(10).progress(move |_| {
            counter.fetch_add(1, Relaxed);
            ControlFlow::Continue(())
        });
        let answer = search.run_bytes(&strings).unwrap();
        assert!(answer.matches.iter().map(|found| found.length).eq([99; 10]));
        assert!(listing_work(&answer) + steps.load(Relaxed) < 200_000);
    }
}

#[test]
fn a_list_beyond_its_limit_is_refused() {
    let random = [1, 2].map(|seed| random_string(seed, b"ACGT", 3000));
    for strings in [random, [vec![b'a'; 100_000], vec![b'a'; 90_000]]] {
        for strategy in STRATEGIES {
            let limited = Search::new().strategy(*strategy).max_matches(1000);
            let listed = |len| limited.clone().min_length(len).run_bytes(&strings);
            let Err(Error::TooManyMatches { limit: 1000, workable_length }) = listed(2) else {
                panic!("not refused")
            };
            // Long keys are costly to count with, so only short lengths are advised.
            assert!(workable_length.is_some() || strings[0].len() > 3000);
            assert!(workable_length.is_none_or(|len| listed(len).is_ok()));
            assert_eq!(limited.top(1000).run_bytes(&strings).unwrap().matches.len(), 1000);
        }
    }
    let all = Search::new().all(true).max_matches(10).run_bytes(&["aaaaaaaaaaaa", "a"]);
    assert_eq!(all.unwrap_err(), Error::TooManyOccurrences { limit: 10 });
}

#[test]
fn questions_that_do_not_fit_are_errors() {
    let new = Search::new;
    let unsupported = [
        new().at_least(1),
        new().min_length(0),
        new().top(0),
        new().all(true).top(1),
        new().mismatches(1).all(true),
        new().mismatches(1).min_length(1),
        new().mismatches(1).strategy(Strategy::SuffixArray),
        new().both_strands(true),
        new().mismatches(1).top(1),
        new().whole(true),
        new().repeat(true).at_least(2),
        new().spans(true),
        new().spans(true).min_length(1).top(1),
        new().spans(true).min_length(1).at_least(2),
    ];
    for search in unsupported {
        assert!(matches!(search.run_bytes(&["a", "a"]), Err(Error::Unsupported(_))), "{search:?}");
    }
    for (search, strings) in [
        (new(), 0),
        (new(), 1),
        (new().at_least(4), 3),
        (new().mismatches(1), 3),
        (new().top(1), 1),
    ] {
        assert!(
            matches!(search.run_bytes(&vec!["a"; strings]), Err(Error::StringCount { found, .. }) if found == strings)
        );
    }
}

#[test]
fn short_slices_heed_every_option() {
    assert!(Search::new().run_bytes(&["ab", "ba"]).unwrap().rounds.is_empty());
    assert!(matches!(
        Search::new().max_memory(1).run_bytes(&["ab", "ba"]),
        Err(Error::OutOfMemory { .. })
    ));
}

#[test]
fn every_question_can_be_cancelled() {
    let strings = [1, 2].map(|seed| random_string(seed, b"ACGT", 50_000));
    let new = || Search::new().progress(|_| ControlFlow::Break(()));
    for search in [
        new(),
        new().mismatches(1),
        new().top(5),
        new().repeat(true),
        new().min_length(20).spans(true),
        new().strategy(Strategy::Paper),
        new().strategy(Strategy::SuffixArray),
    ] {
        assert_eq!(search.run_bytes(&strings).unwrap_err(), Error::Cancelled);
    }
}
