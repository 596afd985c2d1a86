//! Each record's best match so far, and where a better one could start. Any thread may add to it.

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use lcs_engine::{Found, Windows};
use lcs_runtime::memory;

use super::prepared::{Origin, Queries};
use crate::answer::Strand;

/// The place of a match from an earlier batch, which is before all of this one.
pub(super) const EARLIER: u32 = 0;

#[derive(Debug)]
pub(super) struct Results<'a> {
    pub(super) queries: &'a Queries,
    /// The lengths and places of the `bests`, which most matches need not lock to lose against.
    ranks: Vec<AtomicU64>,
    bests: Vec<Mutex<Best>>,
    pub(super) seen: Windows,
}

/// A record's best match. The least is the best.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Best {
    pub(super) len: Reverse<u32>,
    pub(super) mismatches: u32,
    /// Its position in the batch.
    pub(super) place: u32,
    pub(super) strand: Strand,
    /// Its position in the record.
    pub(super) start: u32,
}

/// Any match of a record, as it waits for a list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Listed {
    place: u32,
    pub(super) record: u32,
    pub(super) found: Best,
}

/// Positions of a segment at which a match of `floor` letters would improve the record's result.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct OpenRange {
    pub(super) starts: Range<usize>,
    pub(super) floor: usize,
    pub(super) segment: usize,
}

/// Which open ranges a round is about.
#[derive(Clone, Copy, Debug)]
pub(super) struct RoundBounds {
    /// Lower floors are raised to this.
    pub(super) threshold: usize,
    /// A floor above this is settled, and has no open range.
    pub(super) ceiling: usize,
    /// The batch has been searched up to here. A match from here on loses a tie with those before.
    pub(super) from: usize,
}

impl RoundBounds {
    pub(super) const ALL: Self = Self { threshold: 1, ceiling: usize::MAX, from: 1 };
}

impl<'a> Results<'a> {
    pub(super) fn new(queries: &'a Queries) -> Self {
        let none = Best {
            len: Reverse(0),
            mismatches: 0,
            place: EARLIER,
            strand: Strand::Forward,
            start: 0,
        };
        Self {
            queries,
            ranks: memory::large_filled(queries.len(), || AtomicU64::new(rank(0, EARLIER))),
            bests: memory::large_filled(queries.len(), || Mutex::new(none)),
            seen: Windows::new(
                queries.asked.min_len.and(queries.record_ends.last()).map_or(0, |&end| end),
            ),
        }
    }

    /// Starts loading what an offer for this segment reads first.
    #[inline]
    pub(super) fn prefetch(&self, segment: usize) {
        memory::prefetch(&self.queries.ranges, segment);
        memory::prefetch(&self.queries.origins, segment);
    }

    /// Starts loading what it reads next, once that has come.
    #[inline]
    pub(super) fn prefetch_best(&self, segment: usize) {
        let record = self.queries.origins[segment].record as usize;
        memory::prefetch(&self.ranks, record);
        memory::prefetch(&self.bests, record);
    }

    /// Enters a match between `position`, which is in a segment of the queries, and `place`.
    #[inline]
    pub(super) fn offer(&self, segment: usize, position: usize, place: usize, len: usize) {
        if len >= self.queries.asked.min_len.unwrap_or(1)
            && rank(len as u32, place as u32) >= self.rank_of(segment)
        {
            self.enter(segment, self.match_at(segment, [position, place], len, 0));
        }
    }

    /// The same for a match that may have `mismatches`, which are counted only if they matter. It returns whether
    /// that is longer than all before.
    pub(super) fn offer_inexact(
        &self,
        segment: usize,
        found: Found,
        mismatches: impl FnOnce() -> usize,
    ) -> bool {
        let known = unrank(self.rank_of(segment)).0 as usize;
        if found.len >= known {
            self.enter(segment, self.match_at(segment, found.starts(), found.len, mismatches()));
        }
        found.len > known
    }

    /// What a record of the queries has of a match between one of its segments and the corpus.
    #[inline]
    fn match_at(
        &self,
        segment: usize,
        [position, place]: [usize; 2],
        len: usize,
        mismatches: usize,
    ) -> Best {
        let Origin { offset, strand, .. } = self.queries.origins[segment];
        let start = offset + self.queries.forward_offset(segment, position, len) as u32;
        Best {
            len: Reverse(len as u32),
            mismatches: mismatches as u32,
            place: place as u32,
            strand,
            start,
        }
    }

    /// The same, for a list.
    pub(super) fn listed(&self, segment: usize, found: Found) -> Listed {
        let (record, found) = (
            self.queries.origins[segment].record,
            self.match_at(segment, found.starts(), found.len, 0),
        );
        Listed { place: found.place, record, found }
    }

