//! A scan that goes on from one whose threshold was too high.

use std::cell::Cell;

use lcs_engine::{Finder, Tuning};
use packed_text::{Alphabet, PackedText};
use proptest::prelude::any;
use proptest::sample::select;
use testkit::{Records, check, random_string};

use super::exact::search;
use super::oracle::{self, Question};
use super::pack_over;
use crate::{Answer, Round, Search, Strategy};

const BASES: &[u8] = &[0, 1, 2, 3];
const PIECES: u64 = 6;

fn resumed(answer: &Answer) -> Option<&Round> {
    answer.rounds.iter().find(|round| round.entry.method.starts_with("remaining"))
}

/// Random bases around some pieces of `len`, which all strings share. So each piece is a longest match, and
/// a scan that misses one shows. Decoys come before them: copies with another first letter, which make
/// groups large. With holes, one piece of the first string stands alone between two.
fn planted(seed: u64, strings: u8, len: usize, has_decoys: bool, has_holes: bool) -> Vec<Records> {
    let string = |string: u8| {
        let section = |index: u64| {
            let filler_seed = seed ^ (u64::from(string) << 32 | index << 8 | 99);
            let filler = random_string(filler_seed, BASES, 70 + (filler_seed % 23) as usize);
            let mut piece = random_string(seed ^ (index % PIECES), BASES, len);
            if index < PIECES {
                piece[0] ^= 1 + string;
            }
            let border = (!has_holes || (string, index) != (0, PIECES)).then_some(string);
            let bases = |bases: Vec<u8>| Vec::from_iter(bases.into_iter().map(Some));
            [bases(filler), vec![border], bases(piece), vec![border]].concat()
        };
        vec![(if has_decoys { 0 } else { PIECES }..2 * PIECES).flat_map(section).collect()]
    };
    (0..strings).map(string).collect()
}

#[test]
fn two_scans_together_find_every_longest_match() {
    let (plain, carrying) = (Cell::new(0), Cell::new(0));
    let strings = (any::<u64>(), 2..4u8, 30..58usize, any::<[bool; 2]>());
    let rounds =
        (select(&[0, 1, 32][..]), select(&[0, 12, 30, 1000, 1000][..]), any::<[bool; 2]>());
    check(300, (strings, rounds), |((seed, count, len, [has_decoys, has_holes]), rounds)| {
        let (direct_pairs, free_anchors, [repeat, force_threads]) = rounds;
        let strings = planted(seed, count, len, has_decoys, has_holes);
        let tuning = Tuning {
            round_overhead: 1.0,
            direct_pairs,
            free_anchors,
            force_threads,
            task_anchors: 20,
            ..Tuning::default()
        };
        let search = search(Strategy::Auto, &tuning).all(true).repeat(repeat);
        let answer = search.run(&pack_over(Alphabet::dna(), &strings)).unwrap();
        let quorum = if repeat { 2 } else { strings.len() };
        let question = Question { quorum, all: true, repeat, ..Question::default() };
        assert_eq!(answer.matches, oracle::longest(&strings, question), "{:#?}", answer.rounds);
        if let Some(round) = resumed(&answer) {
            let is_plain = round.entry.solved.iter().all(|&(by, _)| by == Finder::EXTENSION);
            if is_plain { &plain } else { &carrying }.update(|count| count + 1);
        }
    });
    assert!(plain.get() > 10 && carrying.get() > 10, "{plain:?} {carrying:?}");
}

#[test]
fn an_answer_just_under_the_first_threshold_costs_under_two_thirds_more_anchors() {
    let answer = |len: usize| {
        let [mut a, mut b] = [1, 2].map(|seed| random_string(seed, b"ACGT", 1_000_000));
        b[7000..][..len].copy_from_slice(&a[1000..][..len]);
        (a[999], b[6999], a[1000 + len], b[7000 + len]) = (b'A', b'C', b'A', b'C');
        let answer = Search::new().run(&PackedText::from_bytes(&[a, b])).unwrap();
        assert_eq!(answer.matches[0].length, len as u64);
        answer
    };
    let anchors = |answer: &Answer| answer.rounds.iter().map(|round| round.anchors).sum::<u64>();
    let above = answer(100);
    let threshold = above.rounds.last().unwrap().entry.threshold;
    let under = answer(threshold - 1);
    assert!(resumed(&above).is_none() && resumed(&under).is_some(), "{under:?}");
    assert!(3 * anchors(&under) < 5 * anchors(&above), "{above:?} {under:?}");
}
