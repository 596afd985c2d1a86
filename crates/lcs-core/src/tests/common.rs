//! Lists for many strings, and of unique matches.

use std::cell::RefCell;
use std::collections::BTreeSet;

use packed_text::{Alphabet, PackedText};
use proptest::prelude::*;
use testkit::{check, marked_strings};

use super::{oracle, pack, pack_over, tunings, widths};
use crate::common::TRIE;
use crate::{Error, Search, Strategy};

#[test]
fn lists_of_a_quorum_agree_with_brute_force() {
    let methods = RefCell::new(BTreeSet::new());
    let selection = (1..12u64, proptest::option::of(1..6usize), proptest::option::of(2..5usize));
    let cases = (marked_strings(2..6, 50), selection, any::<[bool; 4]>(), widths(), tunings());
    check(
        1500,
        cases,
        |(mut strings, (len, top, quorum), [both_strands, unique, a, b], width, tuning)| {
            strings
                .iter_mut()
                .flatten()
                .flatten()
                .flatten()
                .filter(|_| both_strands)
                .for_each(|letter| *letter &= 3);
            let quorum = quorum
                .or((strings.len() == 2 && !unique).then_some(2))
                .map(|it| it.min(strings.len()));
            let strategy = if a && b { Strategy::SuffixArray } else { Strategy::Auto };
            let search = Search::new()
                .min_length(len)
                .unique(unique)
                .both_strands(both_strands)
                .strategy(strategy);
            let mut search = top
                .into_iter()
                .fold(quorum.into_iter().fold(search, Search::at_least), Search::top);
            search.options.tuning = tuning;
            let text = if both_strands {
                pack_over(Alphabet::dna(), &strings)
            } else {
                pack(&strings, width)
            };
            let answer = search.run(&text).unwrap();
            let mut expected =
                oracle::common(&strings, quorum.unwrap_or(strings.len()), both_strands, unique);
            expected.retain(|found| found.length >= len);
            expected.truncate(top.unwrap_or(usize::MAX));
            assert_eq!(answer.matches, expected);
            let solved = answer
                .rounds
                .iter()
                .filter(|round| round.to_string().contains(&format!("by {}", TRIE.0)));
            methods.borrow_mut().extend(solved.map(|round| {
                (strategy == Strategy::Auto, round.to_string().contains("suffix array"))
            }));
        },
    );
    assert_eq!(methods.into_inner(), BTreeSet::from([(false, true), (true, false), (true, true)]));
}

#[test]
fn a_list_of_a_quorum_has_a_limit() {
    let text = PackedText::from_bytes(&["ab-cd-ef", "ab+cd+ef", "ab*cd*ef"]);
    let search = Search::new().min_length(2).max_matches(3);
    assert!(matches!(search.run(&text), Err(Error::TooManyMatches { limit: 3, .. })));
    assert_eq!(search.top(2).run(&text).unwrap().matches.len(), 2);
}
