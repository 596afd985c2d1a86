//! Masks, alone and under every question.

use std::cell::Cell;

use packed_text::{Alphabet, ByteTable, PackedText, TextBuilder};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use testkit::{Records, check};

use super::exact::search;
use super::oracle::{self, Question};
use super::questions::STRATEGIES;
use super::repeats::{packed, texts};
use super::tunings;
use crate::masks::runs;
use crate::{Mask, Search};

/// For each letter of all records, whether it is in a run.
fn in_runs(strings: &[Records]) -> Vec<bool> {
    let of_record = |record: &Vec<Option<u8>>| {
        let mut is_masked = vec![false; record.len()];
        for (start, window) in record.windows(24).enumerate() {
            if !window.contains(&None) && testkit::period(window) <= 8 {
                is_masked[start..start + 24].fill(true);
            }
        }
        is_masked
    };
    strings.iter().flatten().flat_map(of_record).collect()
}

fn flags(mask: &Mask, text: &PackedText) -> Vec<bool> {
    (0..text.len()).map(|at| mask.ranges().iter().any(|range| range.contains(&at))).collect()
}

#[test]
fn runs_agree_with_brute_force() {
    let found = Cell::new(0);
    check(6000, (texts(1..4, 250), select(&[8, 32, 1000][..])), |((strings, width), task_len)| {
        let text = packed(&strings, width);
        let mask = Mask::from_iter(runs::find(&text, task_len));
        assert_eq!(flags(&mask, &text), in_runs(&strings));
        found.set(found.get() + mask.ranges().len());
    });
    assert!(found.get() > 3000);
}

#[test]
fn lower_case_is_noted_across_pieces_and_holes() {
    let stretch =
        (select(&b"AcgTtNn\n"[..]), testkit::length(100)).prop_map(|(byte, len)| vec![byte; len]);
    check(500, (vec(stretch, 0..8), any::<Index>()), |(stretches, cut)| {
        let (bytes, table) = (stretches.concat(), ByteTable::dna().noting_lower_case());
        let [mut builder, rest] =
            <[_; 2]>::from(bytes.split_at(cut.index(bytes.len() + 1))).map(|piece| {
                let mut builder = TextBuilder::new(Alphabet::dna());
                builder.push_bytes(&table, piece);
                builder
            });
        builder.append(rest);
        let (text, mut plain) = (builder.finish(), TextBuilder::new(Alphabet::dna()));
        plain.push_bytes(&ByteTable::dna(), &bytes);
        let expected =
            bytes.iter().filter(|&&byte| byte != b'\n').map(|byte| b"cgt".contains(byte));
        assert_eq!(flags(&Mask::lower_case(&text), &text), Vec::from_iter(expected));
        assert_eq!(text.letters(), plain.finish().letters());
    });
}

#[test]
fn masked_letters_match_nothing_in_any_question() {
    let masks =
        (any::<bool>(), prop::option::of(2..20usize), vec((any::<Index>(), 1..9usize), 0..3));
    let input = (texts(3..4, 90), masks, 0..6, select(STRATEGIES), tunings());
    check(
        3000,
        input,
        |((mut strings, width), (with_runs, window, chosen), question, strategy, tuning)| {
            let (background, both_strands) = (strings.split_off(2), width.is_none());
            let (mut text, search) =
                (packed(&strings, width), search(strategy, &tuning).both_strands(both_strands));
            let starts = chosen.iter().map(|(start, len)| (start.index(text.len() + 1), len));
            let mut mask =
                Mask::from_iter(starts.map(|(start, len)| start..text.len().min(start + len)));
            let mut expected = flags(&mask, &text);
            if with_runs {
                mask = mask.union(Mask::runs(&text));
                expected
                    .iter_mut()
                    .zip(in_runs(&strings))
                    .for_each(|(is_masked, is_run)| *is_masked |= is_run);
            }
            if let Some(len) = window {
                let search = Search::new().both_strands(both_strands).min_length(len as u64);
                mask =
                    mask.union(Mask::shared(&text, [packed(&background, width)], search).unwrap());
                let joined = [strings.concat(), background.concat()];
                for at in oracle::spans(&joined, both_strands, false, len)
                    .iter()
                    .map(|span| span.occurrences[0])
                {
                    expected[text.layout().records()[at.record].start..][at.range()].fill(true);
                }
            }
            let letters = strings.iter_mut().flatten().flatten().zip(expected);
            let count =
                letters.filter_map(|(letter, is_masked)| letter.take_if(|_| is_masked)).count();
            assert_eq!(mask.apply(&mut text), count);

            let longest = |repeat: bool| {
                let reversible_from = both_strands.then_some(usize::from(!repeat));
                oracle::longest(
                    &strings,
                    Question { quorum: 2, reversible_from, all: true, repeat },
                )
            };
            let (search, expected) = match question {
                0 => (search.all(true), longest(false)),
                1 => (search.all(true).repeat(true), longest(true)),
                2 => (search.min_length(1), oracle::maximal_matches(&strings, both_strands)),
                3 => (
                    search.min_length(4).spans(true).repeat(true),
                    oracle::spans(&strings, both_strands, true, 4),
                ),
                _ => {
                    let strategy =
                        if question == 4 { crate::Strategy::Auto } else { crate::Strategy::Paper };
                    let answer = search.strategy(strategy).mismatches(2).run(&text).unwrap();
                    return assert_eq!(
                        answer.length(),
                        oracle::length_with_mismatches(&strings, both_strands, 2)
                    );
                }
            };
            assert_eq!(search.run(&text).unwrap().matches, expected);
        },
    );
}
