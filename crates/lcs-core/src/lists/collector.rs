//! The list as it grows: without repeats, within its limit, and knowing what can still enter it.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use lcs_engine::{Context, Finder, Found, Sink, Stop};

use super::entries::{Block, Entries, Entry};
use crate::strands::Coordinates;

/// A thread hands over its matches when it has this many.
const BATCH: usize = 1024;
/// A block takes this share of the limit, up to this many matches.
const BLOCK_SHARE: usize = 16;
const MAX_BLOCK: usize = 1 << 19;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Wanted {
    pub(crate) min_len: usize,
    /// Only this many of the longest.
    pub(crate) top: Option<usize>,
    /// A longer list is refused.
    pub(crate) limit: usize,
}

pub(super) struct Collector<'a> {
    pub(super) context: &'a Context<'a>,
    coordinates: &'a Coordinates<'a>,
    wanted: Wanted,
    list: Mutex<List>,
    /// A copy of the least length that can still enter, to be read without the lock.
    floor: AtomicUsize,
}

#[derive(Default)]
struct List {
    /// A match can be found through several anchors, so only those up to `sorted` are distinct.
    entries: Vec<Entry>,
    sorted: usize,
    /// Unless only the top matches are wanted, entries move on to here.
    blocks: Entries,
    /// How many of those were distinct at the last merge.
    merged: usize,
    /// The last of the top matches, once there are enough.
    last: Option<Entry>,
}

impl<'a> Collector<'a> {
    pub(super) fn new(
        context: &'a Context<'a>,
        coordinates: &'a Coordinates<'a>,
        wanted: Wanted,
    ) -> Self {
        Self { context, coordinates, wanted, list: Mutex::default(), floor: wanted.min_len.into() }
    }

    /// Whether only the top matches are wanted.
    pub(super) fn is_ranking(&self) -> bool {
        self.wanted.top.is_some()
    }

    /// How many matches the list may hold.
    pub(super) fn capacity(&self) -> usize {
        self.wanted.top.unwrap_or(usize::MAX).min(self.wanted.limit)
    }

    /// The floor as it is now, for matches from a given start in the first string on. Those that
    /// start after the last of the top matches lose a tie with it.
    pub(super) fn floor_by_start(&self) -> impl Fn(usize) -> usize {
        let (last, min_len) = (self.wanted.top.and_then(|_| self.lock().last), self.wanted.min_len);
        move |start| last.map_or(min_len, |last| last.len.0 + usize::from(start > last.first))
    }

    /// Empties `batch` into the list.
    pub(super) fn take(&self, batch: &mut Vec<Entry>) -> Result<(), Stop> {
        self.context.meter.advance(0)?;
        let mut list = self.lock();
        list.entries.append(batch);
        if self.is_ranking() {
            if self.is_due(list.entries.len(), list.sorted) {
                self.rank(&mut list)?;
            }
        } else if list.entries.len() > MAX_BLOCK.min(self.wanted.limit / BLOCK_SHARE) {
            let entries = std::mem::take(&mut list.entries);
            // The other threads go on while this one sorts.
            drop(list);
            let block = Block::of_unsorted(entries);
            let mut list = self.lock();
            list.blocks.push(block);
            if self.is_due(list.blocks.stored(), list.merged) {
                self.merge(&mut list)?;
            }
        }
        Ok(())
    }

    /// Whether `stored` entries, of which `distinct` are known to be so, should be rid of their repeats.
    fn is_due(&self, stored: usize, distinct: usize) -> bool {
        stored > self.capacity().max(distinct.saturating_add(self.capacity() / 2))
    }

    /// Refuses at once if `count` distinct matches above the floor are about to be added.
    pub(super) fn expect(&self, count: usize) -> Result<(), Stop> {
        if count.min(self.wanted.top.unwrap_or(count)) > self.wanted.limit {
            Err(Stop::TooManyResults)
        } else {
            Ok(())
        }
    }

    /// Brings the floor up to date with everything that was handed over.
    pub(super) fn settle(&self) -> Result<(), Stop> {
        if self.is_ranking() { self.rank(&mut self.lock()) } else { Ok(()) }
    }

    pub(super) fn finish(self) -> Result<Entries, Stop> {
        self.settle()?;
        let mut list = std::mem::take(&mut *self.lock());
        list.blocks.push(Block::of_unsorted(std::mem::take(&mut list.entries)));
        if list.blocks.stored() > self.wanted.limit {
            self.merge(&mut list)?;
        }
        Ok(list.blocks)
    }

    fn merge(&self, list: &mut List) -> Result<(), Stop> {
        list.blocks.merge();
        list.merged = list.blocks.stored();
        self.expect(list.merged)
    }

    fn rank(&self, list: &mut List) -> Result<(), Stop> {
        if list.sorted < list.entries.len() {
            list.entries.sort_unstable();
            list.entries.dedup();
            if let Some(top) = self.wanted.top.filter(|&top| top <= list.entries.len()) {
                list.entries.truncate(top);
                list.last = Some(list.entries[top - 1]);
                self.floor.store(list.entries[top - 1].len.0, Relaxed);
            }
            list.sorted = list.entries.len();
        }
        self.expect(list.sorted)
    }

    fn lock(&self) -> MutexGuard<'_, List> {
        self.list.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// It takes maximal matches.
impl Sink for Collector<'_> {
    type Batch = Vec<Entry>;

    #[inline]
    fn floor(&self) -> usize {
        self.floor.load(Relaxed)
    }

    #[inline]
    fn push(&self, batch: &mut Vec<Entry>, found: Found) -> Result<(), Stop> {
        let ([first, second], len) = (found.starts(), found.len);
        self.context.journal.note_match(len, Finder::EXTENSION);
        // Within one text, each match also comes turned round. Only one of the two is in this order.
        let (second, strand) = self.coordinates.on_forward_strand(second, len);
        if first <= second {
            batch.push(Entry::new(len, first, (self.coordinates.as_given(second), strand)));
        }
        if batch.len() >= BATCH.min(self.capacity()) { self.take(batch) } else { Ok(()) }
    }
}
