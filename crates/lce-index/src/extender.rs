//! Extensions by the cheapest means that is good enough.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{OnceLock, PoisonError, RwLock};

use lcs_runtime::workers::Workers;
use packed_text::{Direction, Letters};

use crate::fragments::Fragments;
use crate::index::Tables;
use crate::{Fragment, SortedStrings};

/// At this tau the index takes a quarter of a byte per letter.
const TAU: usize = 512;
/// Building the index takes this many bytes for every tau letters.
const BUILD_BYTES_PER_TAU: usize = 256;
/// Comparing this many words takes about as long as remembering a match, or a query to the index.
const DIRECT_WORDS: usize = 1024;
/// Building the index takes about as long as comparing this many words for each letter.
const INDEX_WORDS_PER_LETTER: usize = 2;
/// Trying so many periods takes about as long as the direct comparison before it.
const MAX_PERIOD: usize = 256;

/// Longest common extensions in amortised constant time, for any number of threads.
///
/// Short ones are compared by words. A long one is compared once, and remembered for every other
/// query on the same match or in the same run. When long comparisons have cost as much as an
/// [`LceIndex`](crate::LceIndex), one is built.
///
/// ```
/// use packed_text::{Direction, PackedText};
///
/// let text = PackedText::from_bytes(&["abracadabra"]);
/// let extender = lce_index::Extender::new(text.letters());
/// assert_eq!(extender.common(Direction::Forward, 0, 7, 4), 4);
/// ```
#[derive(Debug)]
pub struct Extender<'a> {
    letters: &'a Letters,
    /// Extensions up to this long use nothing but the text.
    direct: usize,
    tau: usize,
    /// The letters that long comparisons may still read before the index is built.
    allowance: AtomicUsize,
    /// For the distance between two copies and the start of the earlier one, its end.
    long_matches: RwLock<BTreeMap<(usize, usize), usize>>,
    index: OnceLock<Tables>,
}

impl<'a> Extender<'a> {
    /// An extender that has not yet read the text.
    pub fn new(letters: &'a Letters) -> Self {
        let allowance = INDEX_WORDS_PER_LETTER * letters.len() * letters.per_word();
        Self::with_limits(letters, DIRECT_WORDS * letters.per_word(), allowance, TAU)
    }

    /// Like [`Extender::new`], with an index that takes about `bytes` at most, also while it is built.
    pub fn within(letters: &'a Letters, bytes: usize) -> Self {
        let tau = TAU.max(BUILD_BYTES_PER_TAU * letters.len() / bytes.max(1));
        Self { tau, ..Self::new(letters) }
    }

    /// An extender that compares up to `direct` letters at no charge, and `allowance` letters in
    /// all beyond that, before it builds an index with this `tau`.
    pub fn with_limits(letters: &'a Letters, direct: usize, allowance: usize, tau: usize) -> Self {
        let allowance = AtomicUsize::new(allowance);
        Self {
            letters,
            direct,
            tau,
            allowance,
            long_matches: RwLock::default(),
            index: OnceLock::new(),
        }
    }

    /// Whether the index has been needed.
    pub fn is_indexed(&self) -> bool {
        self.index.get().is_some()
    }

    /// The same as [`Letters::common`], however long the extension is.
    #[inline]
    pub fn common(&self, direction: Direction, a: usize, b: usize, limit: usize) -> usize {
        let short = self.letters.common(direction, a, b, limit.min(self.direct));
        if short < self.direct || short == limit {
            return short;
        }
        if a == b { limit } else { self.long(direction, a.min(b), a.abs_diff(b)).min(limit) }
    }

    /// Sorts fragments of the text that are all read in `direction`.
    pub fn sort(
        &self,
        direction: Direction,
        fragments: &[Fragment],
        workers: Workers,
    ) -> SortedStrings {
        let common = |a, b, limit| self.common(direction, a, b, limit);
        SortedStrings::of(
            &Fragments { letters: self.letters, direction, fragments, common },
            workers,
        )
    }

    #[cold]
    fn long(&self, direction: Direction, at: usize, distance: usize) -> usize {
        if self.allowance.load(Ordering::Relaxed) == 0 {
            // One thread builds. Were it to wait for the pool, it could pick up a task that needs
            // the index, and deadlock.
            let index =
                self.index.get_or_init(|| Tables::new(self.letters, self.tau, Workers::Inline));
            return index.extension(self.letters, direction, at, at + distance);
        }
        match self.remembered(at, distance) {
            Some(span) => reach(direction, at, span),
            None => self
                .within_runs(direction, at, at + distance)
                .unwrap_or_else(|| reach(direction, at, self.measure(at, distance))),
        }
    }

    /// A run is a few letters repeated over and over. It matches itself at every multiple of their number,
    /// which are too many matches to measure. But if `a` and `b` repeat the same letters, they agree until one
    /// of them stops. `None` if they lie in no run, or stop at once and so may go on agreeing.
    ///
    /// ```text
    ///   a   abcabcabcabcabcabcabx
    ///   b   abcabcabcabcay
    ///       '-- agree ---'
    /// ```
    fn within_runs(&self, direction: Direction, a: usize, b: usize) -> Option<usize> {
        // Both copies agree on `direct` letters, so all that is compared here exists.
        let most = MAX_PERIOD.min(self.direct / 2);
        let ahead = |at, by| if direction == Direction::Forward { at + by } else { at - by };
        let period = (1..=most)
            .find(|&period| self.letters.common(direction, a, ahead(a, period), most) == most)?;
        let [from_a, from_b] = [a, b].map(|at| {
            let at = at.min(ahead(at, period));
            let span = self.remembered(at, period).unwrap_or_else(|| self.measure(at, period));
            period + reach(direction, at, span)
        });
        (from_a != from_b).then_some(from_a.min(from_b))
    }

    fn remembered(&self, at: usize, distance: usize) -> Option<Range<usize>> {
        let matches = self.long_matches.read().unwrap_or_else(PoisonError::into_inner);
        let (&(_, start), &end) = matches.range((distance, 0)..=(distance, at)).next_back()?;
        (at <= end).then_some(start..end)
    }

    /// The whole match around `at`.
    fn measure(&self, at: usize, distance: usize) -> Range<usize> {
        let (letters, other) = (self.letters, at + distance);
        let start = at - letters.common_suffix(at, other, at);
        let end = at + letters.common_prefix(at, other, letters.len() - other);
        // A fixed charge for the entry keeps the map small beside the text.
        let charge = (end - start).max(4 * self.direct);
        self.allowance
            .update(Ordering::Relaxed, Ordering::Relaxed, |left| left.saturating_sub(charge));
        let mut matches = self.long_matches.write().unwrap_or_else(PoisonError::into_inner);
        matches.insert((distance, start), end);
        start..end
    }
}

/// How far a match with this `span` goes on from `at`.
fn reach(direction: Direction, at: usize, span: Range<usize>) -> usize {
    if direction == Direction::Forward { span.end - at } else { at - span.start }
}
