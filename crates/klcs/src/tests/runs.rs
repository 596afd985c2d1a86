//! The anchors of periodic stretches.

use std::cell::Cell;

use lcs_engine::{Context, Options, Scope, Tuning};
use packed_text::PackedText;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use testkit::{check, random_string};

use super::{checked, paper, plain_length};
use crate::Search;
use crate::misperiods::{self, Anchors};
use crate::problem::Problem;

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

fn context(text: &PackedText, tuning: Tuning) -> Context<'_> {
    Context::new(text, Scope::across(text.layout()), &Options { tuning, ..Options::default() })
        .unwrap()
}

/// Sections of other letters between runs of one letter.
fn padded_strings() -> impl Strategy<Value = [Vec<u8>; 2]> {
    let letters = |max| proptest::collection::vec(b'a'..b'e', 1..max);
    let section = (prop_oneof![letters(2), letters(7)], 5..24usize);
    let string = proptest::collection::vec(section, 3..9);
    [string.clone(), string].prop_map(|strings| {
        strings.map(|sections| {
            let padded = |(letters, len): (Vec<u8>, _)| {
                letters.into_iter().chain(std::iter::repeat_n(b'a', len))
            };
            sections.into_iter().flat_map(padded).collect()
        })
    })
}

#[test]
fn the_classes_of_misperiods_keep_the_best_pair() {
    let split_cases = Cell::new(0);
    let block_lens = select(vec![&[][..], &[1], &[2], &[3], &[2, 8]]);
    check(12_000, (padded_strings(), 1..4usize, block_lens), |(strings, k, block_lens)| {
        let text = PackedText::from_bytes(&strings);
        let threshold = plain_length(&text, k);
        let [whole, split] = [usize::MAX >> 16, 0].map(|direct_pairs| {
            let context = context(&text, Tuning { direct_pairs, ..Tuning::default() });
            let problem = Problem::new(&context, k);
            let anchors = Anchors::of(&problem, &context.runs(3).unwrap(), threshold);
            let groups =
                [anchors.roots(), anchors.into_classes(&problem, threshold, block_lens)].concat();
            let pairs = groups.iter().flat_map(|group| {
                let [firsts, seconds] = problem.sides(group);
                firsts.iter().flat_map(move |&a| seconds.iter().map(move |&b| [a, b]))
            });
            let lengths = Vec::from_iter(pairs.map(|pair| problem.ruler.extend(pair, k).len));
            (lengths.len(), lengths.contains(&threshold))
        });
        if has_periodic_piece(&strings, k, threshold) {
            assert!(whole.1 && split.1);
            split_cases.update(|count| count + usize::from(split.0 < whole.0));
        }
    });
    assert!(split_cases.get() > 500, "{split_cases:?}");
}

/// Whether a match of `len` letters has a long enough exact piece that starts with eight equal letters.
fn has_periodic_piece([a, b]: &[Vec<u8>; 2], k: usize, len: usize) -> bool {
    let piece = (len / (k + 1)).max(8);
    let pairs = a.windows(len).flat_map(|x| b.windows(len).map(move |y| (x, y)));
    let mut matches =
        pairs.filter(|(x, y)| x.iter().zip(*y).filter(|(p, q)| p != q).nth(k).is_none());
    matches.any(|(x, y)| {
        x.windows(piece).zip(y.windows(piece)).any(|(p, q)| p == q && testkit::period(&p[..8]) == 1)
    })
}

/// The pairs that are extended or handed to the families, for 300 paddings in each string.
fn work_on_paddings(section_len: impl Fn(u64, u64) -> u64) -> usize {
    let bytes = Vec::from_iter(1..=u8::MAX);
    let padded = |seed: u64| {
        let sections = (0..300).flat_map(|section| {
            let mut letters =
                random_string(1000 * seed + section, &bytes, section_len(seed, section) as usize);
            letters.resize(8192, 0);
            letters
        });
        Vec::from_iter(sections)
    };
    let outcome = Search::new(3).run(&PackedText::from_bytes(&[1, 2].map(padded))).unwrap();
    assert!(outcome.alignment.unwrap().len > 8100);
    let finders = [lcs_engine::Finder::EXTENSION, crate::problem::FAMILIES];
    outcome.rounds.iter().flat_map(|round| finders.map(|finder| round.solved_by(finder))).sum()
}

#[test]
fn paddings_that_tie_or_nearly_tie_are_not_extended_pair_by_pair() {
    let varied = work_on_paddings(|seed, section| 40 + section * (37 + 574 * seed) % 3001);
    let equal = work_on_paddings(|_, _| 64);
    assert!(varied < 300 * 5 && equal < 300 * 300 * 3, "{varied} and {equal}");
}

/// The anchors of runs, for one mismatch.
fn run_anchors(text: &PackedText, tau: usize, threshold: usize) -> Vec<usize> {
    let context = context(text, Tuning::default());
    let problem = Problem::new(&context, 1);
    let anchors = Anchors::of(&problem, &context.runs(tau).unwrap(), threshold);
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
