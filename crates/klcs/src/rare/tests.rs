//! Passes with any pieces and any bound on their frequency, against a plain scan of the diagonals.

use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;

use lcs_engine::{Context, Options, Round, Scope, Tuning};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::regions::Regions;
use super::round::round_with;
use super::survey::Pass;
use crate::goal;
use crate::problem::{FAMILIES, Problem};
use crate::tests::{plain_length, texts};

#[test]
fn any_passes_find_a_match_of_their_threshold() {
    let (winners, families_won) = (RefCell::new(BTreeSet::new()), Cell::new(0));
    let passes = vec((0..2usize, 1..8usize, select(&[0usize, 1, 3, 1000][..])), 1..4);
    testkit::check(
        3000,
        (texts(200), select(&[0usize, 1, 2, 3, 9][..]), 0..4usize, passes, any::<[bool; 2]>()),
        |(text, k, below, passes, [force_threads, are_crowds_cheap])| {
            let usual = Tuning { task_anchors: 2, force_threads, ..Tuning::default() };
            let for_crowds = Tuning { direct_pairs: 0, family_cost: 0.01, ..usual };
            let options = Options {
                tuning: if are_crowds_cheap && k <= 3 { for_crowds } else { usual },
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
            let by_families =
                |round: &Round| round.method.starts_with("rare") && round.solved_by(FAMILIES) > 0;
            families_won.update(|count| {
                count + usize::from(winner.is_some_and(|index| by_families(&rounds[index])))
            });
        },
    );
    let expected =
        [("rare", 0), ("rare", 1), ("wind", 1)].map(|(method, index)| (method.to_owned(), index));
    assert!(expected.iter().all(|winner| winners.borrow().contains(winner)), "{winners:?}");
    assert!(families_won.get() > 100);
}
