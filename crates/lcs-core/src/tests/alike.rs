//! Mismatches for repeats, lists, spans and queries, against comparing all pairs of windows.

use std::cell::RefCell;
use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use itertools::{Itertools, iproduct};
use lcs_engine::{Finder, Round, Tuning};
use packed_text::{Alphabet, PackedText};
use proptest::prelude::*;
use testkit::{Records, check, marked_strings};

use super::{pack, pack_over, tunings, widths};
use crate::alike::{DIAGONALS, SORTED};
use crate::{BestMatch, BestMatches, Error, Hit, Match, Occurrence, Queries, Search, Strand};

pub(super) type Record = Vec<Option<u8>>;

/// Two windows, and where they differ.
#[derive(Clone, Debug, PartialEq)]
struct Pair {
    places: [Occurrence; 2],
    mismatches: Vec<u64>,
}

impl Pair {
    fn len(&self) -> u64 {
        self.places[0].end - self.places[0].start
    }

    fn as_match(&self) -> Match {
        Match {
            mismatches: self.mismatches.clone(),
            ..Match::exact(self.len() as usize, self.places.into())
        }
    }

    fn as_hit(&self) -> Hit {
        let [ours, theirs] = self.places;
        let (corpus_record, corpus_start) = (theirs.record as u64, theirs.start);
        let found = BestMatch {
            length: self.len(),
            start: ours.start,
            corpus_record,
            corpus_start,
            strand: theirs.strand,
        };
        Hit { record: ours.record, found, mismatches: self.mismatches.clone() }
    }
}

#[derive(Clone, Debug)]
struct Case {
    strings: Vec<Records>,
    k: usize,
    is_repeat: bool,
    both_strands: bool,
    width: u32,
    tuning: Tuning,
}

fn cases(strings: std::ops::Range<usize>) -> impl Strategy<Value = Case> {
    let k = prop_oneof![9 => 0..4usize, 1 => 4..50usize];
    (marked_strings(strings, 45), k, any::<[bool; 2]>(), widths(), tunings(), 1..100usize).prop_map(
        |(mut strings, k, [is_repeat, both_strands], width, tuning, least_batch)| {
            let letters = strings.iter_mut().flatten().flatten().flatten();
            letters.filter(|_| both_strands).for_each(|letter| *letter &= 3);
            Case {
                strings,
                k,
                is_repeat,
                both_strands,
                width,
                tuning: Tuning { least_batch, ..tuning },
            }
        },
    )
}

impl Case {
    fn pack(&self, strings: &[Records]) -> PackedText {
        if self.both_strands {
            pack_over(Alphabet::dna(), strings)
        } else {
            pack(strings, self.width)
        }
    }

    fn search(&self) -> Search {
        let mut search =
            Search::new().mismatches(self.k).repeat(self.is_repeat).both_strands(self.both_strands);
        search.options.tuning = self.tuning;
        search
    }

    /// What `pick` takes from each diagonal, given where that differs. The first place is in the first string or,
    /// for repeats, anywhere. The second is in any other, or anywhere else.
    fn pairs(&self, pick: impl Fn(&[bool]) -> Vec<(usize, usize)>) -> Vec<Pair> {
        let records = self.strings.iter().enumerate().flat_map(|(string, records)| {
            records.iter().enumerate().map(move |(record, letters)| (string, record, letters))
        });
        let (strands, mut pairs) =
            (&[Strand::Forward, Strand::Reverse][..=usize::from(self.both_strands)], Vec::new());
        for (a, b, &strand) in iproduct!(records.clone(), records, strands) {
            let turned = Vec::from_iter(b.2.iter().rev().map(|letter| letter.map(|base| base ^ 3)));
            let theirs = if strand == Strand::Forward { b.2 } else { &turned };
            let starts = (0..a.2.len()).map(|i| (i, 0)).chain((1..theirs.len()).map(|j| (0, j)));
            for (i, j) in starts.filter(|_| self.is_repeat || a.0 == 0 && b.0 > 0) {
                let differs = Vec::from_iter(
                    a.2[i..].iter().zip(&theirs[j..]).map(|(x, y)| x.is_none() || x != y),
                );
                for (offset, len) in pick(&differs) {
                    let at = |(string, record, _), start: usize, strand| Occurrence {
                        string,
                        record,
                        start: start as u64,
                        end: (start + len) as u64,
                        strand,
                    };
                    let second = if strand == Strand::Forward {
                        j + offset
                    } else {
                        theirs.len() - j - offset - len
                    };
                    let mismatches = differs[offset..][..len]
                        .iter()
                        .positions(|&it| it)
                        .map(|it| it as u64)
                        .collect();
                    pairs.push(Pair {
                        places: [at(a, i + offset, Strand::Forward), at(b, second, strand)],
                        mismatches,
                    });
                }
            }
        }
        pairs.retain(|pair| pair.places[0] != pair.places[1]);
        pairs
    }

