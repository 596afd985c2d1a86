//! Whole searches.

use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;
use std::ops::ControlFlow;

use anchor_join::text::Memory;
use packed_text::progress::Observer;
use packed_text::{Alphabet, Isa, Layout, Letters, PackedText};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use testkit::{check, random_string};

use super::{checked, plain_length};
use crate::misperiods::{self, Anchors};
use crate::problem::Problem;
use crate::tuning::{Engine, Tuning};
use crate::{Error, Outcome, Search};

/// Two related strings with records, holes and letters between records, under any instruction set.
fn texts(max_len: usize) -> impl Strategy<Value = PackedText> {
    let widths = select(&[1u32, 2, 2, 2, 3, 5, 8, 17][..]);
    (testkit::marked_strings(2, max_len), widths, 0..2usize, any::<Index>()).prop_map(
        |(strings, width, gap, isa)| {
            let (mut codes, mut records, mut string_ends, mut holes) =
                (Vec::new(), Vec::new(), Vec::new(), Vec::new());
            for string in strings {
                for record in string {
                    let start = codes.len();
                    holes.extend(
                        (start..)
                            .zip(&record)
                            .filter(|(_, letter)| letter.is_none())
                            .map(|(at, _)| at..at + 1),
                    );
                    codes.extend(record.iter().map(|letter| letter.unwrap_or(0)));
                    records.push(start..codes.len());
                    codes.resize(codes.len() + gap, 0);
                }
                string_ends.push(records.len());
            }
            let width = codes.iter().map(|code| 8 - code.leading_zeros()).fold(width, u32::max);
            let letters = Letters::from_codes(width, codes)
                .with_isa(*isa.get(&Vec::from_iter(Isa::available())));
            PackedText::new(
                Alphabet::identity(width),
                letters,
                Layout::new(records, &string_ends, holes),
            )
        },
    )
}

fn tunings(engine: Option<Engine>) -> impl Strategy<Value = Tuning> {
    (any::<[bool; 8]>(), 1..10usize).prop_map(move |(flags, max_tau)| Tuning {
        engine,
        force_threads: flags[0],
        first_round_cost: if flags[1] { 0.01 } else { 3.0 },
        round_overhead: 1.0,
        free_anchors: 0,
        scan_cost: if flags[2] { 0.2 } else { 5.0 },
        direct_pairs: if flags[3] { 0 } else { 16 },
        pairs_for_deduplication: if flags[4] { 0 } else { 200 },
        outer_block: 1 + max_tau % 3,
        entry_cost: if flags[5] { 0.01 } else { 4.0 },
        group_cost_per_letter: if flags[6] { 0.0 } else { 100.0 },
        min_tau: 1,
        max_tau,
        short_share: if flags[7] { 0.9 } else { 0.0 },
        short_piece: max_tau,
        diagonal_rows: 16,
        max_entries: f64::MAX,
    })
}

fn search(k: usize, tuning: Tuning) -> Search {
    let mut search = Search::new(k);
    search.tuning = tuning;
    search
}

/// The words that describe the round that found the answer.
fn credit(outcome: &Outcome) -> Vec<String> {
    let longest = outcome.alignment.as_ref().map_or(0, |found| found.len);
    let winner = outcome.rounds.iter().find(|round| round.longest == longest && round.finished);
    let words = winner.into_iter().flat_map(|round| {
        round.method.split(' ').chain((round.in_families > 0).then_some("in-families"))
    });
    words.map(str::to_owned).collect()
}

fn assert_agrees(
    cases: u32,
    max_len: usize,
    ks: &'static [usize],
    engine: Option<Engine>,
    expected: &[&str],
) {
    let credits = RefCell::new(BTreeSet::new());
    check(cases, (texts(max_len), select(ks), tunings(engine)), |(text, k, tuning)| {
        let outcome = checked(&search(k, tuning.clone()), &text, k);
        credits.borrow_mut().extend(credit(&outcome));
        let other_threads = search(k, Tuning { force_threads: !tuning.force_threads, ..tuning });
        assert_eq!(other_threads.run(&text).unwrap().alignment, outcome.alignment);
    });
    expected.iter().for_each(|&word| assert!(credits.borrow().contains(word), "{word} never won"));
}

const ANY_K: &[usize] = &[0, 1, 1, 2, 2, 3, 4, 7, 20, 45, 1000, usize::MAX];

#[test]
fn seeds_agree_with_brute_force() {
    let expected = ["cover", "minimizers", "synchronising", "in-families", "distinct"];
    assert_agrees(2500, 170, ANY_K, Some(Engine::Seeds), &expected);
}

#[test]
fn blocks_agree_with_brute_force() {
    assert_agrees(
        1000,
        70,
        &[0, 1, 2, 3, 6, 1000],
        Some(Engine::Blocks),
        &["blocks", "in-families"],
    );
}

#[test]
fn diagonals_agree_with_brute_force() {
    assert_agrees(1500, 170, ANY_K, Some(Engine::Diagonals), &["diagonals"]);
}

#[test]
fn the_planner_agrees_with_brute_force() {
    assert_agrees(500, 300, ANY_K, None, &["seeds", "diagonals"]);
}

