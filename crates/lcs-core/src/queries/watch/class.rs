//! Wants of like floors, and the way to the places at which they may be met.

use std::ops::Range;

use hashbrown::HashMap;
use lcs_engine::Context;
use packed_text::{Letters, hash};

use super::sieve::{Probes, Sieve};
use super::table::{self, Table};
use crate::queries::board::Want;

/// Longer keys would take more time to hash, and tell no more.
const MAX_KEY_LEN: usize = 56;
const MAX_GATE_KEY_LEN: usize = 28;
/// A sparser gate would save nothing.
const MAX_STRIDE: usize = 128;
/// The places of the corpus at which keys are tried.
const SAMPLES: usize = 2048;
/// Keys that are met in vain at one place in this many cost as much as another class.
const PLACES_PER_MISS: usize = 40;
/// A gate that saves less than this share of the probes is dropped.
const LEAST_SAVING: f64 = 0.2;

#[derive(Debug)]
pub(super) struct Class {
    floor: usize,
    key_len: usize,
    gate: Option<Gate>,
    pub(super) table: Table,
}

/// All short keys within the wanted strings. A match has one at a place of any grid of this stride.
#[derive(Debug)]
struct Gate {
    key_len: usize,
    stride: usize,
    sieve: Sieve,
}

impl Class {
    /// The classes of `wants`, fitted to the corpus at `places`.
    pub(super) fn all(context: &Context<'_>, wants: &[Want], places: Range<usize>) -> Vec<Self> {
        let scattered =
            |index| places.start + (hash::scramble(index as u64) >> 32) as usize % places.len();
        let samples = Vec::from_iter((0..SAMPLES.min(places.len())).map(scattered));
        let mut wants = Vec::from_iter(wants);
        wants.sort_by_key(|want| want.floor);
        let (mut rest, mut classes) = (&wants[..], Vec::new());
        while !rest.is_empty() {
            classes.extend(rest.split_off(..class_len(context.letters, rest, &samples)));
        }
        context.workers.map(classes, |wants| Self::of(context, wants, &samples))
    }

    fn of(context: &Context<'_>, wants: &[&Want], samples: &[usize]) -> Self {
        let (floor, ranges) =
            (wants[0].floor, Vec::from_iter(wants.iter().map(|want| want.starts.clone())));
        let key_len = floor.min(MAX_KEY_LEN);
        let (gate, table) = context.workers.join(
            || Gate::of(context, &ranges, floor, samples),
            || Table::of(context, &ranges, key_len),
        );
        Self { floor, key_len, gate, table }
    }

    /// Leaves in `probes` those of `places` at which a key may stand, with their hashes.
    pub(super) fn probe(
        &self,
        letters: &Letters,
        places: Range<usize>,
        [probes, passed]: &mut [Probes; 2],
    ) {
        let Range { start, end } =
            places.start..places.end.min((letters.len() + 1).saturating_sub(self.floor));
        probes.places.clear();
        match &self.gate {
            Some(Gate { key_len, stride, sieve }) if start < end => {
                // Each place of the grid vouches for the stride that ends with it.
                let first = start + (end - 1 - start) % stride;
                passed.places.clear();
                passed.places.extend(
                    (0..(end - first).div_ceil(*stride)).map(|index| first + index * stride),
                );
                sieve.sift(letters, *key_len, passed);
                for &last in &passed.places {
                    probes.places.extend((last + 1).saturating_sub(*stride).max(start)..last + 1);
                }
            }
            _ => probes.places.extend(start..end),
        }
        self.table.sieve.sift(letters, self.key_len, probes);
        probes.hash(letters, self.key_len);
    }
}

/// How many of `wants`, which are in the order of their floors, make the next class. It takes in
/// higher floors until their keys, which are shorter than they need be, are met too often.
fn class_len(letters: &Letters, wants: &[&Want], samples: &[usize]) -> usize {
    let key_len = wants[0].floor;
    if key_len >= MAX_KEY_LEN || wants[wants.len() - 1].floor == key_len {
        return wants.len();
    }
    let mut unmet = HashMap::<u64, usize>::new();
    for &sample in samples.iter().filter(|&sample| sample + key_len <= letters.len()) {
        *unmet.entry(letters.hash(sample, key_len)).or_default() += 1;
    }
    let (sieve, mut misses) = (hash::Sieve::of(unmet.keys().copied()), 0);
    for want in wants {
        let met = sieve.scan(letters, want.starts.clone(), 1, key_len);
        let met: usize =
            met.filter_map(|position| unmet.remove(&letters.hash(position, key_len))).sum();
        misses += if want.floor > key_len { met } else { 0 };
        if misses > samples.len() / PLACES_PER_MISS {
            return wants.partition_point(|lower| lower.floor < want.floor);
        }
    }
    wants.len()
}

impl Gate {
    fn of(
        context: &Context<'_>,
        ranges: &[Range<usize>],
        floor: usize,
        samples: &[usize],
    ) -> Option<Self> {
        let (letters, count) = (context.letters, ranges.iter().map(Range::len).sum::<usize>());
        let rare = context.costs().chance.letters_for((count as f64).log2() + 4.0);
        let key_len = rare.max((floor * 2 / 3).min(MAX_GATE_KEY_LEN));
        let stride =
            Some((floor + 1).checked_sub(key_len)?.min(MAX_STRIDE)).filter(|&stride| stride > 1)?;
        let ranges = Vec::from_iter(ranges.iter().map(|range| range.start..range.end + stride - 1));
        let mut sieve = Sieve::with_room(ranges.iter().map(Range::len).sum());
        table::for_each_block(letters, &ranges, key_len, |_, hashes| sieve.add(hashes));

        let mut tried = Probes::default();
        tried.places.extend(samples.iter().filter(|&sample| sample + key_len <= letters.len()));
        sieve.sift(letters, key_len, &mut tried);
        let probes = 1.0 / stride as f64 + tried.places.len() as f64 / samples.len() as f64;
        (probes < 1.0 - LEAST_SAVING).then_some(Self { key_len, stride, sieve })
    }
}