    fn is_alike(&self, differs: &[bool]) -> bool {
        differs.iter().filter(|&&it| it).count() <= self.k
    }

    fn windows(&self, len: usize) -> Vec<Pair> {
        self.pairs(|differs| {
            differs.windows(len).positions(|it| self.is_alike(it)).map(|at| (at, len)).collect()
        })
    }

    fn runs(&self, len: usize) -> Vec<Pair> {
        self.pairs(|differs| {
            let starts = Vec::from_iter(differs.windows(len).positions(|it| self.is_alike(it)));
            starts.chunk_by(|a, b| a + 1 == *b).map(|run| (run[0], run.len() + len - 1)).collect()
        })
    }

    /// The longest match from each start.
    fn stretches(&self) -> Vec<Pair> {
        self.pairs(|differs| {
            let end = |start: usize| differs[start..].iter().positions(|&it| it).nth(self.k);
            (0..differs.len())
                .map(|start| (start, end(start).unwrap_or(differs.len() - start)))
                .filter(|it| it.1 > 0)
                .collect()
        })
    }

    /// Each with its source.
    fn spans(&self, len: usize, all: bool) -> Vec<Match> {
        let place = |at: Occurrence| (at.string, at.record, at.start);
        let mut windows = Vec::from_iter(self.windows(len).into_iter().map(|pair| pair.places));
        windows
            .retain(|&[a, b]| !self.is_repeat || place(b) < place(a) || all && place(b) > place(a));
        windows.sort_unstable();
        let touch = |[a, _]: &[Occurrence; 2], [b, _]: &[Occurrence; 2]| {
            (a.string, a.record) == (b.string, b.record) && b.start <= a.end
        };
        let span = |windows: &[[Occurrence; 2]]| {
            let at = Occurrence { end: windows[windows.len() - 1][0].end, ..windows[0][0] };
            Match { source: Some(windows[0][1]), ..Match::exact(at.range().len(), vec![at]) }
        };
        windows.chunk_by(touch).map(span).collect()
    }
}

/// Runs `test`, and asserts that its rounds have used all methods.
fn check_methods<S: Strategy>(cases: u32, strategy: S, test: impl Fn(S::Value) -> Vec<Round>) {
    let used = RefCell::new(BTreeSet::new());
    check(cases, strategy, |value| {
        let is_alike = |round: &Round| {
            ["pieces", "every diagonal"].iter().any(|it| round.method.starts_with(it))
        };
        used.borrow_mut().extend(
            test(value).into_iter().filter(is_alike).flat_map(|it| it.solved).map(|it| it.0),
        );
    });
    assert_eq!(used.into_inner(), [Finder::EXTENSION, SORTED, DIAGONALS].into());
}

#[test]
fn a_list_has_the_runs_of_alike_windows() {
    check_methods(
        2000,
        (cases(2..3), 1..20usize, proptest::option::of(1..6usize)),
        |(case, more, top)| {
            let (len, mut runs) = (case.k + more, case.runs(case.k + more));
            runs.retain(|run| run.places[0] < run.places[1]);
            runs.sort_by_key(|run| (Reverse(run.len()), run.places));
            let search = top.into_iter().fold(case.search().min_length(len as u64), Search::top);
            let answer = search.run(&case.pack(&case.strings)).unwrap();
            assert_eq!(
                answer.matches,
                Vec::from_iter(runs.iter().take(top.unwrap_or(usize::MAX)).map(Pair::as_match))
            );
            answer.rounds
        },
    );
}

#[test]
fn spans_are_the_windows_that_have_an_alike_one() {
    check_methods(2500, (cases(2..4), 1..20usize, any::<bool>()), |(case, more, all)| {
        let (len, all) = (case.k + more, all && case.is_repeat);
        let search = case.search().min_length(len as u64).spans(true).all(all).sources(true);
        let search = if case.k == 0 && more % 3 == 0 {
            search.strategy(crate::Strategy::SuffixArray)
        } else {
            search
        };
        let answer = search.run(&case.pack(&case.strings)).unwrap();
        assert_eq!(answer.matches, case.spans(len, all));
        answer.rounds
    });
}

#[test]
fn the_longest_repeat_has_the_fewest_mismatches() {
    check_methods(1500, cases(1..3), |case| {
        let case = Case { is_repeat: true, k: case.k.max(1), ..case };
        let mut best = case
            .stretches()
            .into_iter()
            .max_set_by_key(|it| (it.len(), Reverse(it.mismatches.len())));
        best.retain(|pair| pair.places[0] < pair.places[1]);
        let answer = case.search().run(&case.pack(&case.strings)).unwrap();
        assert_eq!(answer.matches.len(), best.len().min(1));
        assert!(
            answer.matches.iter().all(|found| best.iter().any(|pair| pair.as_match() == *found)),
            "{answer:?}"
        );
        answer.rounds
    });
}