fn paper(k: usize) -> Search {
    Search::new(k).strategy(crate::Strategy::Paper)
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
fn nearly_periodic_strings_are_anchored_by_their_misperiods() {
    let string =
        (60..130usize, 0..3usize, proptest::collection::vec((any::<Index>(), b'a'..b'd'), 0..6));
    check(
        1000,
        ([string.clone(), string], select(&["a", "ab", "aab"][..]), 1..3usize),
        |(recipes, root, k)| {
            let strings = recipes.map(|(len, phase, changes)| {
                let mut string = Vec::from_iter(root.bytes().cycle().skip(phase).take(len));
                changes.iter().for_each(|(place, letter)| *place.get_mut(&mut string) = *letter);
                string
            });
            checked(&paper(k), &PackedText::from_bytes(&strings), k);
        },
    );
}

/// Sections of other letters between runs of one root.
fn padded_strings() -> impl Strategy<Value = [Vec<u8>; 2]> {
    let section = (proptest::collection::vec(b'a'..b'e', 1..7), 0..3usize, 5..24usize);
    let string = proptest::collection::vec(section, 3..9);
    ([string.clone(), string], select(&["a", "a", "ab"][..])).prop_map(|(strings, root)| {
        strings.map(|sections| {
            let padded = |(letters, phase, len): (Vec<u8>, _, _)| {
                letters.into_iter().chain(root.bytes().cycle().skip(phase).take(len))
            };
            sections.into_iter().flat_map(padded).collect()
        })
    })
}

#[test]
fn the_classes_of_misperiods_keep_every_best_pair() {
    let split_cases = Cell::new(0);
    check(3000, (padded_strings(), 1..4usize, 1..4usize), |(strings, k, outer_block)| {
        let text = PackedText::from_bytes(&strings);
        let threshold = plain_length(&text, k);
        let [whole, split] = [usize::MAX >> 16, 0].map(|direct_pairs| {
            let (tuning, meter) =
                (Tuning { direct_pairs, outer_block, ..Tuning::default() }, Default::default());
            let problem =
                Problem::new(&text, k, &tuning, &meter, Memory::new(&text, 0, None).unwrap());
            let groups =
                Anchors::of(&problem, &problem.runs(3).unwrap(), threshold).into_groups(&problem);
            let pairs = groups.iter().flat_map(|group| {
                let [firsts, seconds] = problem.sides(group);
                firsts.iter().flat_map(move |&a| seconds.iter().map(move |&b| [a, b]))
            });
            let matches = Vec::from_iter(pairs.map(|pair| problem.ruler.extend(pair, k)));
            (matches.len(), matches.iter().any(|found| found.len == threshold))
        });
        assert_eq!(split.1, whole.1);
        split_cases.set(split_cases.get() + usize::from(whole.1 && split.0 < whole.0));
    });
    assert!(split_cases.get() > 500, "{split_cases:?}");
}

#[test]
fn paddings_that_nearly_tie_are_not_extended_pair_by_pair() {
    let padded = |seed: u64| {
        let sections = (0..300).map(|section| {
            let len = 40 + section * (37 + 574 * seed as usize) % 3001;
            let mut letters = random_string(1000 * seed + section as u64, b"bcdefghijk", len);
            letters.resize(8192, b'a');
            letters
        });
        sections.collect::<Vec<_>>().concat()
    };
    let outcome = Search::new(3).run(&PackedText::from_bytes(&[1, 2].map(padded))).unwrap();
    let work: usize = outcome.rounds.iter().map(|round| round.extended + round.in_families).sum();
    assert!(outcome.alignment.unwrap().len > 8100 && work < 300 * 100, "{work}");
}

/// The anchors of runs, for one mismatch.
fn run_anchors(text: &PackedText, tau: usize, threshold: usize) -> Vec<usize> {
    let (tuning, meter) = (Tuning::default(), Default::default());
    let memory = Memory::new(text, 0, None).unwrap();
    let problem = Problem::new(text, 1, &tuning, &meter, memory);
    let anchors = Anchors::of(&problem, &problem.runs(tau).unwrap(), threshold);
    misperiods::in_order(anchors.positions().collect())
}

#[test]
fn the_cases_that_a_literal_reading_gets_wrong() {
    let (s, t) = ("cbbaabcabcabcba", "daabaabcbba");
    let run = "a".repeat(19);
    for (a, b, k, len) in [
        (s, t, 0, 5),
        (s, t, 1, 7),
        (s, t, 2, 9),
        (s, t, 3, 10),
        ("ab", "aa", 1, 2),
        ("a", "b", 1, 1),
        ("ab", "ba", 1, 1),
    ] {
        for search in [Search::new(k), paper(k)] {
            assert_eq!(
                checked(&search, &PackedText::from_bytes(&[a, b]), k).alignment.unwrap().len,
                len
            );
        }
    }
    // Only the ends of the records give these runs their anchors.
    let text = PackedText::from_bytes(&[&run, &run]);
    assert_eq!(run_anchors(&text, 3, 19), [0, 1, 19, 20]);
}

#[test]
fn the_papers_figure_has_these_anchors() {
    let text = PackedText::from_bytes(&["aabababcbabababababababababdbac", "x"]);
    let (roots, misperiods) = ([1, 3, 9, 11], [0, 7, 27, 30]);
    assert_eq!(run_anchors(&text, 6, 0), misperiods::in_order([roots, misperiods].concat()));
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
        let outcome = search(k, Tuning { engine: Some(Engine::Diagonals), ..Tuning::default() })
            .run(&text)
            .unwrap();
        // The first diagonals are all walked, until a fair match is known.
        assert!(outcome.rounds[0].extended < 1500, "k = {k}: {:?}", outcome.rounds);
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
    assert_eq!(Search::new(50).observer(Some(halfway)).run(&text).unwrap_err(), Error::Cancelled);
}
