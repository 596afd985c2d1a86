//! Every place of whole queries, against trying each of them everywhere.

use std::cell::RefCell;
use std::collections::BTreeSet;

use itertools::{Itertools, iproduct};
use lcs_engine::Tuning;
use packed_text::{Alphabet, ByteTable, PackedText, TextBuilder};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use testkit::{check, marked_strings};

use super::alike::{Record, check_bests, scan};
use super::{pack, pack_over, tunings, widths};
use crate::{BestMatch, BestMatches, Error, Hit, Search, Strand};

/// Each letter as the codes that it stands for.
type Pattern = Vec<Vec<u8>>;

fn pattern_of(codes: &[u8]) -> Pattern {
    let bases = |code: &u8| match code {
        b'N' => vec![0, 1, 2, 3],
        b'R' => vec![0, 2],
        b'B' => vec![1, 2, 3],
        _ => b"ACGT".iter().positions(|base| base == code).map(|base| base as u8).collect(),
    };
    codes.iter().map(bases).collect()
}

fn brute_force(
    queries: &[Pattern],
    corpus: &[Record],
    k: usize,
    strands: usize,
    [before, after]: &[Pattern; 2],
) -> Vec<Hit> {
    let mut hits = Vec::new();
    for ((record, query), (letters, corpus_record), &strand) in iproduct!(
        queries.iter().enumerate(),
        corpus.iter().zip(0..),
        &[Strand::Forward, Strand::Reverse][..strands]
    ) {
        let turned = Vec::from_iter(letters.iter().rev().map(|letter| letter.map(|base| base ^ 3)));
        let (all, len) = ([&before[..], query, after].concat(), query.len());
        let windows =
            if strand == Strand::Forward { letters } else { &turned }.windows(all.len().max(1));
        for (window, start) in windows.zip(before.len()..).filter(|_| len > 0) {
            let differing = all
                .iter()
                .zip(window)
                .positions(|(codes, letter)| letter.is_none_or(|it| !codes.contains(&it)));
            let mismatches =
                Vec::from_iter(differing.map(|at| at.wrapping_sub(before.len()) as u64));
            if mismatches.len() <= k && mismatches.iter().all(|&at| at < len as u64) {
                let corpus_start =
                    if strand == Strand::Forward { start } else { letters.len() - start - len }
                        as u64;
                let found =
                    BestMatch { length: len as u64, start: 0, corpus_record, corpus_start, strand };
                hits.push(Hit { record, found, mismatches });
            }
        }
    }
    hits
}

fn check_result(result: &BestMatches, hits: Vec<Hit>) {
    for record in 0..result.matches().len() {
        let counts =
            hits.iter().filter(|hit| hit.record == record).counts_by(|hit| hit.mismatches.len());
        let found = result.counts(record).unwrap().iter().map(|&count| count as usize).enumerate();
        assert_eq!(std::collections::HashMap::from_iter(found.filter(|it| it.1 > 0)), counts);
    }
    assert_eq!(result.hits(), check_bests(result, hits));
}

fn searches() -> impl Strategy<Value = (usize, Search)> {
    let k = prop_oneof![9 => 0..5usize, 1 => select(&[30, usize::MAX][..])];
    (k, tunings(), select(&[1, 7, 40, 3000][..])).prop_map(|(k, tuning, least_batch)| {
        let mut search = Search::new().whole(true).all(true).mismatches(k);
        search.options.tuning = Tuning { least_batch, ..tuning };
        (k, search)
    })
}

/// Pieces of the corpus's first record.
fn pieces() -> impl Strategy<Value = Vec<(Index, usize)>> {
    vec((any::<Index>(), prop_oneof![4 => 0..24usize, 1 => 0..90usize]), 0..4)
}

fn piece_of(corpus: &[Record], (start, len): (Index, usize)) -> Record {
    corpus[0][start.index(corpus[0].len() + 1)..].iter().copied().take(len).collect()
}

