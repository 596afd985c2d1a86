//! The sort and the repeats beyond memory, against brute force. The command's tests have the copies.

use std::cell::Cell;
use std::ops::ControlFlow;

use itertools::{Itertools, iproduct};
use lcs_core::{Question, Strand};
use lcs_io::{Input, Kind, Reader};
use lcs_runtime::Pool;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use testkit::{check, marked_strings};

use crate::{Error, Positions, Repeats, Sorter, Span, Spans};

#[test]
fn any_range_of_the_items_comes_back_in_order() {
    let items = vec(([0..20u64, 0..3, 0..u64::MAX], 0..20_000usize), 0..150);
    check(
        40,
        (items, select(&[1, 30_000, 1 << 20][..]), 0..20u64, 0..20u64),
        |(items, room, first, more)| {
            let (sorter, second) = (Sorter::new(room), Sorter::new(room));
            for (key, len) in &items {
                sorter.add(|add| add((*key, &vec![key[2] as u8; *len]))).unwrap();
            }
            let exported = sorter.finish().unwrap().export(first..=first + more).unwrap();
            exported.iter().for_each(|bytes| second.import(bytes).unwrap());
            let sorted = second.finish().unwrap();
            let mut merge = sorted.read(0..=u64::MAX).unwrap();
            for (key, len) in items
                .into_iter()
                .filter(|(key, _)| (first..=first + more).contains(&key[0]))
                .sorted()
            {
                assert_eq!(merge.peek(), Some((key, &vec![key[2] as u8; len][..])));
                merge.advance().unwrap();
            }
            assert_eq!(merge.peek(), None);
        },
    );
}

type Record = Vec<Option<u8>>;

/// Each file has its records as FASTA or as lines. A hole that is no base is one more letter.
fn save(records: &[Record], kind: Kind) -> String {
    let letter = |letter: &Option<u8>| match (kind, letter.map(|it| usize::from(it % 4))) {
        (Kind::Dna, base) => base.map_or("N", |base| &"ACGT"[base..=base]),
        (Kind::Words, word) => ["red ", "FOX, ", "狐", "a ", "red2 "][word.unwrap_or(4)],
        (_, character) => ["a", "é", "狐", "😀", "b"][character.unwrap_or(4)],
    };
    let header = if kind == Kind::Dna { ">r\n" } else { "" };
    records
        .iter()
        .map(|record| format!("{header}{}\n", String::from_iter(record.iter().map(letter))))
        .collect()
}

fn brute_force(files: &[Vec<Record>], kind: Kind, question: Question) -> Vec<Span> {
    let (len, mut windows) = (question.min_length.unwrap() as usize, Vec::new());
    for (number, records) in files.iter().enumerate() {
        let mut start = *Positions::of_file(number).start();
        for record in records {
            let letters = Vec::from_iter(record.iter().map(|letter| letter.map_or(4, |it| it % 4)));
            let own = (start..).zip(letters.windows(len).map(<[u8]>::to_vec));
            windows.extend(own.filter(|(_, window)| kind != Kind::Dna || !window.contains(&4)));
            start += record.len() as u64 + 1;
        }
    }
    let strands = &[Strand::Forward, Strand::Reverse][..=usize::from(question.both_strands)];
    let spans = windows.iter().filter_map(|(start, window)| {
        let turned = Vec::from_iter(window.iter().rev().map(|base| base ^ 3));
        let is_copy = |&((other, letters), &strand): &(&(u64, Vec<u8>), &Strand)| {
            other != start && letters == if strand == Strand::Forward { window } else { &turned }
        };
        let (&(source, _), &strand) = iproduct!(&windows, strands).find(is_copy)?;
        let span = Span { start: *start, end: start + len as u64, source: Some((source, strand)) };
        (question.all || source < *start).then_some(span)
    });
    spans
        .coalesce(|a, b| if b.start <= a.end { Ok(Span { end: b.end, ..a }) } else { Err((a, b)) })
        .collect()
}

#[test]
fn spans_beyond_memory_are_the_repeated_windows() {
    let (crowds, refusals) = (Cell::new([0; 2]), Cell::new(0));
    let kinds = select(&[Kind::Dna, Kind::Lines, Kind::Words][..]);
    let sizes = (1..14u64, 1..400usize, select(&[500, 1000, 1 << 20][..]));
    check(
        400,
        (marked_strings(1..5, 90), kinds, any::<[bool; 2]>(), sizes),
        |(mut files, kind, flags, (len, batch_len, most))| {
            files.iter_mut().for_each(|records| records.retain(|record| !record.is_empty()));
            let inputs =
                Vec::from_iter(files.iter().map(|records| Input::bytes("a", save(records, kind))));
            let mut question = Question::default();
            (question.min_length, question.sources, question.all) = (Some(len), true, flags[0]);
            question.both_strands = flags[1] && kind == Kind::Dna;
            let mut repeats = Repeats::new(question, kind, &Pool::new(64 << 20));
            repeats.most = most;
            let (pieces, mut positions) = (Sorter::new(1000), Positions::default());
            let dealt = Reader::new().kind(kind).lines(kind == Kind::Words).with_streams(
                &inputs,
                |streams| {
                    let shard = streams.shards(0..inputs.len(), usize::MAX)[0];
                    shard.stream_records(batch_len, |batch| {
                        repeats.deal(&batch, &positions.of(&batch)?, &pieces)
                    })
                },
            );
            dealt.unwrap();
            match repeats.settle(pieces.finish().unwrap(), &|_, _| ControlFlow::Continue(())) {
                Ok(spans) => assert_eq!(
                    Vec::from_iter(
                        Spans::unite(spans, 1000)
                            .unwrap()
                            .starting(0..=u64::MAX)
                            .map(|it| it.unwrap().1)
                    ),
                    brute_force(&files, kind, question)
                ),
                Err(Error::NeedsMemory(_)) => refusals.set(refusals.get() + 1),
                Err(error) => panic!("{error}"),
            }
            let counts = repeats.crowds.map(|count| usize::from(count.into_inner() > 0));
            crowds.set([0, 1].map(|at| crowds.get()[at] + counts[at]));
        },
    );
    assert!(
        crowds.get().iter().all(|&count| count >= 10) && refusals.get() < 10,
        "{crowds:?} {refusals:?}"
    );
}

#[test]
fn a_disk_without_room_is_refused() {
    let refusal = Repeats::check_disk(u64::MAX).map_err(|error| error.to_string());
    assert!(
        cfg!(not(unix))
            || refusal.is_err_and(|it| it.contains("TMPDIR") && it.contains("MiB are free"))
    );
    Repeats::check_disk(1).unwrap();
}
