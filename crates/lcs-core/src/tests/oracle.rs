//! The definitions, written out with no thought of speed.

use std::collections::BTreeMap;

use super::Records;
use crate::{Match, Occurrence, Strand};

/// Every substring of `len` letters with all its occurrences, in order.
fn substrings(strings: &[Records], len: usize) -> BTreeMap<Vec<u8>, Vec<Occurrence>> {
    let mut found: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (string, records) in strings.iter().enumerate() {
        for (record, letters) in records.iter().enumerate() {
            for (window, start) in letters.windows(len).zip(0..) {
                if let Some(substring) = window.iter().copied().collect() {
                    let end = start + len as u64;
                    let occurrence =
                        Occurrence { string, record, start, end, strand: Strand::Forward };
                    found.entry(substring).or_default().push(occurrence);
                }
            }
        }
    }
    found
}

fn first_in_each_string(mut occurrences: Vec<Occurrence>) -> Vec<Occurrence> {
    occurrences.dedup_by_key(|occurrence| occurrence.string);
    occurrences
}

/// The earliest of the longest substrings of `quorum` strings.
pub(super) fn longest(strings: &[Records], quorum: usize) -> Vec<Match> {
    let common = |len| {
        let candidates = substrings(strings, len).into_values().map(first_in_each_string);
        candidates.filter(|occurrences| occurrences.len() >= quorum).min()
    };
    let lengths = Vec::from_iter(1..=strings.iter().flatten().map(Vec::len).max().unwrap_or(0));
    let length = lengths.partition_point(|&len| common(len).is_some());
    let found = (length > 0).then(|| common(length)).flatten();
    Vec::from_iter(found.map(|occurrences| Match {
        length: length as u64,
        mismatches: Vec::new(),
        occurrences,
    }))
}
