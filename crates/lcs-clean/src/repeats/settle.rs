//! From batches to pieces, and from sorted pieces to spans.

use std::ops::{ControlFlow, RangeInclusive};
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

use lcs_core::{Question, Search};
use lcs_io::{Corpus, Kind};
use lcs_runtime::Pool;
use lcs_runtime::workers::Workers;

use super::deal::Dealer;
use super::slice::Slice;
use super::spelling::Spelling;
use crate::error::Error;
use crate::runs::Merge;
use crate::sorter::{Sorted, Sorter};

/// A thread's memory is shared among a merge, the piles of spans and of pieces that are dealt again, and a search.
const SHARES: usize = 6;
/// The search of a slice takes this many times its weight at most.
const BYTES_PER_WEIGHT: usize = 12;
/// A slice ends with the first minimizer after this weight, so that it stays in the cache.
const USUAL_SLICE: usize = 2 << 20;
/// The letters that are dealt at a time, unless a window is longer.
const STRIDE: usize = 1 << 14;
/// Shorter keys are too few to share the windows evenly. They are used only if half a window is shorter.
const LEAST_KEY: usize = 12;
const TASKS_PER_THREAD: usize = 8;

/// An exact search for the spans of repeats, in any amount of text.
#[derive(Debug)]
pub struct Repeats {
    question: Question,
    spelling: Spelling,
    len: usize,
    /// The memory of one thread.
    pool: Pool,
    /// The weight that a slice may have.
    pub(crate) most: usize,
    /// How often one minimizer has filled a slice, and how often it was dealt again.
    pub(crate) crowds: [AtomicUsize; 2],
}

impl Repeats {
    /// For the least length, the strands, `all` and `sources` of `question`, within what `pool` has free.
    pub fn new(mut question: Question, kind: Kind, pool: &Pool) -> Self {
        (question.repeat, question.spans) = (true, true);
        let (len, pool) =
            (question.min_length.unwrap_or(1) as usize, pool.part(Workers::Pool.count()));
        Self {
            question,
            spelling: Spelling::of(kind),
            len,
            most: pool.free() / 2 / BYTES_PER_WEIGHT,
            pool,
            crowds: Default::default(),
        }
    }

    /// One for the pieces. While they are dealt, it and the batches have the memory to themselves.
    pub fn sorter(&self) -> Sorter {
        Sorter::new(self.pool.free() / 3)
    }

    /// The range of the pieces' keys that is one of `count` equal ones.
    pub fn bucket(number: usize, count: usize) -> RangeInclusive<u64> {
        let start = |number: usize| ((number as u128) << 64) / count as u128;
        start(number) as u64..=(start(number + 1) - 1) as u64
    }

    /// Refuses if the disk lacks room for the pieces of so many bytes of text. They take up to twice as much.
    ///
    /// # Errors
    /// If it does.
    pub fn check_disk(_bytes: u64) -> Result<(), Error> {
        #[cfg(unix)]
        if let disk = rustix::fs::statvfs(std::env::temp_dir()).map_err(std::io::Error::from)?
            && let free = disk.f_bavail.saturating_mul(disk.f_frsize)
            && free / 2 < _bytes
        {
            let (needed, free) = (_bytes.div_ceil(1 << 19), free >> 20);
            let cause =
                format!("this corpus needs about {needed} MiB there, and {free} MiB are free");
            return Err(std::io::Error::other(cause).into());
        }
        Ok(())
    }

    /// Adds the pieces of `batch`, whose records have these [`starts`](super::Positions::of).
    ///
    /// # Errors
    /// If a temporary file cannot be written.
    pub fn deal(&self, batch: &Corpus, starts: &[u64], pieces: &Sorter) -> Result<(), Error> {
        let (layout, mut dealer, mut bytes) =
            (batch.text().layout(), self.dealer(self.first_key_len()), Vec::new());
        let stride = STRIDE.min(self.most / 16).max(self.len);
        pieces.add(|add| {
            for (record, start) in layout.records().iter().zip(starts) {
                for segment in layout.clipped_segments(record.clone()) {
                    for first in
                        (segment.start..(segment.end + 1).saturating_sub(self.len)).step_by(stride)
                    {
                        bytes.clear();
                        self.spelling.write(
                            batch,
                            first..segment.end.min(first + stride + self.len - 1),
                            &mut bytes,
                        );
                        dealer.deal(start + (first - record.start) as u64, &bytes, add)?;
                    }
                }
            }
            Ok(())
        })
    }

