//! Anchors at rest: one word each, scattered into partitions by the top bits of their keys.

use std::array::from_fn;

use lcs_runtime::memory;

use crate::Anchors;

/// Scattered stores are made this many at a time, after all their addresses are known. Many virtual machines
/// let no load pass a store whose address is still open.
const BATCH: usize = 8;

/// The entries of the largest block: two pages, which is long enough for reading ahead to pay.
const MAX_BLOCK_LEN: usize = 1024;
/// Working through so many entries takes about as long as the next take to come from memory.
pub(crate) const PART_LEN: usize = 256;
/// So many entries take less time on small pages than a huge one takes to clear.
const SMALL_ARENA: usize = 32 << 10;

/// How an anchor is laid out in a word. The partition stands for the top bits of the key; the
/// *entry* holds the next bits above the position, so entries sort by key and then by position.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Format {
    /// No more than those of a position.
    pub(crate) partition_bits: u32,
    pub(crate) position_bits: u32,
}

impl Format {
    /// A partition of this many entries, and what grouping it needs, fits in the second-level cache.
    const PARTITION_SIZE: usize = 32 << 10;
    /// Scattering to more places than this thrashes the cache.
    const MAX_PARTITIONS: usize = 4096;

    pub(crate) fn new(universe: usize, anchors: usize) -> Self {
        // Small joins are cut finer, for threads to share. The number of threads has no say: it
        // would change which keys collide, and so make groups depend on it.
        let for_balance = (anchors / 1024).clamp(1, 64);
        let partitions =
            (anchors / Self::PARTITION_SIZE).max(for_balance).min(Self::MAX_PARTITIONS);
        let [partition_bits, position_bits] =
            [partitions.min(universe), universe].map(|count| count.next_power_of_two().ilog2());
        Self { partition_bits, position_bits }
    }

    pub(crate) fn partitions(self) -> usize {
        1 << self.partition_bits
    }

    #[inline(always)]
    pub(crate) fn partition(self, key: u64) -> usize {
        (key >> 1 >> (63 - self.partition_bits)) as usize
    }

    #[inline(always)]
    pub(crate) fn entry(self, key: u64, position: usize) -> u64 {
        key << self.partition_bits & u64::MAX << self.position_bits | position as u64
    }

    /// About `wanted` slots: a power of two above one, and no more than an entry's key can tell apart.
    pub(crate) fn slots_for(self, wanted: usize) -> usize {
        1 << wanted.next_power_of_two().ilog2().clamp(1, 64 - self.position_bits)
    }

    /// The bits of the key that an entry holds.
    #[inline(always)]
    pub(crate) fn tag(self, entry: u64) -> u64 {
        entry >> self.position_bits
    }

    #[inline(always)]
    pub(crate) fn position(self, entry: u64) -> usize {
        (entry & !(u64::MAX << self.position_bits)) as usize
    }

    /// The top `bits` bits of an entry's key, as an index.
    #[inline(always)]
    pub(crate) fn slot(self, entry: u64, bits: u32) -> usize {
        ((entry & u64::MAX << self.position_bits) >> 1 >> (63 - bits)) as usize
    }
}

/// One thread's entries. Each partition is a list of blocks cut from one arena, so that it can grow
/// without copying and without page faults of its own.
#[derive(Debug)]
pub(crate) struct Store {
    format: Format,
    arena: Vec<u64>,
    /// The entries that the arena has room for once it has grown.
    room: usize,
    /// A power of two.
    block_len: usize,
    /// Where each partition's next entry goes. At a block's border it needs a new block.
    cursors: Vec<usize>,
    block_starts: Vec<Vec<usize>>,
}

impl Store {
    /// For about `expected` entries; or for far fewer, if it `may_stay_small`.
    pub(crate) fn new(format: Format, expected: usize, may_stay_small: bool) -> Self {
        let partitions = format.partitions();
        // Half a block goes to waste in each partition, so a block is a sixteenth of one, and from
        // four cache lines to two pages.
        let block_len = (expected / partitions / 16).clamp(32, MAX_BLOCK_LEN).next_power_of_two();
        // Untouched room is free, and the other threads may leave this one most of the work.
        let room = 2 * expected + partitions * block_len;
        let first_room = if may_stay_small { SMALL_ARENA } else { room };
        Self {
            format,
            arena: memory::large_vec(room.min(first_room)),
            room,
            block_len,
            cursors: vec![0; partitions],
            block_starts: vec![Vec::new(); partitions],
        }
    }

