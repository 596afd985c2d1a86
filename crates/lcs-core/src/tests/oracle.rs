//! The definitions, written out with no thought of speed.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use testkit::Records;

use crate::{Match, Occurrence, Strand};

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Question {
    pub(super) quorum: usize,
    /// The first string that may be turned round, if any may.
    pub(super) reversible_from: Option<usize>,
    pub(super) all: bool,
    /// Whether any two places make a match.
    pub(super) repeat: bool,
}

/// One strand of one record.
struct Strip {
    string: usize,
    record: usize,
    strand: Strand,
    letters: Vec<Option<u8>>,
}

impl Strip {
    fn occurrence(&self, offset: usize, len: usize) -> Occurrence {
        let start =
            if self.strand == Strand::Forward { offset } else { self.letters.len() - offset - len };
        Occurrence {
            string: self.string,
            record: self.record,
            start: start as u64,
            end: (start + len) as u64,
            strand: self.strand,
        }
    }
}

fn strips(strings: &[Records], reversible_from: Option<usize>) -> Vec<Strip> {
    let mut strips = Vec::new();
    for (string, records) in strings.iter().enumerate() {
        for (record, letters) in records.iter().enumerate() {
            strips.push(Strip {
                string,
                record,
                strand: Strand::Forward,
                letters: letters.clone(),
            });
            if reversible_from.is_some_and(|first| string >= first) {
                let letters =
                    letters.iter().rev().map(|letter| letter.map(|base| 3 - base)).collect();
                strips.push(Strip { string, record, strand: Strand::Reverse, letters });
            }
        }
    }
    strips
}

fn exact(length: usize, occurrences: Vec<Occurrence>) -> Match {
    Match::exact(length, occurrences)
}

fn first_in_each_string(mut occurrences: Vec<Occurrence>) -> Vec<Occurrence> {
    occurrences.dedup_by_key(|occurrence| occurrence.string);
    occurrences
}

/// The longest substrings of a quorum of strings.
pub(super) fn longest(strings: &[Records], question: Question) -> Vec<Match> {
    let strips = strips(strings, question.reversible_from);
    let shown = |list: Vec<Occurrence>| match question.repeat {
        true => list.into_iter().take(2).collect(),
        false => first_in_each_string(list),
    };
    let common = |len: usize| {
        let mut substrings: BTreeMap<Vec<u8>, Vec<Occurrence>> = BTreeMap::new();
        for strip in &strips {
            for (offset, window) in strip.letters.windows(len).enumerate() {
                if let Some(substring) = window.iter().copied().collect() {
                    substrings.entry(substring).or_default().push(strip.occurrence(offset, len));
                }
            }
        }
        let mut lists = Vec::from_iter(substrings.into_values());
        lists.iter_mut().for_each(|list| list.sort());
        lists.retain(|list| {
            list[0].strand == Strand::Forward && shown(list.clone()).len() >= question.quorum
        });
        lists.sort();
        lists
    };
    let lengths =
        Vec::from_iter(1..=strips.iter().map(|strip| strip.letters.len()).max().unwrap_or(0));
    let length = lengths.partition_point(|&len| !common(len).is_empty());
    let ties = if length > 0 { common(length) } else { Vec::new() }.into_iter();
    if question.all {
        ties.map(|list| exact(length, list)).collect()
    } else {
        ties.take(1).map(|list| exact(length, shown(list))).collect()
    }
}

/// The substrings of a `quorum` that no longer one contains, in the order of the output.
pub(super) fn common(
    strings: &[Records],
    quorum: usize,
    both_strands: bool,
    unique: bool,
) -> Vec<Match> {
    let (strips, mut all) =
        (strips(strings, both_strands.then_some(0)), BTreeMap::<_, Vec<_>>::new());
    for strip in &strips {
        for (start, end) in (0..=strip.letters.len()).tuple_combinations() {
            let letters = &strip.letters[start..end];
            if !letters.contains(&None) {
                all.entry(letters).or_default().push(strip.occurrence(start, end - start));
            }
        }
    }
    all.values_mut().for_each(|list| list.sort());
    all.retain(|_, list| first_in_each_string(list.clone()).len() >= quorum);
    let inner = BTreeSet::from_iter(all.keys().flat_map(|it| [&it[1..], &it[..it.len() - 1]]));
    all.retain(|letters, list| !inner.contains(letters) && list[0].strand == Strand::Forward);
    all.retain(|_, list| !unique || first_in_each_string(list.clone()) == *list);
    let matches =
        all.into_iter().map(|(letters, list)| exact(letters.len(), first_in_each_string(list)));
    matches.sorted_by_key(|found| (Reverse(found.length), found.occurrences[0])).collect()
}

