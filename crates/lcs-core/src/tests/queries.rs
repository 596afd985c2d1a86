//! Each record against a corpus.

use std::cell::RefCell;
use std::cmp::Reverse;
use std::collections::BTreeSet;

use lcs_engine::{Finder, Tuning};
use packed_text::{Alphabet, PackedText};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use testkit::{Records, check, marked_strings, random_string};

use super::{pack, pack_over, tunings, widths};
use crate::{BestMatch, BestMatches, Error, Queries, Search, Strand, Strategy as Method};

type Record = Vec<Option<u8>>;

/// The best match, and the letters in matches of `least` letters.
fn brute_force(
    query: &Record,
    corpus: &Records,
    least: usize,
    both_strands: bool,
) -> (Option<BestMatch>, u64) {
    let (mut found, mut covered) = (Vec::new(), vec![false; query.len()]);
    for (record, letters) in corpus.iter().enumerate() {
        for (place, start) in itertools::iproduct!(0..letters.len(), 0..query.len()) {
            let theirs = letters[place..].iter();
            let forward = theirs
                .clone()
                .zip(&query[start..])
                .take_while(|(a, b)| a.is_some() && a == b)
                .count();
            let turned = query[..=start].iter().rev().map(|letter| letter.map(|base| base ^ 3));
            let reverse = theirs
                .zip(turned)
                .take_while(|(a, b)| both_strands && a.is_some() && *a == b)
                .count();
            for (len, strand, start) in
                [(forward, Strand::Forward, start), (reverse, Strand::Reverse, start + 1 - reverse)]
            {
                if len >= least {
                    found.push((Reverse(len), record, place, strand, start));
                    covered[start..start + len].fill(true);
                }
            }
        }
    }
    let best = found.into_iter().min().map(|(len, record, place, strand, start)| {
        let [length, start, corpus_record, corpus_start] =
            [len.0, start, record, place].map(|number| number as u64);
        BestMatch { length, start, corpus_record, corpus_start, strand }
    });
    (best, covered.into_iter().filter(|&is_covered| is_covered).count() as u64)
}

/// Feeds each record in pieces of `len` letters, and searches after each if it `is_eager`.
fn scan(
    queries: &Queries,
    corpus: &[Record],
    (len, is_eager): (usize, bool),
    pack: impl Fn(Record) -> PackedText,
) -> BestMatches {
    let (mut scan, mut told) = (queries.scan(), vec![None; queries.len()]);
    for record in corpus {
        scan.feed(&pack(record[..len.min(record.len())].to_vec())).unwrap();
        for piece in record.chunks(len).skip(1) {
            if is_eager {
                scan.news()
                    .unwrap()
                    .into_iter()
                    .for_each(|(record, found)| told[record] = Some(found));
            }
            scan.feed_continued(&pack(piece.to_vec())).unwrap();
        }
    }
    scan.news().unwrap().into_iter().for_each(|(record, found)| told[record] = Some(found));
    let result = scan.finish().unwrap();
    assert_eq!(result.matches(), told);
    result
}