    /// The spans of all `pieces`, which are still to be [united](super::Spans::unite). `watch` is told how much is done of
    /// how much, and may cancel the work.
    ///
    /// # Errors
    /// If it does, a temporary file fails, or the memory does not hold a few windows.
    pub fn settle(
        &self,
        mut pieces: Sorted,
        watch: &(dyn Fn(u64, u64) -> ControlFlow<()> + Sync),
    ) -> Result<Sorted, Error> {
        let (room, tasks) = (self.pool.free() / SHARES, TASKS_PER_THREAD * Workers::Pool.count());
        let (spans, mut key_len) = (Sorter::new(room), self.first_key_len());
        loop {
            let (crowded, done) = (Sorter::new(room), AtomicU64::new(0));
            let dealt_again = self.crowds[1].load(Relaxed);
            let watch = &|| watch(done.load(Relaxed), tasks as u64);
            let level = Level { repeats: self, key_len, spans: &spans, crowded: &crowded, watch };
            let settle = |(): &mut (), task| {
                level
                    .settle(&pieces, Self::bucket(task, tasks))
                    .map(|()| _ = done.fetch_add(1, Relaxed))
            };
            Workers::Pool.try_fold(tasks, || (), settle)?;
            if self.crowds[1].load(Relaxed) == dealt_again {
                return Ok(spans.finish()?);
            }
            (pieces, key_len) = (crowded.finish()?, 2 * key_len);
        }
    }

    /// A quarter of a window. Pieces then have under four times the letters of the text.
    fn first_key_len(&self) -> usize {
        (self.len / 4).max(LEAST_KEY.min(self.len.div_ceil(2)))
    }

    fn dealer(&self, key_len: usize) -> Dealer {
        Dealer::new(self.spelling, self.len, key_len, self.question.both_strands)
    }
}

/// The search of the pieces for one length of key.
struct Level<'a> {
    repeats: &'a Repeats,
    key_len: usize,
    spans: &'a Sorter,
    /// The pieces for the next level.
    crowded: &'a Sorter,
    watch: &'a (dyn Fn() -> ControlFlow<()> + Sync),
}

impl Level<'_> {
    fn settle(&self, pieces: &Sorted, bucket: RangeInclusive<u64>) -> Result<(), Error> {
        let (mut merge, mut slice, most) =
            (pieces.read(bucket)?, Slice::default(), self.repeats.most);
        while let Some(piece) = merge.peek() {
            slice.push(piece);
            merge.advance()?;
            let goes_on = |merge: &Merge<'_>| {
                merge.peek().is_some_and(|(key, _)| Some(key[0]) == slice.last())
            };
            if !goes_on(&merge) {
                slice.drop_lone_piece();
                if slice.weight() > USUAL_SLICE.min(most / 2) {
                    self.search(&slice)?;
                    slice.clear();
                }
            } else if slice.weight() > most {
                self.search(&slice)?;
                self.repeats.crowds[0].fetch_add(1, Relaxed);
                slice = slice.first_copies();
                if slice.weight() > most / 2 {
                    self.deal_again(&std::mem::take(&mut slice), &mut merge)?;
                }
            }
        }
        self.search(&slice)
    }

    fn search(&self, slice: &Slice) -> Result<(), Error> {
        if (self.watch)().is_break() {
            return Err(Error::CANCELLED);
        }
        let Repeats { question, spelling, pool, .. } = self.repeats;
        let search = Search::from(*question).pool(pool.part(3));
        self.spans.add(|add| slice.search(&search, *spelling, |span| Ok(add((span.key(), &[]))?)))
    }

    /// Passes on the pieces of `slice`, and all that `merge` still has with their minimizer.
    fn deal_again(&self, slice: &Slice, merge: &mut Merge<'_>) -> Result<(), Error> {
        let pool = &self.repeats.pool;
        if self.key_len >= self.repeats.len {
            return Err(Error::NeedsMemory(
                pool.shortage(8 * BYTES_PER_WEIGHT * slice.weight()).needed,
            ));
        }
        self.repeats.crowds[1].fetch_add(1, Relaxed);
        let mut dealer = self.repeats.dealer(2 * self.key_len);
        self.crowded.add(|add| {
            slice
                .items()
                .try_for_each(|([_, position, _], bytes)| dealer.deal(position, bytes, add))?;
            while let Some(([_, position, _], bytes)) =
                merge.peek().filter(|(key, _)| Some(key[0]) == slice.last())
            {
                dealer.deal(position, bytes, add)?;
                merge.advance()?;
            }
            Ok(())
        })
    }
}