/// Every maximal exact match of two strings, in the order of the output.
pub(super) fn maximal_matches(strings: &[Records], both_strands: bool) -> Vec<Match> {
    let strips = strips(strings, both_strands.then_some(1));
    let of = |string| strips.iter().filter(move |strip| strip.string == string);
    in_output_order(maximal_pairs(of(0).flat_map(|a| of(1).map(move |b| (a, b)))))
}

/// Every maximal exact match of two places, once, in the order of the output.
pub(super) fn maximal_repeats(strings: &[Records], both_strands: bool) -> Vec<Match> {
    let strips = strips(strings, both_strands.then_some(0));
    let mut matches = maximal_pairs(itertools::iproduct!(&strips, &strips));
    matches.retain(|found| {
        found.occurrences[0].strand == Strand::Forward
            && found.occurrences[0] < found.occurrences[1]
    });
    in_output_order(matches)
}

fn maximal_pairs<'a>(strips: impl Iterator<Item = (&'a Strip, &'a Strip)>) -> Vec<Match> {
    let equal = |(x, y): (&Option<u8>, &Option<u8>)| x.is_some() && x == y;
    let mut matches = Vec::new();
    for (a, b) in strips {
        for (i, j) in (0..a.letters.len()).flat_map(|i| (0..b.letters.len()).map(move |j| (i, j))) {
            if i == 0 || j == 0 || !equal((&a.letters[i - 1], &b.letters[j - 1])) {
                let len = a.letters[i..]
                    .iter()
                    .zip(&b.letters[j..])
                    .take_while(|&pair| equal(pair))
                    .count();
                matches.extend(
                    (len > 0).then(|| exact(len, vec![a.occurrence(i, len), b.occurrence(j, len)])),
                );
            }
        }
    }
    matches
}

fn in_output_order(mut matches: Vec<Match>) -> Vec<Match> {
    matches.sort_by(|a, b| {
        (Reverse(a.length), &a.occurrences).cmp(&(Reverse(b.length), &b.occurrences))
    });
    matches
}

/// The stretches of letters in windows of `len` letters: those with an earlier copy if `repeat`, and
/// else those of the first string that another has.
pub(super) fn spans(
    strings: &[Records],
    both_strands: bool,
    repeat: bool,
    len: usize,
) -> Vec<Match> {
    let mut copies: BTreeMap<&[Option<u8>], Vec<Occurrence>> = BTreeMap::new();
    let strips = strips(strings, both_strands.then_some(0));
    for strip in &strips {
        for (offset, window) in
            strip.letters.windows(len).enumerate().filter(|(_, window)| !window.contains(&None))
        {
            copies.entry(window).or_default().push(strip.occurrence(offset, len));
        }
    }
    let mut spans = Vec::new();
    for strip in strips
        .iter()
        .filter(|strip| strip.strand == Strand::Forward && (repeat || strip.string == 0))
    {
        let mut is_covered = vec![false; strip.letters.len()];
        for (offset, window) in strip.letters.windows(len).enumerate() {
            let counts = |copy: &Occurrence| {
                if repeat { *copy < strip.occurrence(offset, len) } else { copy.string > 0 }
            };
            if copies.get(window).is_some_and(|copies| copies.iter().any(counts)) {
                is_covered[offset..offset + len].fill(true);
            }
        }
        let mut offset = 0;
        for stretch in is_covered.chunk_by(|a, b| a == b) {
            spans.extend(
                stretch[0]
                    .then(|| exact(stretch.len(), vec![strip.occurrence(offset, stretch.len())])),
            );
            offset += stretch.len();
        }
    }
    spans
}

/// The letters of an occurrence, read along its strand.
pub(super) fn letters(strings: &[Records], at: &Occurrence) -> Vec<Option<u8>> {
    let forward = strings[at.string][at.record][at.range()].iter().copied();
    if at.strand == Strand::Forward {
        forward.collect()
    } else {
        forward.rev().map(|letter| letter.map(|base| 3 - base)).collect()
    }
}

/// The length of the longest match of two strings with up to `k` mismatches.
pub(super) fn length_with_mismatches(strings: &[Records], both_strands: bool, k: usize) -> u64 {
    let strips = strips(strings, both_strands.then_some(1));
    let suffixes = |string| {
        let own = strips.iter().filter(move |strip| strip.string == string);
        own.flat_map(|strip| (0..strip.letters.len()).map(|start| &strip.letters[start..]))
    };
    let extent = |a: &[Option<u8>], b: &[Option<u8>]| {
        let mut mismatches =
            a.iter().zip(b).enumerate().filter(|(_, (x, y))| x.is_none() || x != y);
        mismatches.nth(k).map_or(a.len().min(b.len()), |(offset, _)| offset)
    };
    suffixes(0).flat_map(|a| suffixes(1).map(move |b| extent(a, b))).max().unwrap_or(0) as u64
}
