//! Which windows of the queries have been seen in the corpus.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// A bit for each position at which a window may start. Any thread may add to it.
#[derive(Debug)]
pub(super) struct Windows(Vec<AtomicU64>);

impl Windows {
    pub(super) fn new(positions: usize) -> Self {
        Self(Vec::from_iter((0..positions.div_ceil(64)).map(|_| AtomicU64::new(0))))
    }

    #[inline]
    pub(super) fn add(&self, starts: Range<usize>) {
        for index in starts.start / 64..starts.end.div_ceil(64) {
            let below =
                |end: usize| !u64::MAX.unbounded_shl(end.saturating_sub(64 * index).min(64) as u32);
            let bits = below(starts.end) & !below(starts.start);
            if bits & !self.0[index].load(Relaxed) != 0 {
                self.0[index].fetch_or(bits, Relaxed);
            }
        }
    }

    /// `starts` in stretches that have all been seen, or not at all.
    pub(super) fn runs(&self, starts: Range<usize>) -> impl Iterator<Item = (Range<usize>, bool)> {
        let (mut next, word) = (starts.start, |at: usize| self.0[at / 64].load(Relaxed));
        std::iter::from_fn(move || {
            let start = Some(next).filter(|&next| next < starts.end)?;
            let is_seen = word(start) >> (start % 64) & 1 == 1;
            while next < starts.end {
                let others = if is_seen { !word(next) } else { word(next) } >> (next % 64);
                if others != 0 {
                    next += others.trailing_zeros() as usize;
                    break;
                }
                next += 64 - next % 64;
            }
            Some((start..next.min(starts.end), is_seen))
        })
    }

    /// The letters in the windows of `len` letters that start in `starts` and have been seen.
    pub(super) fn letters(&self, starts: Range<usize>, len: usize) -> usize {
        let (mut count, mut reached) = (0, 0);
        for (run, _) in self.runs(starts).filter(|run| run.1) {
            count += run.end - 1 + len - run.start.max(reached);
            reached = run.end - 1 + len;
        }
        count
    }

    pub(super) fn add_all(&mut self, other: Self) {
        self.0
            .iter_mut()
            .zip(other.0)
            .for_each(|(ours, theirs)| *ours.get_mut() |= theirs.into_inner());
    }
}