/// Feeds each record in pieces of `len` letters, with a search after every second. Two scans share the records.
pub(super) fn scan(
    queries: &Queries,
    corpus: &[Record],
    len: usize,
    pack: impl Fn(&[Option<u8>]) -> PackedText,
) -> BestMatches {
    let [mut first, second] = <[_; 2]>::from(corpus.split_at(corpus.len() / 3)).map(|records| {
        let mut scan = queries.scan();
        for record in records {
            scan.feed(&pack(&record[..len.min(record.len())])).unwrap();
            for (number, piece) in record.chunks(len).enumerate().skip(1) {
                (number % 2 == 0).then(|| scan.news().unwrap());
                scan.feed_continued(&pack(piece)).unwrap();
            }
        }
        scan.finish().unwrap()
    });
    first.merge(second);
    first
}

/// Asserts that each record has the best of these `hits`, and returns them in the order of a list.
pub(super) fn check_bests(result: &BestMatches, mut hits: Vec<Hit>) -> Vec<Hit> {
    hits.sort_by_key(|Hit { record, found, .. }| {
        (
            found.corpus_record,
            found.corpus_start,
            *record,
            Reverse(found.length),
            found.strand,
            found.start,
        )
    });
    for (record, found) in result.matches().iter().enumerate() {
        let own = hits.iter().filter(|hit| hit.record == record);
        let best = own.min_by_key(|hit| (Reverse(hit.found.length), hit.mismatches.len()));
        assert_eq!(
            found.map(|found| (found, result.mismatches(record))),
            best.map(|hit| (hit.found, &hit.mismatches[..]))
        );
    }
    hits
}

#[test]
fn queries_get_their_longest_matches_their_runs_and_their_spans() {
    check_methods(
        4000,
        (cases(2..3), 1..20usize, 1..50usize, 0..4),
        |(case, more, piece_len, question)| {
            let (case, len) = (Case { is_repeat: false, ..case.clone() }, case.k + more);
            let search = match question {
                0 => case.search(),
                _ => case
                    .search()
                    .min_length(len as u64)
                    .all(question == 2)
                    .spans(question == 3)
                    .sources(true),
            };
            let queries = search.queries(&case.pack(&case.strings[..1])).unwrap();
            let result = scan(&queries, &case.strings[1], piece_len, |piece| {
                case.pack(&[vec![piece.to_vec()]])
            });
            let hits = |pairs: Vec<Pair>| Vec::from_iter(pairs.iter().map(Pair::as_hit));
            let spans = if question > 0 { case.spans(len, false) } else { Vec::new() };
            assert!(queries.spans(&result).eq(spans.iter().map(|span| span.occurrences[0])));
            match question {
                0 => drop(check_bests(&result, hits(case.stretches()))),
                1 => drop(check_bests(&result, hits(case.runs(len)))),
                2 => assert_eq!(result.hits(), check_bests(&result, hits(case.runs(len)))),
                _ => spans.iter().for_each(|span| {
                    let (at, source) = (span.occurrences[0], span.source.unwrap());
                    let first = Pair {
                        places: [Occurrence { end: at.start + len as u64, ..at }, source],
                        mismatches: Vec::new(),
                    };
                    assert_eq!(result.source(&at), Some(first.as_hit().found));
                }),
            }
            result.rounds().to_vec()
        },
    );
}

#[test]
fn a_scan_marks_the_letters_of_the_corpus_that_lie_in_a_match() {
    check(
        1500,
        (cases(2..3), 1..12usize, 1..50usize, 0..3),
        |(case, more, piece_len, question)| {
            let (case, len) = (Case { is_repeat: false, ..case.clone() }, case.k + more);
            let (search, pairs) = match question {
                0 => {
                    let lens = case.strings[0].iter().map(Vec::len).filter(|&len| len > 0).unique();
                    let is_whole = |pair: &Pair| {
                        pair.len() == case.strings[0][pair.places[0].record].len() as u64
                    };
                    (
                        case.search().whole(true),
                        lens.flat_map(|len| case.windows(len)).filter(is_whole).collect(),
                    )
                }
                _ => (case.search().min_length(len as u64).spans(question == 1), case.windows(len)),
            };
            let queries = search.marks(true).queries(&case.pack(&case.strings[..1])).unwrap();
            let (mut scan, pack) =
                (queries.scan(), |piece: &[Option<u8>]| case.pack(&[vec![piece.to_vec()]]));
            for record in &case.strings[1] {
                scan.feed(&pack(&[])).unwrap();
                record
                    .chunks(piece_len)
                    .for_each(|piece| scan.feed_continued(&pack(piece)).unwrap());
            }
            scan.end_record().unwrap();
            let letters = |(record, letters): (u64, std::ops::Range<u64>)| {
                letters.map(move |at| (record, at))
            };
            let expected = pairs
                .iter()
                .map(|Pair { places: [_, at], .. }| (at.record as u64, at.start..at.end));
            assert_eq!(
                BTreeSet::from_iter(scan.marks().into_iter().flat_map(letters)),
                expected.flat_map(letters).collect()
            );
        },
    );
}

