//! The list as it grows: without repeats, within its limit, and knowing what can still enter it.

use std::cmp::Reverse;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use lcs_engine::{Context, Finder, Stop};

use crate::answer::{Match, Strand};
use crate::strands::Coordinates;

/// A thread hands over its matches when it has this many.
const BATCH: usize = 1024;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Wanted {
    pub(crate) min_len: usize,
    /// Only this many of the longest.
    pub(crate) top: Option<usize>,
    /// A longer list is refused.
    pub(crate) limit: usize,
}

/// A maximal match. Entries sort in the order of the output.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Entry {
    len: Reverse<usize>,
    first: usize,
    second: (usize, Strand),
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

    /// No shorter match can enter the list.
    #[inline]
    pub(super) fn floor(&self) -> usize {
        self.floor.load(Relaxed)
    }

    /// The floor as it is now, for matches from a given start in the first string on. Those that
    /// start after the last of the top matches lose a tie with it.
    pub(super) fn floor_by_start(&self) -> impl Fn(usize) -> usize {
        let (last, min_len) = (self.lock().last, self.wanted.min_len);
        move |start| last.map_or(min_len, |last| last.len.0 + usize::from(start > last.first))
    }

    /// Adds a maximal match to a thread's `batch`.
    #[inline]
    pub(super) fn push(
        &self,
        batch: &mut Vec<Entry>,
        [first, second]: [usize; 2],
        len: usize,
    ) -> Result<(), Stop> {
        if len >= self.floor() {
            self.context.journal.note_match(len, Finder::EXTENSION);
            batch.push(Entry {
                len: Reverse(len),
                first,
                second: self.coordinates.on_forward_strand(second, len),
            });
        }
        if batch.len() >= BATCH.min(self.capacity()) { self.take(batch) } else { Ok(()) }
    }

    /// Empties `batch` into the list.
    pub(super) fn take(&self, batch: &mut Vec<Entry>) -> Result<(), Stop> {
        let mut list = self.lock();
        list.entries.append(batch);
        if list.entries.len() > self.capacity().max(list.sorted.saturating_add(self.capacity() / 2))
        {
            self.sort(&mut list)?;
        }
        drop(list);
        self.context.meter.advance(0)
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
        self.sort(&mut self.lock())
    }

    pub(super) fn into_matches(self) -> Result<Vec<Match>, Stop> {
        self.settle()?;
        let coordinates = self.coordinates;
        let entries = std::mem::take(&mut self.lock().entries);
        let matches = entries.into_iter().map(|Entry { len: Reverse(len), first, second }| {
            let places = [(first, Strand::Forward), second];
            Match::exact(len, places.map(|place| coordinates.occurrence(place, len)).into())
        });
        Ok(matches.collect())
    }

    fn sort(&self, list: &mut List) -> Result<(), Stop> {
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
