//! The longest common substrings seen so far, shared by all threads.
//!
//! Engines need only report *some* occurrence of each. Which one wins a tie, and where it first
//! occurs, is settled afterwards, in the same way for every strategy.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::round::Finder;

#[derive(Default)]
pub(crate) struct Longest {
    /// A copy of the ties' length that can be read without the lock.
    len: AtomicUsize,
    ties: Mutex<Ties>,
}

#[derive(Default)]
struct Ties {
    starts: Vec<usize>,
    found_by: Option<Finder>,
}

impl Longest {
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.len.load(Ordering::Relaxed)
    }

    /// The least length that is still of interest.
    #[inline]
    pub(crate) fn floor(&self) -> usize {
        self.len().max(1)
    }

    /// Notes that the `len` letters at `start` are common to a quorum of the strings.
    #[inline]
    pub(crate) fn offer(&self, start: usize, len: usize, finder: Finder) {
        if len >= self.floor() {
            self.record(start, len, finder);
        }
    }

    #[cold]
    fn record(&self, start: usize, len: usize, finder: Finder) {
        let mut ties = self.lock();
        if len > self.len() {
            self.len.store(len, Ordering::Relaxed);
            ties.starts.clear();
            ties.found_by = Some(finder);
        }
        if len == self.len() && ties.starts.last() != Some(&start) {
            ties.starts.push(start);
        }
    }

    /// The starts of the ties, in order. One substring may be among them several times.
    pub(crate) fn starts(&self) -> Vec<usize> {
        let mut starts = self.lock().starts.clone();
        starts.sort_unstable();
        starts.dedup();
        starts
    }

    /// What first reached the present length.
    pub(crate) fn found_by(&self) -> Option<Finder> {
        self.lock().found_by
    }

    fn lock(&self) -> MutexGuard<'_, Ties> {
        self.ties.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