#[test]
fn guides_are_found_with_their_codes_and_their_pams() {
    let (changes, key_lens) =
        (vec((any::<Index>(), select(&b"ACGTNRB-"[..])), 0..8), RefCell::new(BTreeSet::new()));
    let pams = ["([NRG]{1,3})?"; 2];
    check(
        2500,
        (marked_strings(1..2, 150), pieces(), changes, pams, searches(), 1..3usize, 1..60usize),
        |input| {
            let (mut strings, pieces, changes, pams, (k, mut search), strands, piece_len) = input;
            let mut corpus = strings.remove(0);
            corpus.iter_mut().flatten().flatten().for_each(|letter| *letter &= 3);
            let spelled = |record: Record| {
                Vec::from_iter(
                    record.iter().map(|it| it.map_or(b'N', |base| b"ACGT"[usize::from(base)])),
                )
            };
            let mut guides =
                Vec::from_iter(pieces.into_iter().map(|piece| spelled(piece_of(&corpus, piece))));
            let (mut letters, mut builder) =
                (Vec::from_iter(guides.iter_mut().flatten()), TextBuilder::new(Alphabet::dna()));
            for (place, code) in changes.into_iter().take(letters.len()) {
                **place.get_mut(&mut letters) = code;
            }
            for guide in &guides {
                builder.push_bytes(&ByteTable::dna().noting_holes(), guide);
                builder.end_record();
            }
            for (pam, set) in pams.iter().zip([Search::pam5, Search::pam]) {
                search = pam.parse().into_iter().fold(search, set);
            }
            let queries = search.both_strands(strands == 2).queries(&builder.finish()).unwrap();
            let result = scan(&queries, &corpus, piece_len, |piece| {
                pack_over(Alphabet::dna(), &[vec![piece.to_vec()]])
            });
            let patterns = Vec::from_iter(guides.iter().map(|guide| pattern_of(guide)));
            check_result(
                &result,
                brute_force(
                    &patterns,
                    &corpus,
                    k,
                    strands,
                    &pams.map(|pam| pattern_of(pam.as_bytes())),
                ),
            );
            key_lens.borrow_mut().extend(result.rounds().iter().map(|round| round.method.clone()));
        },
    );
    assert!(
        ["[0]", "[4]", "[8]"]
            .iter()
            .all(|len| key_lens.borrow().iter().any(|it| it.ends_with(len))),
        "{key_lens:?}"
    );
}

#[test]
fn any_letters_are_found_whole() {
    check(
        1500,
        (marked_strings(2..3, 150), pieces(), widths(), searches(), 1..60usize),
        |(strings, pieces, width, (k, search), piece_len)| {
            let records =
                Vec::from_iter(pieces.into_iter().map(|piece| piece_of(&strings[0], piece)));
            let patterns = Vec::from_iter(
                records.iter().map(|it| it.iter().map(|&letter| Vec::from_iter(letter)).collect()),
            );
            let queries = search.queries(&pack(&[records], width)).unwrap();
            let result = scan(&queries, &strings[1], piece_len, |piece| {
                pack(&[vec![piece.to_vec()]], width)
            });
            check_result(&result, brute_force(&patterns, &strings[1], k, 1, &Default::default()));
        },
    );
}

#[test]
fn hits_that_are_not_taken_have_a_limit() {
    let queries = Search::new()
        .whole(true)
        .all(true)
        .max_matches(5)
        .queries(&PackedText::from_bytes(&["a"]))
        .unwrap();
    let (mut scan, piece) = (queries.scan(), PackedText::from_bytes(&["banana"]));
    let mut feed = |takes: bool| {
        scan.feed(&piece)
            .and_then(|()| scan.end_record())
            .map(|()| takes.then(|| scan.hits().len()))
    };
    assert_eq!([feed(true), feed(true), feed(false)], [Ok(Some(3)), Ok(Some(3)), Ok(None)]);
    assert!(matches!(feed(false), Err(Error::TooManyMatches { limit: 5, .. })));
}
