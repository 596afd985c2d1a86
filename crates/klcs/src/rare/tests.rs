//! Passes with any pieces and any bound on their frequency, against a plain scan of the diagonals.

use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;

use lcs_engine::{Context, Options, Scope, Tuning};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::round::round_with;
use super::survey::{Pass, Regions};
use crate::goal;
use crate::problem::Problem;
use crate::tests::{plain_length, texts};

#[test]
fn any_passes_find_a_match_of_their_threshold() {
    let winners = RefCell::new(BTreeSet::new());
    let passes = vec((0..2usize, 1..8usize, select(&[0usize, 1, 3, 1000][..])), 1..4);
    testkit::check(
        3000,
        (texts(200), select(&[0usize, 1, 2, 3, 9][..]), 0..4usize, passes, any::<bool>()),
        |(text, k, below, passes, force_threads)| {
            let options = Options {
                tuning: Tuning { task_anchors: 2, force_threads, ..Tuning::default() },
                ..Options::default()
            };
            let context = Context::new(&text, Scope::across(text.layout()), &options).unwrap();
            let (mut problem, expected, made) =
                (Problem::new(&context, k), plain_length(&text, k), Cell::new(0));
            let next_pass = |_: &Problem<'_>, _: &Regions, _| {
                let &(side, piece_len, max_frequency) = passes.get(made.replace(made.get() + 1))?;
                Some(Pass { side, piece_len, max_frequency, cost: 0.0 })
            };
            let threshold = expected.saturating_sub(below * below).max(problem.best.len + 1);
            if threshold < 2 {
                return;
            }
            round_with(&mut problem, threshold, next_pass, &|rest| goal::search(rest, None))
                .unwrap();
            assert_eq!(problem.best.len, expected);
            let mismatches = problem.ruler.mismatches(
                packed_text::Direction::Forward,
                problem.best.starts(),
                expected,
            );
            assert!(mismatches.count() <= k);
            let rounds = context.journal.entries();
            let winner = rounds.iter().position(|round| round.longest == expected);
            winners
                .borrow_mut()
                .extend(winner.map(|index| (rounds[index].method[..4].to_owned(), index.min(1))));
        },
    );
    let expected =
        [("rare", 0), ("rare", 1), ("wind", 1)].map(|(method, index)| (method.to_owned(), index));
    assert!(expected.iter().all(|winner| winners.borrow().contains(winner)), "{winners:?}");
}
