//! The earliest other place of each of some windows.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use lcs_engine::{Context, Stop};

use crate::locate::Locator;
use crate::patterns::Patterns;

/// What a window takes while it is sought, and each of its mismatches.
const BYTES_PER_WINDOW: usize = 300;

/// How windows of `len` letters are sought at `places`, with `k` mismatches.
pub(crate) struct Sources<'a, R> {
    pub(crate) context: &'a Context<'a>,
    pub(crate) places: Range<usize>,
    pub(crate) len: usize,
    pub(crate) k: usize,
    /// The order of the places: twice where one is, and one more on the reverse strand.
    pub(crate) rank: R,
    /// Whether a later place always has a higher rank. A reverse strand runs the other way.
    pub(crate) ranks_rise: bool,
}

impl<R: Fn(usize) -> usize + Sync> Sources<'_, R> {
    /// For the window at each of `starts`, the least rank of another place, or `usize::MAX`.
    pub(crate) fn of(&self, starts: &[usize]) -> Result<Vec<usize>, Stop> {
        let room = self.context.memory.alone() / BYTES_PER_WINDOW / (self.k + 1);
        let parts = starts.chunks(room.clamp(1, u32::MAX as usize)).map(|part| self.of_part(part));
        Ok(parts.collect::<Result<Vec<_>, _>>()?.concat())
    }

    fn of_part(&self, starts: &[usize]) -> Result<Vec<usize>, Stop> {
        let Self { context, len, k, ref rank, .. } = *self;
        let (distinct, numbers) = Locator::distinct(context, starts, len);
        // A window may be its own earliest place, on both strands. So the least three are kept.
        let least = Vec::from_iter(distinct.iter().map(|_| [usize::MAX; 3].map(AtomicUsize::new)));
        let wants = |pattern: usize, place| {
            place + len <= self.places.end && rank(place) < least[pattern][2].load(Relaxed)
        };
        let enter = |pattern: usize, place| {
            let keep = |rank: usize, kept: &AtomicUsize| kept.fetch_min(rank, Relaxed).max(rank);
            if wants(pattern, place) {
                least[pattern].iter().fold(rank(place), keep);
            }
        };
        if k == 0 {
            let locator = Locator::new(context, distinct, len);
            context.round(len, "sources of the spans", || {
                let is_done = |pattern, place| self.ranks_rise && !wants(pattern, place);
                let places = self.places.clone();
                locator.for_each_until(places, is_done, |hit| enter(hit.pattern, hit.start));
                context.meter.advance(0)
            })?;
        } else {
            let ranges = Vec::from_iter(distinct.iter().map(|&start| start..start + len));
            let (holes, limits) =
                (context.layout.holes(), (&context.tuning, context.memory.beside_join()));
            let patterns = Patterns::new(context.letters, &ranges, holes, &[], k, limits);
            patterns.find(context, self.places.clone(), wants, |(), pattern, place, _| {
                enter(pattern, place);
                Ok(())
            })?;
        }
        let other = |(&start, number): (&usize, usize)| {
            let mut ranks = least[number].iter().map(|rank| rank.load(Relaxed));
            ranks.find(|other| other / 2 != rank(start) / 2).unwrap_or(usize::MAX)
        };
        Ok(starts.iter().zip(numbers).map(other).collect())
    }
}
