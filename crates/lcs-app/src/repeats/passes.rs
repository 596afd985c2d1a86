//! Reading a corpus again and again, in batches of whole records whose letters have the same positions each time.

use std::ops::RangeInclusive;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

use lcs_clean::Positions;
use lcs_core::{Occurrence, Strand};
use lcs_io::{Corpus, Record, Shard, Streams};
use lcs_runtime::workers::Workers;
use lcs_runtime::{Pool, Shortage};

use crate::request::{Request, Step};
use crate::stream::{self, BATCHES_PER_SHARD, Failure, LEAST_TO_STREAM};

/// What a letter takes at most while it is read, as a word or as one of many characters. A batch has a third of a
/// thread's memory.
const BYTES_PER_LETTER: usize = 3 * 12;
const MAX_BATCH_LEN: usize = 4 << 20;

pub(super) struct Passes<'a> {
    request: &'a Request,
    pub(super) shards: Vec<Shard<'a>>,
    batch_len: usize,
    /// How many shards can be read side by side.
    pub(super) lanes: usize,
    /// The files of the corpus that come before these, on other machines.
    first_file: usize,
    /// For each shard that has been read, how many of what the user knows as records it has.
    records: Vec<AtomicUsize>,
}

/// How far one pass is.
struct Pass {
    /// The bytes that have been read, and those of all shards.
    done: AtomicU64,
    total: Option<u64>,
    /// The records before each shard. The first pass does not know them.
    before: Vec<usize>,
}

/// Whole records.
pub(super) struct Batch {
    pub(super) corpus: Corpus,
    /// The position of each.
    pub(super) starts: Vec<u64>,
    /// From the second pass on, the string that each would be in if the corpus were held.
    pub(super) strings: Vec<usize>,
}

impl Batch {
    /// Those of its letters, and of the gaps between its records.
    pub(super) fn positions(&self) -> RangeInclusive<u64> {
        let last = self.starts.last().zip(self.corpus.text().layout().records().last());
        self.starts.first().map_or(1, |&first| first)
            ..=last.map_or(0, |(start, record)| start + record.len() as u64)
    }

    /// So many letters from one of those positions on.
    pub(super) fn occurrence(&self, position: u64, len: u64, strand: Strand) -> Occurrence {
        let record = self.starts.partition_point(|&start| start <= position) - 1;
        let start = position - self.starts[record];
        Occurrence::new(0, record, start..start + len, strand)
    }
}

impl<'a> Passes<'a> {
    pub(super) fn new(
        request: &'a Request,
        streams: &'a Streams<'a>,
        pool: &Pool,
        first_file: usize,
    ) -> Result<Self, Shortage> {
        let (threads, decoder) = (Workers::Pool.count(), streams.decoder_bytes());
        pool.check(3 * decoder + threads * LEAST_TO_STREAM / 2)?;
        let batch_len = (pool.free() / threads / BYTES_PER_LETTER).min(MAX_BATCH_LEN);
        let shards = streams.shards(0..request.inputs.len(), BATCHES_PER_SHARD * batch_len);
        let lanes = threads.min(shards.len()).min(pool.free() / 3 / decoder.max(1)).max(1);
        let records = shards.iter().map(|_| AtomicUsize::new(0)).collect();
        Ok(Self { request, shards, batch_len, lanes, first_file, records })
    }

    /// Hands each batch to `work`, on all lanes. Each of those has a state.
    pub(super) fn run<S: Default + Send>(
        &self,
        step: Step,
        work: impl Fn(&mut S, Batch) -> Result<(), Failure> + Sync,
    ) -> Result<Vec<S>, Failure> {
        let (next, pass) = (AtomicUsize::new(0), &self.start(step));
        let lane = |state: &mut S, _| {
            while let number = next.fetch_add(1, Relaxed)
                && number < self.shards.len()
            {
                let read = self.read(number, pass, |batch| work(state, batch));
                read.inspect_err(|_| next.store(self.shards.len(), Relaxed))?;
            }
            Ok(())
        };
        Workers::Pool.try_fold(self.lanes, S::default, lane)
    }

    /// The same for a result in the order of the corpus, with a shard for each of the `results` at a time. In between,
    /// `gather` moves the others to the end of the first.
    pub(super) fn run_in_order<S: Send>(
        &self,
        step: Step,
        results: &mut [S],
        work: impl Fn(&mut S, Batch) -> Result<(), Failure> + Sync,
        gather: impl Fn(&mut S, &mut S) -> std::io::Result<()>,
    ) -> Result<(), Failure> {
        let pass = &self.start(step);
        for first in (0..self.shards.len()).step_by(results.len()) {
            let tasks = Vec::from_iter(results.iter_mut().zip(first..self.shards.len()));
            let read = |(result, number): (&mut S, _)| {
                self.read(number, pass, |batch| work(result, batch))
            };
            Workers::Pool.map(tasks, read).into_iter().collect::<Result<(), _>>()?;
            let (whole, parts) = results.split_at_mut(1);
            parts.iter_mut().try_for_each(|part| gather(&mut whole[0], part))?;
        }
        Ok(())
    }

    fn start(&self, step: Step) -> Pass {
        self.request.begin(step);
        let add = |sum: &mut usize, records: &AtomicUsize| {
            Some(std::mem::replace(sum, *sum + records.load(Relaxed)))
        };
        let (total, before) =
            (self.shards.iter().map(Shard::size).sum(), self.records.iter().scan(0, add).collect());
        Pass { done: AtomicU64::new(0), total, before }
    }

    fn read(
        &self,
        number: usize,
        pass: &Pass,
        mut work: impl FnMut(Batch) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let (shard, mut positions) = (&self.shards[number], Positions::after(self.first_file));
        let ((each_file, each_record), mut told, mut records) = (self.request.strings(), 0, 0);
        shard.stream_records(self.batch_len, |corpus| {
            let new =
                shard.bytes_read().saturating_sub(std::mem::replace(&mut told, shard.bytes_read()));
            stream::observe(self.request, pass.done.fetch_add(new, Relaxed) + new, pass.total)?;
            let string = |record: Record<'_>| {
                records += usize::from(!record.goes_on());
                match (each_record, each_file) {
                    (true, _) => pass.before[number] + records - 1,
                    (_, true) => record.file_number(),
                    _ => record.input(),
                }
            };
            let strings = corpus.records(0).map(string).collect();
            self.records[number].store(records, Relaxed);
            work(Batch { starts: positions.of(&corpus)?, strings, corpus })
        })
    }
}
