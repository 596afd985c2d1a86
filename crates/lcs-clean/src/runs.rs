//! Sorted runs of items in a temporary file, and their merge.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::{Range, RangeInclusive};
use std::sync::{Arc, Mutex, PoisonError};

use tempfile::SpooledTempFile;

/// What items are sorted by. They can be read for any range of its first number.
pub type Key = [u64; 3];
/// A key, and any bytes.
pub type Item<'a> = (Key, &'a [u8]);

/// A run is compressed in blocks of this size, of which a merge holds one.
pub(crate) const BLOCK_LEN: usize = 32 << 10;
const LEVEL: i32 = 1;

/// It has no name, so that it is gone however the process ends.
pub(crate) type Store = Arc<Mutex<SpooledTempFile>>;

#[derive(Debug)]
pub(crate) struct Run {
    store: Store,
    /// The first number of each block's first key, and its place in the store.
    blocks: Vec<(u64, Range<u64>)>,
}

/// Appends an item as [`take_item`] reads it.
pub(crate) fn put_item((key, bytes): Item<'_>, out: &mut Vec<u8>) {
    out.extend(key.map(u64::to_le_bytes).as_flattened());
    out.extend((bytes.len() as u32).to_le_bytes());
    out.extend(bytes);
}

pub(crate) fn take_item<'a>(rest: &mut &'a [u8]) -> Option<Item<'a>> {
    let (key, len) = rest.split_off(..size_of::<Key>() + 4)?.split_last_chunk()?;
    let key = std::array::from_fn(|at| u64::from_le_bytes(key.as_chunks().0[at]));
    Some((key, rest.split_off(..u32::from_le_bytes(*len) as usize)?))
}

pub(crate) struct RunWriter {
    run: Run,
    block: Vec<u8>,
    compressor: zstd::bulk::Compressor<'static>,
}

impl RunWriter {
    pub(crate) fn new(store: Store) -> io::Result<Self> {
        let (run, compressor) =
            (Run { store, blocks: Vec::new() }, zstd::bulk::Compressor::new(LEVEL)?);
        Ok(Self { run, block: Vec::new(), compressor })
    }

    pub(crate) fn push(&mut self, item: Item<'_>) -> io::Result<()> {
        put_item(item, &mut self.block);
        if self.block.len() < BLOCK_LEN { Ok(()) } else { self.end_block() }
    }

    pub(crate) fn finish(mut self) -> io::Result<Run> {
        self.end_block().map(|()| self.run)
    }

    /// Writes all items of `runs`, and finishes.
    pub(crate) fn merge(mut self, runs: &[Run]) -> io::Result<Run> {
        let mut merge = Merge::new(runs, 0..=u64::MAX)?;
        while let Some(item) = merge.peek() {
            self.push(item)?;
            merge.advance()?;
        }
        self.finish()
    }

    fn end_block(&mut self) -> io::Result<()> {
        let Some(([first, ..], _)) = take_item(&mut &self.block[..]) else { return Ok(()) };
        let packed = self.compressor.compress(&self.block)?;
        let mut store = self.run.store.lock().unwrap_or_else(PoisonError::into_inner);
        let start = store.seek(SeekFrom::End(0))?;
        self.run.blocks.push((first, start..start + packed.len() as u64));
        self.block.clear();
        store.write_all(&packed)
    }
}

/// How far a run has been read.
struct Cursor<'a> {
    run: &'a Run,
    next_block: usize,
    block: Vec<u8>,
    /// The bytes of its current item.
    item: Range<usize>,
}

impl Cursor<'_> {
    /// Moves to the next item whose key starts with one of `firsts`.
    fn advance(
        &mut self,
        firsts: &RangeInclusive<u64>,
        unpacker: &mut zstd::bulk::Decompressor<'_>,
    ) -> io::Result<Option<Key>> {
        loop {
            let mut rest = &self.block[self.item.end..];
            if let Some((key, bytes)) = take_item(&mut rest) {
                let end = self.block.len() - rest.len();
                self.item = end - bytes.len()..end;
                if key[0] >= *firsts.start() {
                    return Ok(firsts.contains(&key[0]).then_some(key));
                }
                continue;
            }
            let next =
                self.run.blocks.get(self.next_block).filter(|block| block.0 <= *firsts.end());
            let Some((_, place)) = next else { return Ok(None) };
            let mut packed = vec![0; (place.end - place.start) as usize];
            let mut store = self.run.store.lock().unwrap_or_else(PoisonError::into_inner);
            store.seek(SeekFrom::Start(place.start)).and_then(|_| store.read_exact(&mut packed))?;
            drop(store);
            let len = zstd::zstd_safe::get_frame_content_size(&packed).ok().flatten().unwrap_or(0);
            self.block = unpacker.decompress(&packed, len as usize)?;
            (self.next_block, self.item) = (self.next_block + 1, 0..0);
        }
    }
}

/// The items of several runs, in order.
pub struct Merge<'a> {
    cursors: Vec<Cursor<'a>>,
    /// The current key of each cursor that has one, with its number.
    heads: BinaryHeap<Reverse<(Key, usize)>>,
    firsts: RangeInclusive<u64>,
    unpacker: zstd::bulk::Decompressor<'static>,
}

impl<'a> Merge<'a> {
    pub(crate) fn new(runs: &'a [Run], firsts: RangeInclusive<u64>) -> io::Result<Self> {
        let (mut cursors, mut heads, mut unpacker) =
            (Vec::new(), BinaryHeap::new(), zstd::bulk::Decompressor::new()?);
        for run in runs {
            let next_block =
                run.blocks.partition_point(|block| block.0 < *firsts.start()).saturating_sub(1);
            let mut cursor = Cursor { run, next_block, block: Vec::new(), item: 0..0 };
            if let Some(key) = cursor.advance(&firsts, &mut unpacker)? {
                heads.push(Reverse((key, cursors.len())));
                cursors.push(cursor);
            }
        }
        Ok(Self { cursors, heads, firsts, unpacker })
    }

    /// The least item that is left.
    pub fn peek(&self) -> Option<Item<'_>> {
        let &Reverse((key, number)) = self.heads.peek()?;
        let Cursor { block, item, .. } = &self.cursors[number];
        Some((key, &block[item.clone()]))
    }

    /// Drops that.
    ///
    /// # Errors
    /// If a temporary file cannot be read.
    pub fn advance(&mut self) -> io::Result<()> {
        let Some(mut head) = self.heads.peek_mut() else { return Ok(()) };
        match self.cursors[head.0.1].advance(&self.firsts, &mut self.unpacker)? {
            Some(key) => head.0.0 = key,
            None => _ = PeekMut::pop(head),
        }
        Ok(())
    }
}

impl std::fmt::Debug for Merge<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Merge").field("heads", &self.heads).finish_non_exhaustive()
    }
}