#[test]
fn shards_of_any_pieces_equal_brute_force() {
    let tuning = (
        tunings(),
        select(&[1, 40, 1000][..]),
        select(&[0.0, 50.0, 1e5, 1e5][..]),
        select(&[1, 30, 1000, 1000, 1000][..]),
    )
        .prop_map(|(tuning, least_batch, patience, lone_record)| Tuning {
            least_batch,
            patience,
            lone_record,
            ..tuning
        });
    let question = (prop::option::of(1..12u64), any::<bool>(), prop::bool::weighted(0.1));
    let feeding = (select(&[3, 30, 1000][..]), any::<bool>());
    let seen = RefCell::new(BTreeSet::new());
    let inputs = (marked_strings(2..8, 100), 1..4usize, 0..8usize, vec(widths(), 2));
    check(
        4000,
        (inputs, question, feeding, tuning),
        |((strings, held, shard, widths), (least, both_strands, sorts), feeding, tuning)| {
            let mut strings = strings;
            if both_strands {
                strings.iter_mut().flatten().flatten().flatten().for_each(|letter| *letter &= 3);
                let turned = strings.last_mut().unwrap().iter_mut();
                turned.for_each(|record| {
                    *record =
                        record.iter().rev().map(|letter| letter.map(|base| base ^ 3)).collect()
                });
            }
            let pack = |strings: &[Records], side: usize| {
                if both_strands {
                    pack_over(Alphabet::dna(), strings)
                } else {
                    pack(strings, widths[side])
                }
            };
            let (records, corpus) = strings.split_at(held.min(strings.len() - 1));
            let mut search = Search::new().both_strands(both_strands).strategy(if sorts {
                Method::SuffixArray
            } else {
                Method::Auto
            });
            search.options.tuning = tuning;
            let queries = least
                .into_iter()
                .fold(search, Search::min_length)
                .queries(&pack(records, 0))
                .unwrap();

            let corpus = corpus.concat();
            let shards = <[_; 2]>::from(corpus.split_at(shard.min(corpus.len())));
            let [mut result, later] =
                shards.map(|shard| scan(&queries, shard, feeding, |piece| pack(&[vec![piece]], 1)));
            result.merge(later);
            for (index, query) in records.concat().iter().enumerate() {
                let (best, covered) =
                    brute_force(query, &corpus, least.unwrap_or(1) as usize, both_strands);
                assert_eq!(
                    (result.matches()[index], result.covered(index)),
                    (best, least.map(|_| covered))
                );
            }
            for entry in result.rounds().iter().filter(|entry| entry.longest > 0 && !sorts) {
                if entry.solved_by(Finder("sorted groups")) > 0 {
                    seen.borrow_mut().insert("sorted groups".to_owned());
                }
                let crowds = entry.solved_by(Finder("crowds")) > 0;
                seen.borrow_mut().insert(format!(
                    "{} {} {crowds}",
                    &entry.method[..12.min(entry.method.len())],
                    entry.finished
                ));
            }
        },
    );
    let seen = Vec::from_iter(seen.into_inner()).join("; ");
    for branch in [
        "standing see true true",
        "standing see false",
        "seed index o true false",
        "minimizers o true true",
        "cover",
        "sorted groups",
        "each long re true",
        "suffix array true",
    ] {
        assert!(seen.contains(branch), "{branch} is not among {seen}");
    }
}

#[test]
fn letters_match_by_their_symbols() {
    let all_bytes = Vec::from_iter(0..256);
    let many = Vec::from_iter(0..70_000);
    for record in [&all_bytes[..], &many, &[65, 66, 67, 68]] {
        let queries = Search::new().queries(&PackedText::from_tokens(&[record])).unwrap();
        let mut scan = queries.scan();
        scan.feed(&PackedText::from_tokens(&[&[65, 66, 1 << 20, 68, 65 + (1 << 20), 66, 67]]))
            .unwrap();
        assert_eq!(scan.news().unwrap()[0].1.length, 2);
        scan.feed(&PackedText::from_bytes(&["zBC"])).unwrap();
        scan.feed_continued(&PackedText::from_tokens(&[&[68, u32::MAX]])).unwrap();
        let best = scan.finish().unwrap().matches()[0].unwrap();
        assert_eq!((best.length, best.corpus_record, best.corpus_start), (3, 1, 1));
    }
}

#[test]
fn hard_inputs_take_linear_work() {
    let words = |seed, len| random_string(seed, b"abcdefgh", len);
    let templated = |seed| [words(0, 200), words(seed, 20)].concat();
    let cases: [(Vec<Vec<u8>>, Vec<u8>); 5] = [
        (vec![words(1, 100); 1000], [words(1, 90), words(2, 10)].concat().repeat(4000)),
        ((1..500).map(templated).collect(), (500..2500).flat_map(templated).collect()),
        (
            (0..400).map(|len| vec![b'a'; len]).collect(),
            (0..900).flat_map(|len| [vec![b'a'; len], vec![b'b']].concat()).collect(),
        ),
        (vec![words(1, 100), Vec::new()], words(1, 100).repeat(4000)),
        (vec![vec![b'a'; 50_000]], vec![b'a'; 400_000]),
    ];
    for ((records, corpus), least) in itertools::iproduct!(&cases, [None, Some(30)]) {
        let [quick, sorted] = [Method::Auto, Method::SuffixArray].map(|method| {
            let mut search =
                least.into_iter().fold(Search::new().strategy(method), Search::min_length);
            search.options.tuning.least_batch = 100_000;
            let queries = search.queries(&PackedText::from_bytes(records)).unwrap();
            let mut scan = queries.scan();
            scan.feed(&PackedText::from_bytes(&[corpus])).unwrap();
            scan.finish().unwrap()
        });
        assert_eq!(quick.matches(), sorted.matches());
        assert!((0..records.len()).all(|record| quick.covered(record) == sorted.covered(record)));
        let solved = quick.rounds().iter().flat_map(|round| &round.solved);
        let work: usize = solved.map(|solved| solved.1).sum();
        assert!(work < 12 * corpus.len(), "{work}");
    }
}

