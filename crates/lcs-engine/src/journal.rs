//! The record of the work that a search did. It is for people, and nothing steers by it.

use std::fmt;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// What turns anchors into matches, by the name that the journal shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Finder(pub &'static str);

impl Finder {
    /// Comparing anchors directly.
    pub const EXTENSION: Self = Self("extension");
    /// [`pair_lcp::Solver::General`].
    pub const GENERAL: Self = Self("general solver");
    /// [`pair_lcp::Solver::Prefix`].
    pub const PREFIX: Self = Self("prefix solver");
    /// [`pair_lcp::Solver::Wavelet`].
    pub const WAVELET: Self = Self("wavelet solver");
}

/// One round. Its `Display` form is a line for people.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Round {
    /// If it finished, it found every match of this length that was still wanted.
    pub threshold: usize,
    /// Its method, in words.
    pub method: String,
    /// The positions that it looked at.
    pub anchors: usize,
    /// How much each finder took on.
    pub solved: Vec<(Finder, usize)>,
    /// The longest match known when it ended.
    pub longest: usize,
    /// What lengthened that last, if this round did.
    pub found_by: Option<Finder>,
    /// Whether the LCE index had been built.
    pub is_indexed: bool,
    /// False if it gave up.
    pub finished: bool,
    /// How long it took.
    pub time: Duration,
}

impl Round {
    /// How much `finder` took on.
    #[doc(hidden)]
    pub fn solved_by(&self, finder: Finder) -> usize {
        self.solved.iter().find(|count| count.0 == finder).map_or(0, |count| count.1)
    }
}

impl fmt::Display for Round {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { threshold, method, anchors, longest, .. } = self;
        let solved = Vec::from_iter(
            self.solved.iter().map(|(finder, count)| format!("{} {count}", finder.0)),
        );
        let solved = if solved.is_empty() { "none".to_owned() } else { solved.join(", ") };
        let index = if self.is_indexed { ", with the LCE index" } else { "" };
        let by = self.found_by.map_or(String::new(), |finder| format!(" by {}", finder.0));
        let (ending, time) =
            (if self.finished { "" } else { "; over budget" }, self.time.as_secs_f64() * 1e3);
        write!(
            f,
            "threshold {threshold}, {method}, {anchors} anchors; solvers: {solved}{index}; "
        )?;
        write!(f, "longest {longest}{by}{ending}; {time:.2} ms")
    }
}

/// The rounds so far, and the counts of the one in progress. Any thread may add to it.
#[derive(Debug, Default)]
pub struct Journal {
    longest: AtomicUsize,
    current: Mutex<Round>,
    /// For each round that has begun and not ended, the counts of the round that it has interrupted.
    interrupted: Mutex<Vec<Round>>,
    entries: Mutex<Vec<Round>>,
}

impl Journal {
    /// Counts positions that the round has looked at.
    pub fn count_anchors(&self, anchors: usize) {
        lock(&self.current).anchors += anchors;
    }

    /// Counts anchors, or pairs of them, that `finder` has taken on. It locks, so count in batches.
    pub fn count_solved(&self, finder: Finder, count: usize) {
        let solved = &mut lock(&self.current).solved;
        match solved.binary_search_by_key(&finder, |count| count.0) {
            Ok(index) => solved[index].1 += count,
            Err(index) if count > 0 => solved.insert(index, (finder, count)),
            Err(_) => {}
        }
    }

    /// Notes that `finder` has found a match of `len` letters.
    #[inline]
    pub fn note_match(&self, len: usize, finder: Finder) {
        if len > self.longest.load(Relaxed) && len > self.longest.fetch_max(len, Relaxed) {
            lock(&self.current).found_by = Some(finder);
        }
    }

    /// The rounds, in the order in which they ended.
    pub fn entries(&self) -> Vec<Round> {
        lock(&self.entries).clone()
    }

    /// A round may begin within another, and counts only its own work.
    pub(crate) fn begin(&self) {
        let mut interrupted = lock(&self.interrupted);
        let outer = (!interrupted.is_empty()).then(|| std::mem::take(&mut *lock(&self.current)));
        interrupted.push(outer.unwrap_or_default());
    }

    pub(crate) fn enter(
        &self,
        threshold: usize,
        method: String,
        time: Duration,
        finished: bool,
        is_indexed: bool,
    ) {
        let outer = lock(&self.interrupted).pop().unwrap_or_default();
        let (counts, longest) =
            (std::mem::replace(&mut *lock(&self.current), outer), self.longest.load(Relaxed));
        lock(&self.entries).push(Round {
            threshold,
            method,
            time,
            finished,
            is_indexed,
            longest,
            ..counts
        });
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_round_within_another_counts_only_its_own_work() {
        let journal = Journal::default();
        let end = || journal.enter(1, String::new(), Duration::ZERO, true, false);
        for anchors in [1, 10] {
            journal.begin();
            journal.count_anchors(anchors);
        }
        end();
        journal.count_anchors(100);
        end();
        assert_eq!(Vec::from_iter(journal.entries().iter().map(|entry| entry.anchors)), [10, 101]);
    }
}
