//! What every part of one search with mismatches shares.
//!
//! Within a round, no decision depends on what other threads have found so far, unless the result
//! cannot depend on it either. That is what makes the pair that is shown the same in every run.

use std::ops::Range;

use lcs_engine::{Context, Finder, Found, Ruler};

pub(crate) const FAMILIES: Finder = Finder("families of modified strings");

pub(crate) struct Problem<'a> {
    pub(crate) context: &'a Context<'a>,
    pub(crate) ruler: Ruler<'a>,
    /// The mismatches allowed, at most the length of a match.
    pub(crate) k: usize,
    pub(crate) best: Found,
    /// No longer match is left to find. Whatever proves a lower one writes it here.
    pub(crate) ceiling: usize,
}

impl<'a> Problem<'a> {
    pub(crate) fn new(context: &'a Context<'a>, k: usize) -> Self {
        let layout = context.layout;
        let longest_records = [0, 1].map(|string| {
            let records = layout.records()[layout.records_of(string)].iter().rev();
            records.max_by_key(|record| record.len()).cloned().unwrap_or_default()
        });
        let ceiling = longest_records.iter().map(Range::len).min().unwrap_or(0);
        let (k, ruler) = (k.min(ceiling), context.ruler());
        // Any `k` letters match any others.
        Self {
            context,
            ruler,
            k,
            best: Found::new(longest_records.map(|record| record.start), k),
            ceiling,
        }
    }

    /// Seeks only matches longer than `len`. Until one is found, `best` is a placeholder of that length.
    /// Both of its starts are 0, which no match of two strings has.
    pub(crate) fn pass_over(&mut self, len: usize) {
        self.best = self.best.max(Found::new([0; 2], len));
    }

    /// The best match, unless it is the placeholder of [`Problem::pass_over`].
    pub(crate) fn real_best(&self) -> Option<Found> {
        Some(self.best).filter(|best| best.starts() != [0; 2])
    }

    /// Takes the best match of a round. A tie with an earlier round's changes nothing.
    pub(crate) fn improve(&mut self, found: Found) {
        if found.len > self.best.len {
            self.best = found;
        }
        self.context.journal.note_match(self.best.len, Finder::EXTENSION);
    }

    /// Splits anchors, which are in order, by their side.
    #[inline]
    pub(crate) fn sides<'g>(&self, anchors: &'g [usize]) -> [&'g [usize]; 2] {
        self.context.scope.split(anchors, |&position| position)
    }
}
