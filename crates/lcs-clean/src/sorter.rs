//! Sorting more than fits in memory.
//!
//! Each thread fills a pile, which becomes a run when it is full. Whenever there are as many runs of one size as can be
//! merged at once, they become one of the next size. So the memory is fixed, and each item is written a few times at most.

use std::io;
use std::ops::RangeInclusive;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use itertools::Itertools;
use tempfile::SpooledTempFile;

use crate::runs::{self, BLOCK_LEN, Item, Key, Merge, Run, RunWriter, Store};

/// A larger pile would save little, and its offsets have 32 bits.
const MAX_PILE: usize = 256 << 20;

/// Takes items from any thread, and gives them back in order.
#[derive(Debug)]
pub struct Sorter {
    /// The bytes of a pile, and of the blocks of a merge.
    room: usize,
    piles: Mutex<Vec<Pile>>,
    /// The runs of each size, which share a store.
    sizes: Mutex<Vec<(Store, Vec<Run>)>>,
}

#[derive(Debug, Default)]
struct Pile {
    bytes: Vec<u8>,
    items: Vec<(Key, [u32; 2])>,
}

/// All that a [`Sorter`] has taken. Several threads can each read a range of it.
#[derive(Debug)]
pub struct Sorted(Vec<Run>);

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Sorter {
    /// It takes about `room` bytes for each thread that adds or reads.
    pub fn new(room: usize) -> Self {
        Self { room: room.min(MAX_PILE), piles: Mutex::default(), sizes: Mutex::default() }
    }

    /// Lends `work` a function that adds an item.
    ///
    /// # Errors
    /// That of `work`. The function fails if a temporary file cannot be written.
    pub fn add<E>(
        &self,
        work: impl FnOnce(&mut dyn FnMut(Item<'_>) -> io::Result<()>) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut pile = lock(&self.piles).pop().unwrap_or_default();
        work(&mut |(key, bytes)| {
            pile.items.push((key, [0, bytes.len()].map(|len| (pile.bytes.len() + len) as u32)));
            pile.bytes.extend(bytes);
            let is_full = pile.bytes.len() + size_of_val(&pile.items[..]) >= self.room;
            if is_full { self.save(&mut pile) } else { Ok(()) }
        })?;
        lock(&self.piles).push(pile);
        Ok(())
    }

    /// Adds the items that [`Sorted::export`] has made into `bytes`.
    ///
    /// # Errors
    /// If those are damaged, or a temporary file cannot be written.
    pub fn import(&self, bytes: &[u8]) -> io::Result<()> {
        let items = zstd::decode_all(bytes)?;
        let mut rest = &items[..];
        self.add(|add| std::iter::from_fn(|| runs::take_item(&mut rest)).try_for_each(add))
    }

    /// Ends the adding.
    ///
    /// # Errors
    /// If a temporary file cannot be written.
    pub fn finish(self) -> io::Result<Sorted> {
        let piles = std::mem::take(&mut *lock(&self.piles));
        piles.into_iter().try_for_each(|mut pile| self.save(&mut pile))?;
        Ok(Sorted(lock(&self.sizes).drain(..).flat_map(|(_, runs)| runs).collect()))
    }

    /// The same with one more pass, after which even a short range is quick to read.
    ///
    /// # Errors
    /// As [`Sorter::finish`].
    pub fn finish_merged(self) -> io::Result<Sorted> {
        let writer = RunWriter::new(self.no_runs().0)?;
        Ok(Sorted(vec![writer.merge(&self.finish()?.0)?]))
    }

    fn save(&self, pile: &mut Pile) -> io::Result<()> {
        pile.items.sort_unstable_by_key(|item| item.0);
        let mut writer = self.writer(0)?;
        for (key, [start, end]) in pile.items.drain(..) {
            writer.push((key, &pile.bytes[start as usize..end as usize]))?;
        }
        pile.bytes.clear();
        let (mut run, mut size) = (writer.finish()?, 0);
        while let Some(full) = self.keep(run, size) {
            // The merge takes the pile's memory.
            (*pile, size) = (Pile::default(), size + 1);
            run = self.writer(size)?.merge(&full)?;
        }
        Ok(())
    }

    /// Returns all runs of its size, if they are due to be merged. Their store ends with them.
    fn keep(&self, run: Run, size: usize) -> Option<Vec<Run>> {
        let sizes = &mut lock(&self.sizes)[size];
        sizes.1.push(run);
        let is_due = sizes.1.len() >= (self.room / BLOCK_LEN).max(4);
        is_due.then(|| std::mem::replace(sizes, self.no_runs()).1)
    }

    fn writer(&self, size: usize) -> io::Result<RunWriter> {
        let mut sizes = lock(&self.sizes);
        if sizes.len() == size {
            sizes.push(self.no_runs());
        }
        RunWriter::new(Arc::clone(&sizes[size].0))
    }

    fn no_runs(&self) -> (Store, Vec<Run>) {
        (Arc::new(Mutex::new(SpooledTempFile::new(self.room / 8))), Vec::new())
    }
}

impl Sorted {
    /// The items whose keys start with one of `firsts`.
    ///
    /// # Errors
    /// If a temporary file cannot be read.
    pub fn read(&self, firsts: RangeInclusive<u64>) -> io::Result<Merge<'_>> {
        Merge::new(&self.0, firsts)
    }

    /// The same, as `take` makes them into values.
    pub fn map<'a, T>(
        &'a self,
        firsts: RangeInclusive<u64>,
        take: fn(Item<'_>) -> T,
    ) -> impl Iterator<Item = io::Result<T>> {
        let values = move |mut merge: Merge<'a>| {
            std::iter::from_fn(move || {
                merge.peek().map(take).map(|value| merge.advance().map(|()| value))
            })
        };
        std::iter::once(self.read(firsts)).map_ok(values).flatten_ok().map(Result::flatten)
    }

    /// The same, for a sorter on another machine; `None` if there are none.
    ///
    /// # Errors
    /// As [`Sorted::read`].
    pub fn export(&self, firsts: RangeInclusive<u64>) -> io::Result<Option<Vec<u8>>> {
        let (mut merge, mut items) = (self.read(firsts)?, Vec::new());
        while let Some(item) = merge.peek() {
            runs::put_item(item, &mut items);
            merge.advance()?;
        }
        (!items.is_empty()).then(|| zstd::encode_all(&items[..], 1)).transpose()
    }
}