    pub(crate) fn add(&mut self, anchors: &Anchors) {
        let (mut keys, mut positions) = (&anchors.keys[..], &anchors.positions[..]);
        while !keys.is_empty() {
            let added = lcs_runtime::Isa::best().vectorize(
                #[inline(always)]
                || self.add_batches(keys, positions),
            );
            let end = keys.len().min(added + BATCH);
            (added..end).for_each(|at| self.add_one(keys[at], positions[at]));
            (keys, positions) = (&keys[end..], &positions[end..]);
        }
    }

    /// Adds whole batches up to the first that needs a new block, and returns how many anchors.
    #[inline(always)]
    fn add_batches(&mut self, keys: &[u64], positions: &[usize]) -> usize {
        let (format, block_mask) = (self.format, self.block_len - 1);
        let (cursors, arena) = (&mut self.cursors[..], &mut self.arena[..]);
        let mut added = 0;
        for (keys, positions) in
            keys.as_chunks::<BATCH>().0.iter().zip(positions.as_chunks::<BATCH>().0)
        {
            let mut places: [usize; BATCH] = from_fn(|at| format.partition(keys[at]));
            for place in &mut places {
                let cursor = &mut cursors[*place];
                *place = std::mem::replace(cursor, *cursor + 1);
            }
            if places.iter().any(|place| place & block_mask == 0) {
                keys.iter().for_each(|&key| cursors[format.partition(key)] -= 1);
                break;
            }
            for at in 0..BATCH {
                arena[places[at]] = format.entry(keys[at], positions[at]);
            }
            added += BATCH;
        }
        added
    }

    fn add_one(&mut self, key: u64, position: usize) {
        let partition = self.format.partition(key);
        if self.cursors[partition] & (self.block_len - 1) == 0 {
            self.cursors[partition] = self.new_block(partition);
        }
        self.arena[self.cursors[partition]] = self.format.entry(key, position);
        self.cursors[partition] += 1;
    }

    #[cold]
    fn new_block(&mut self, partition: usize) -> usize {
        let start = self.arena.len();
        if start + self.block_len > self.arena.capacity() {
            memory::reserve(&mut self.arena, self.block_len.max(self.room.saturating_sub(start)));
        }
        // Clearing the block also fetches it, far sooner than the scattered stores would.
        self.arena.resize(start + self.block_len, 0);
        self.block_starts[partition].push(start);
        start
    }

    fn blocks(&self, partition: usize) -> impl Iterator<Item = &[u64]> {
        // Later blocks lie further on, so the cursor cuts only the last one short.
        let end = self.cursors[partition];
        let starts = self.block_starts[partition].iter();
        starts.map(move |&start| &self.arena[start..end.min(start + self.block_len)])
    }
}

/// The entries of one partition of one side, from all threads.
#[derive(Clone, Copy)]
pub(crate) struct Partition<'a> {
    pub(crate) stores: &'a [Store],
    pub(crate) index: usize,
}

impl<'a> Partition<'a> {
    pub(crate) fn blocks(self) -> impl Iterator<Item = &'a [u64]> {
        self.stores.iter().flat_map(move |store| store.blocks(self.index))
    }

    /// Hands each block to `read`, in parts, with what follows them on its way from memory.
    #[inline(always)]
    pub(crate) fn read(self, mut read: impl FnMut(&[u64])) {
        let mut parts = self.blocks().flat_map(|block| block.chunks(PART_LEN)).peekable();
        while let Some(part) = parts.next() {
            if let Some(next) = parts.peek() {
                (0..next.len()).step_by(8).for_each(|at| memory::prefetch(next, at));
            }
            read(part);
        }
    }

    pub(crate) fn len(self) -> usize {
        self.blocks().map(<[u64]>::len).sum()
    }
}
