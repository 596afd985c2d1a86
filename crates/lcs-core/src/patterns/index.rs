//! The keys of all patterns, in a table for each length of key.

use std::collections::BTreeMap;
use std::ops::Range;

use hashbrown::HashMap;
use lcs_engine::Tuning;
use packed_text::Letters;

use super::bases::Bases;
use super::cut::{self, Cut};
use super::table::{Table, key_at, low_bits};

/// What a key takes at most, while its table is built.
const BYTES_PER_KEY: usize = 100;
/// Beyond this many keys, tables are so far out of the cache that shorter keys are as good.
const MAX_KEYS: usize = 1 << 24;
/// A text of unknown size is taken to have this many batches.
const LIKELY_BATCHES: f64 = 50.0;

/// Patterns that stand in some letters. It can be used on any text that has them at the same positions.
#[derive(Debug)]
pub(crate) struct Patterns {
    pub(super) k: usize,
    pub(super) patterns: Vec<(Range<usize>, Cut)>,
    /// What each position stands for; empty unless some hole stands for bases.
    pub(super) bases: Vec<Bases>,
    pub(super) parts: Vec<Part>,
    pub(super) tables: Vec<Table>,
}

#[derive(Debug)]
pub(super) struct Part {
    pub(super) pattern: u32,
    pub(super) number: u32,
    /// A word of the pattern beside the key, this far from it, and the bits of its letters that are no holes.
    pub(super) distance: isize,
    pub(super) word: u64,
    pub(super) known: u64,
}

impl Patterns {
    /// The letters at `ranges`, which are not empty, with these `holes`, of which some are `spelled`.
    /// The variants of keys take at most `memory`.
    pub(crate) fn new(
        letters: &Letters,
        ranges: &[Range<usize>],
        holes: &[Range<usize>],
        spelled: &[(Range<usize>, Bases)],
        k: usize,
        (tuning, memory): (&Tuning, usize),
    ) -> Self {
        let holes_in = |range: Range<usize>| {
            let rest = holes[holes.partition_point(|hole| hole.end <= range.start)..].iter();
            rest.map(move |hole| hole.start.max(range.start)..hole.end.min(range.end))
                .take_while(|it| !it.is_empty())
        };
        let mut all = Self {
            k,
            patterns: Vec::new(),
            bases: Vec::new(),
            parts: Vec::new(),
            tables: Vec::new(),
        };
        if !spelled.is_empty() {
            all.bases = all.bases_of(letters, 0..letters.len(), holes.iter().cloned());
            spelled.iter().for_each(|(hole, bases)| all.bases[hole.clone()].fill(*bases));
        }
        let text_len = LIKELY_BATCHES * tuning.least_batch as f64;
        let most_keys = (memory / BYTES_PER_KEY).min(MAX_KEYS) as f64 / ranges.len() as f64;
        let (mut cuts, mut keys) = (HashMap::new(), BTreeMap::<usize, Vec<(u64, u32)>>::new());
        for (range, pattern) in ranges.iter().zip(0..) {
            let (k, is_plain) = (k.min(range.len()), holes_in(range.clone()).next().is_none());
            let bases = std::cell::LazyCell::new(|| {
                all.bases_of(letters, range.clone(), holes_in(range.clone()))
            });
            let cheapest = || Cut::cheapest(&bases, k, text_len, most_keys);
            let cut = match letters.width() {
                2 if is_plain => *cuts.entry(range.len()).or_insert_with(cheapest),
                2 => cheapest(),
                _ => Cut::exact(range.len(), k),
            };
            let (keys, mut parts) = (keys.entry(cut.key_len).or_default(), Vec::new());
            for number in 0..cut.parts {
                let (offset, radius) = (number * cut.pitch, cut.radius(number));
                let mut add = |key| keys.push((key, (all.parts.len() + number) as u32));
                match letters.width() == 2 && !(is_plain && radius == 0) {
                    true => cut::for_each_key(&bases[offset..][..cut.key_len], radius, 0, &mut add),
                    false => add(key_at(letters, range.start + offset, cut.key_len)),
                }
                let len = range.len().min(letters.per_word());
                let after = offset + cut.key_len;
                let start = range.start
                    + if after + len <= range.len() { after } else { offset.saturating_sub(len) };
                let bits = |it: Range<usize>| {
                    low_bits(letters, it.end - start) & !low_bits(letters, it.start - start)
                };
                let known = holes_in(start..start + len)
                    .fold(bits(start..start + len), |known, hole| known & !bits(hole));
                let distance = start as isize - (range.start + offset) as isize;
                parts.push(Part {
                    pattern,
                    number: number as u32,
                    distance,
                    word: letters.word_at(start),
                    known,
                });
            }
            all.parts.append(&mut parts);
            all.patterns.push((range.clone(), cut));
        }
        let table = |(key_len, keys)| Table::new(key_len, letters.width(), keys);
        Self { tables: keys.into_iter().map(table).collect(), ..all }
    }

    /// For letters of two bits.
    fn bases_of(
        &self,
        letters: &Letters,
        range: Range<usize>,
        holes: impl Iterator<Item = Range<usize>>,
    ) -> Vec<Bases> {
        if !self.bases.is_empty() {
            return self.bases[range].to_vec();
        }
        let mut bases = Vec::from_iter(range.clone().map(|at| Bases::only(letters.get(at))));
        holes.for_each(|hole| {
            bases[hole.start - range.start..hole.end - range.start].fill(Bases::default())
        });
        bases
    }
}