#[test]
fn padding_takes_work_that_follows_its_runs() {
    let text = PackedText::from_bytes(&[b"a", b"b"].map(|end| [&[0; 20_000][..], end].concat()));
    let answer = Search::new().mismatches(2).min_length(60).run(&text).unwrap();
    assert_eq!(answer.matches.len(), 2 * (20_001 - 60) + 1);
    let walks: usize = answer.rounds.iter().map(|round| round.solved_by(Finder::EXTENSION)).sum();
    assert!((1..5 * answer.matches.len()).contains(&walks), "{walks}");
}

#[test]
fn each_pair_is_what_its_two_strings_give_alone() {
    let (top, ways) = (proptest::option::of(1..5usize), RefCell::new(BTreeSet::new()));
    check(500, (cases(2..6), proptest::option::of(1..12usize), top), |(case, len, top)| {
        let (case, len) =
            (Case { is_repeat: false, k: case.k % 3, ..case }, len.map(|len| len + case.k % 3));
        let search = top.into_iter().fold(case.search().pairs(true), Search::top);
        let search = len.into_iter().fold(search, |search, len| search.min_length(len as u64));
        // The searches of single pairs have a stage of their own.
        let has_single = Arc::new(AtomicBool::new(false));
        let told = Arc::clone(&has_single);
        let search = search.progress(move |at| {
            ControlFlow::Continue(_ = told.fetch_or(at.stage == u64::MAX, Relaxed))
        });
        let found = search.run(&case.pack(&case.strings)).unwrap().pairs;

        let alone = |strings: [usize; 2]| Case {
            strings: strings.map(|it| case.strings[it].clone()).into(),
            ..case.clone()
        };
        let row = |strings @ [first, second]: [usize; 2]| {
            let sizes = strings.map(|it| case.strings[it].concat().len() as u64);
            let (longest, covered) = match len {
                Some(len) => {
                    let runs = alone(strings).runs(len);
                    let covered = |side: usize| {
                        let places = runs.iter().map(|run| run.places[side]);
                        places
                            .flat_map(|at| at.range().map(move |it| (at.record, it)))
                            .unique()
                            .count() as u64
                    };
                    let longest = runs
                        .iter()
                        .min_by_key(|run| (Reverse(run.len()), run.places[0], run.places[1]))?;
                    (Some(longest.as_match()), Some([0, 1].map(covered)))
                }
                None => (
                    case.search().run(&case.pack(&alone(strings).strings)).unwrap().matches.pop(),
                    None,
                ),
            };
            let mut pair = crate::Pair { strings, sizes, covered, longest };
            pair.longest.iter_mut().for_each(|it| {
                (it.occurrences[0].string, it.occurrences[1].string) = (first, second)
            });
            Some(pair)
        };
        let weight = |pair: &crate::Pair| match pair.covered {
            Some([a, b]) => (a as f64 / pair.sizes[0] as f64).max(b as f64 / pair.sizes[1] as f64),
            None => pair.length() as f64,
        };
        let rows =
            (0..case.strings.len()).tuple_combinations().map(|(a, b)| [a, b]).filter_map(row);
        let expected =
            rows.sorted_by(|a, b| weight(b).total_cmp(&weight(a))).take(top.unwrap_or(usize::MAX));
        assert_eq!(found, Vec::from_iter(expected));
        ways.borrow_mut()
            .extend((!found.is_empty()).then(|| (len.is_some(), has_single.load(Relaxed))));
    });
    assert_eq!(ways.into_inner().len(), 4);
}

#[test]
fn boilerplate_does_not_fill_the_memory_with_pairs() {
    let text = PackedText::from_bytes(&Vec::from_iter(
        (0..30).map(|it| format!("{it}: all rights reserved")),
    ));
    for search in [Search::new(), Search::new().min_length(10)] {
        assert_eq!(
            search.clone().pairs(true).max_matches(435).run(&text).unwrap().pairs.len(),
            435
        );
        assert_eq!(
            search.pairs(true).max_matches(434).run(&text).unwrap_err(),
            Error::TooManyPairs { limit: 434 }
        );
    }
}