    #[inline]
    fn rank_of(&self, segment: usize) -> u64 {
        let record = self.queries.origins[segment].record as usize;
        if self.queries.asked.only_spans { u64::MAX } else { self.ranks[record].load(Relaxed) }
    }

    #[inline]
    fn enter(&self, segment: usize, offered: Best) {
        let mut best = self.best_of(segment);
        *best = offered.min(*best);
        self.ranks[self.queries.origins[segment].record as usize]
            .store(rank(best.len.0, best.place), Relaxed);
    }

    /// That of a segment's record.
    #[inline]
    pub(super) fn best_of(&self, segment: usize) -> MutexGuard<'_, Best> {
        self.bests[self.queries.origins[segment].record as usize]
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
    }

    /// Enters that the corpus has these letters of a segment, if coverage is asked for.
    #[inline]
    pub(super) fn cover(&self, segment: usize, letters: Range<usize>) {
        if let Some(window) = self.queries.asked.min_len.filter(|&window| window <= letters.len()) {
            let start = self.queries.origins[segment].forward as usize
                + self.queries.forward_offset(segment, letters.start, letters.len());
            self.seen.add(start..start + letters.len() + 1 - window);
        }
    }

    /// The open ranges of `segments`, in the order of their positions if those are in order.
    pub(super) fn open_ranges(
        &self,
        segments: impl Iterator<Item = usize>,
        bounds: RoundBounds,
    ) -> Vec<OpenRange> {
        let (queries, mut open_ranges) =
            (self.queries, memory::large_vec(segments.size_hint().1.unwrap_or(0)));
        for segment in segments {
            let (range, origin) = (&queries.ranges[segment], queries.origins[segment]);
            let (len, place) = unrank(self.ranks[origin.record as usize].load(Relaxed));
            let (len, first) = (len as usize, open_ranges.len());
            let floor = if queries.asked.only_spans {
                usize::MAX
            } else {
                len + usize::from((place as usize) < bounds.from)
            };
            let mut open = |starts: Range<usize>, own: usize| {
                let floor = own.max(bounds.threshold);
                let starts = starts.start..starts.end.min((range.end + 1).saturating_sub(floor));
                open_ranges.extend(
                    (own <= bounds.ceiling && !starts.is_empty()).then_some(OpenRange {
                        starts,
                        floor,
                        segment,
                    }),
                );
            };
            match queries.asked.min_len {
                // A window that has not been seen is still sought, however long the record's best is.
                Some(window) if (len > 0 || queries.asked.only_spans) && window <= range.len() => {
                    let (forward, count) = (origin.forward as usize, range.len() + 1 - window);
                    for (run, is_seen) in self.seen.runs(forward..forward + count) {
                        let start = match origin.strand {
                            Strand::Forward => run.start,
                            Strand::Reverse => range.start + forward + count - run.end,
                        };
                        open(start..start + run.len(), if is_seen { floor } else { window });
                    }
                    open_ranges[first..].sort_unstable_by_key(|open| open.starts.start);
                }
                least => open(range.clone(), floor.max(least.unwrap_or(1))),
            }
        }
        open_ranges
    }

    /// The first `len` letters from each start of `open_ranges`, as far as segments have them, in ranges that
    /// do not overlap.
    pub(super) fn letters(
        &self,
        open_ranges: &[OpenRange],
        len: usize,
    ) -> impl Iterator<Item = Range<usize>> {
        let end = move |open: &OpenRange| {
            self.queries.ranges[open.segment].end.min(open.starts.end - 1 + len)
        };
        open_ranges.chunk_by(move |a, b| a.segment == b.segment && b.starts.start < end(a)).map(
            move |open_ranges| {
                open_ranges[0].starts.start..end(&open_ranges[open_ranges.len() - 1])
            },
        )
    }

    /// The records whose best match is in this batch. From then on, that counts as an earlier one.
    pub(super) fn end_batch(&mut self) -> impl Iterator<Item = (usize, Best)> {
        self.bests.iter_mut().zip(&mut self.ranks).enumerate().filter_map(
            |(record, (best, known))| {
                let best = best.get_mut().unwrap_or_else(PoisonError::into_inner);
                let found = std::mem::replace(best, Best { place: EARLIER, ..*best });
                *known.get_mut() = rank(found.len.0, EARLIER);
                (found.place != EARLIER).then_some((record, found))
            },
        )
    }
}

/// Orders matches by length, and then by how early they are. The greater is the better.
#[inline]
fn rank(len: u32, place: u32) -> u64 {
    u64::from(len) << 32 | u64::from(!place)
}

/// The length and the place that have this [`rank`].
fn unrank(rank: u64) -> (u32, u32) {
    ((rank >> 32) as u32, !rank as u32)
}

/// The positions that `open_ranges` have in all.
pub(super) fn count(open_ranges: &[OpenRange]) -> usize {
    open_ranges.iter().map(|open| open.starts.len()).sum()
}
