//! The keys that a text has thousands of times, from a sample.
//!
//! They guard a worst case: a key that fills a large share of the text, as padding does.

use lcs_runtime::memory::LOOKAHEAD;
use packed_text::hash::{self, Sieve};

use crate::context::Context;

/// A key that this many samples have is common. Two are often luck.
const COMMON: usize = 3;
/// One place is sampled for a quarter of a task's anchors. So a key that is missed has a few tasks' worth.
const SAMPLES_PER_TASK: usize = 4;

#[derive(Debug)]
pub(crate) struct CommonKeys {
    sieve: Sieve,
    sorted: Vec<u64>,
}

impl CommonKeys {
    /// `None` if no key of `len` letters is common.
    pub(crate) fn of(context: &Context<'_>, len: usize) -> Option<Self> {
        let (letters, step) =
            (context.letters, context.tuning.task_anchors.div_ceil(SAMPLES_PER_TASK));
        // An even grid could miss most phases of a period.
        let place =
            |index: usize| index * step + (hash::scramble(index as u64) >> 40) as usize % step;
        let places = (0..(letters.len() + 1).saturating_sub(len) / step).map(|index| {
            letters.prefetch(place(index + LOOKAHEAD));
            place(index)
        });
        let mut keys = Vec::from_iter(
            places
                .filter(|&at| context.layout.segment_at(at).is_some())
                .map(|at| letters.hash(at, len)),
        );
        lce_index::radix_sort(&mut keys, &mut Vec::new(), |&key| key);
        let common = keys.chunk_by(|a, b| a == b).filter(|equal| equal.len() >= COMMON);
        let sorted = Vec::from_iter(common.map(|equal| equal[0]));
        (!sorted.is_empty()).then(|| Self { sieve: Sieve::of(sorted.iter().copied()), sorted })
    }

    #[inline]
    pub(crate) fn has(&self, key: u64) -> bool {
        self.sieve.may_hold(key) && self.sorted.binary_search(&key).is_ok()
    }
}
