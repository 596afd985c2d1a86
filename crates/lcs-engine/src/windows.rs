//! A set of windows of a text, as a bit for each position at which one may start.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use lcs_runtime::memory;

/// A set of windows, by their starts. Any thread may add to it.
#[derive(Debug)]
pub struct Windows(Vec<AtomicU64>);

impl Windows {
    /// An empty set for starts below `positions`.
    pub fn new(positions: usize) -> Self {
        Self(memory::large_zeroed(positions.div_ceil(64)))
    }

    /// Adds the windows at `starts`.
    #[inline]
    pub fn add(&self, starts: Range<usize>) {
        for index in starts.start / 64..starts.end.div_ceil(64) {
            let below =
                |end: usize| !u64::MAX.unbounded_shl(end.saturating_sub(64 * index).min(64) as u32);
            let bits = below(starts.end) & !below(starts.start);
            if bits & !self.word(index) != 0 {
                self.0[index].fetch_or(bits, Relaxed);
            }
        }
    }

    /// Adds the windows that have `anchor` among their first `reach` letters.
    #[inline]
    pub fn add_around(&self, anchor: usize, reach: usize) {
        self.add((anchor + 1).saturating_sub(reach)..anchor + 1);
    }

    /// Adds those of `other`.
    pub fn add_all(&mut self, other: Self) {
        self.0
            .iter_mut()
            .zip(other.0)
            .for_each(|(ours, theirs)| *ours.get_mut() |= theirs.into_inner());
    }

    /// Starts loading the bit of `start`.
    #[inline]
    pub fn prefetch(&self, start: usize) {
        memory::prefetch(&self.0, start / 64);
    }

    /// Whether it has the window at `start`.
    #[inline]
    pub fn has(&self, start: usize) -> bool {
        self.word(start / 64) >> (start % 64) & 1 == 1
    }

    /// Whether it has all windows that have `anchor` among their first `reach` letters.
    #[inline]
    pub fn has_around(&self, anchor: usize, reach: usize) -> bool {
        first_set((anchor + 1).saturating_sub(reach)..anchor + 1, |index| !self.word(index))
            .is_none()
    }

    /// How many of its windows `other` lacks.
    pub fn count_without(&self, other: &Self) -> usize {
        (0..self.0.len())
            .map(|index| (self.word(index) & !other.word(index)).count_ones() as usize)
            .sum()
    }

    /// The first of `starts` that it has and `other` lacks.
    #[inline]
    pub fn first_without(&self, other: &Self, starts: Range<usize>) -> Option<usize> {
        first_set(starts, |index| self.word(index) & !other.word(index))
    }

    /// `starts` in stretches that it has either whole or not at all, each with which it is.
    pub fn runs(&self, mut starts: Range<usize>) -> impl Iterator<Item = (Range<usize>, bool)> {
        std::iter::from_fn(move || {
            let start = starts.next()?;
            let flip = if self.has(start) { u64::MAX } else { 0 };
            starts.start =
                first_set(starts.clone(), |index| self.word(index) ^ flip).unwrap_or(starts.end);
            Some((start..starts.start, flip != 0))
        })
    }

    /// The letters in those of its windows of `len` letters that start in `starts`. Stretches that
    /// touch are merged.
    pub fn spans(&self, starts: Range<usize>, len: usize) -> impl Iterator<Item = Range<usize>> {
        let mut runs = self
            .runs(starts)
            .filter(|run| run.1)
            .map(move |(run, _)| run.start..run.end - 1 + len)
            .peekable();
        std::iter::from_fn(move || {
            let mut span = runs.next()?;
            while let Some(next) = runs.next_if(|next| next.start <= span.end) {
                span.end = next.end;
            }
            Some(span)
        })
    }

    #[inline]
    fn word(&self, index: usize) -> u64 {
        self.0[index].load(Relaxed)
    }
}

#[inline]
fn first_set(bits: Range<usize>, word: impl Fn(usize) -> u64) -> Option<usize> {
    let mut wanted = u64::MAX << (bits.start % 64);
    for index in bits.start / 64..bits.end.div_ceil(64) {
        if let set @ 1.. = word(index) & wanted {
            return Some(64 * index + set.trailing_zeros() as usize).filter(|&bit| bit < bits.end);
        }
        wanted = u64::MAX;
    }
    None
}
