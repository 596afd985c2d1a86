//! A few places of the corpus, which show how often keys of the queries would be met.
//!
//! No model of chance knows that: prose repeats its phrases, and genomes their microsatellites.

use std::ops::Range;

use hashbrown::HashMap;
use packed_text::Letters;
use packed_text::hash::{self, GridSieve};

/// Enough to tell one in fifty from one in twenty.
const SAMPLES: usize = 2048;
/// Positions are sifted so many at a time, since in a satellite nearly all of them pass.
const BLOCK_LEN: usize = 4096;

pub(super) fn of(places: Range<usize>) -> Vec<usize> {
    let scattered =
        |index| places.start + (hash::scramble(index as u64) >> 32) as usize % places.len();
    (0..SAMPLES.min(places.len())).map(scattered).collect()
}

/// How many samples have each key.
pub(super) struct Tally<'a> {
    letters: &'a Letters,
    len: usize,
    sieve: GridSieve,
    counts: HashMap<u64, usize>,
    passed: Vec<usize>,
}

impl<'a> Tally<'a> {
    pub(super) fn new(letters: &'a Letters, len: usize, samples: &[usize]) -> Self {
        let mut sieve =
            GridSieve::new(letters, len.min(GridSieve::max_len(letters)), samples.len());
        sieve.add(letters, samples.iter().map(|&sample| sample..sample + 1));
        let mut counts = HashMap::new();
        for &sample in samples.iter().filter(|&sample| sample + len <= letters.len()) {
            *counts.entry(letters.hash(sample, len)).or_default() += 1;
        }
        Self { letters, len, sieve, counts, passed: Vec::new() }
    }

    /// How many samples have one of the keys at `starts`, and have not been met before.
    pub(super) fn meet(&mut self, starts: Range<usize>) -> usize {
        self.sum(starts, std::mem::take)
    }

    /// The pairs of one of `starts` and a sample that have the same key.
    pub(super) fn pairs(&mut self, starts: Range<usize>) -> usize {
        self.sum(starts, |count| *count)
    }

    fn sum(&mut self, starts: Range<usize>, take: fn(&mut usize) -> usize) -> usize {
        let mut met = 0;
        for first in starts.clone().step_by(BLOCK_LEN) {
            self.passed.clear();
            self.sieve.sift(
                self.letters,
                first,
                1,
                BLOCK_LEN.min(starts.end - first),
                &mut self.passed,
            );
            let keys = self.passed.iter().map(|&start| self.letters.hash(start, self.len));
            met += keys.filter_map(|key| self.counts.get_mut(&key).map(take)).sum::<usize>();
        }
        met
    }
}