#[test]
fn near_copies_of_long_records_are_settled_by_sparse_rounds() {
    let records = Vec::from_iter((0..20).map(|seed| random_string(seed, b"ACGT", 20_000)));
    let mut corpus = records.concat();
    corpus.iter_mut().step_by(9_000).for_each(|letter| *letter = b'N');
    for search in [Search::new(), Search::new().min_length(30)] {
        let queries = search.queries(&PackedText::from_bytes(&records)).unwrap();
        let mut scan = queries.scan();
        scan.feed(&PackedText::from_bytes(&[&corpus])).unwrap();
        let result = scan.finish().unwrap();
        assert!(result.matches().iter().all(|found| found.unwrap().length == 8_999));
        assert!(result.covered(0).is_none_or(|covered| covered == 19_997));
        let pairs = result.rounds().iter().map(|round| round.solved_by(Finder::EXTENSION));
        assert!(pairs.sum::<usize>() < corpus.len() / 100);
    }
}

#[test]
fn a_wide_grid_finds_a_lone_window_at_every_offset() {
    for (letters, len) in itertools::iproduct!([&b"ACGT"[..], b"abcdefghijklmnopq "], [50, 77, 200])
    {
        // Each record is a single window, and the filler's odd length moves the next one along the grid.
        let records =
            Vec::from_iter((0..2 * len as u64).map(|seed| random_string(seed, letters, len)));
        let filler = random_string(u64::MAX, letters, 10 * len + 1);
        let corpus = [&records.join(&filler[..])[..], &filler].concat();
        let queries =
            Search::new().min_length(len as u64).queries(&PackedText::from_bytes(&records));
        let queries = queries.unwrap();
        let mut scan = queries.scan();
        scan.feed(&PackedText::from_bytes(&[corpus])).unwrap();
        let result = scan.finish().unwrap();
        assert!(result.rounds()[0].method.starts_with("standing"));
        let places = result.matches().iter().map(|found| found.map(|it| it.corpus_start as usize));
        assert!(places.eq((0..records.len()).map(|record| Some(record * (len + filler.len())))));
    }
}

#[test]
fn other_questions_are_refused() {
    let (search, text) = (Search::new, PackedText::from_bytes(&["ACGT"]));
    for search in [
        search().whole(true).min_length(1),
        search().all(true),
        search().top(1),
        search().at_least(2),
        search().both_strands(true),
        search().strategy(Method::Paper),
        search().min_length(0),
    ] {
        assert!(matches!(search.queries(&text), Err(Error::Unsupported(_))));
    }
}

#[test]
fn spans_are_marked_until_the_corpus_is_long_enough_for_an_index() {
    let (query, mut corpus) = (random_string(1, b"ACGT", 100), random_string(2, b"ACGT", 20_000));
    corpus[500..530].copy_from_slice(&query[..30]);
    corpus[19_000..19_040].copy_from_slice(&query[60..]);
    let mut search = Search::new().spans(true).min_length(25);
    search.options.tuning.least_batch = 1000;
    let queries = search.queries(&PackedText::from_bytes(&[query])).unwrap();
    let mut scan = queries.scan();
    scan.feed(&PackedText::from_bytes(&[corpus])).unwrap();
    let result = scan.finish().unwrap();
    let are_indexed =
        Vec::from_iter(result.rounds().iter().map(|round| round.method.starts_with("standing")));
    assert!(
        are_indexed.is_sorted() && !are_indexed[0] && are_indexed.contains(&true),
        "{are_indexed:?}"
    );
    let spans = Vec::from_iter(queries.spans(&result).map(|span| span.range()));
    assert!(
        matches!(&spans[..], [a, b] if a.start == 0 && a.end >= 30 && b.start <= 60 && b.end == 100),
        "{spans:?}"
    );
}
