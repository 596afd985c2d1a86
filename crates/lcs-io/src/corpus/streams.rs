//! Inputs that have been opened, and are read in batches.
//!
//! These types serve `lcs-app` and change with its needs, so they are hidden from the documentation,
//! as are the methods of the reader that only it calls. Others have `Reader::stream`.

use std::fmt;
use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::batch::Batch;
use super::contents::Corpus;
use super::harvest::Harvest;
use super::job::Whole;
use crate::error::Error;
use crate::kind::Kind;
use crate::memory::Account;
use crate::parse::{self, BYTES_PER_RANGE, Cuts, Ending, Part, Plan, Sink};
use crate::saved::SavedFile;
use crate::source::Source;

/// Inputs of one kind, from [`Reader::with_streams`](crate::Reader::with_streams).
#[doc(hidden)]
pub struct Streams<'a> {
    pub(crate) plan: &'a Plan<'a>,
    pub(crate) sources: &'a [Source<'a>],
    pub(crate) account: &'a Account,
    pub(crate) notes: Vec<String>,
    harvest: Mutex<Harvest>,
}

/// One or more neighbouring files of [`Streams`]. Several threads may each read one.
#[derive(Clone, Copy)]
#[doc(hidden)]
pub struct Shard<'a> {
    streams: &'a Streams<'a>,
    sources: &'a [Source<'a>],
}

impl<'a> Streams<'a> {
    pub(crate) fn new(
        plan: &'a Plan<'a>,
        sources: &'a [Source<'a>],
        account: &'a Account,
        notes: Vec<String>,
    ) -> Self {
        Self { plan, sources, account, notes, harvest: Mutex::default() }
    }

    /// What they are read as.
    pub fn kind(&self) -> Kind {
        self.plan.kind
    }

    /// Reads the first so many `inputs` as [`Reader::read`](crate::Reader::read) does.
    ///
    /// # Errors
    /// The same.
    pub fn read(&self, inputs: usize) -> Result<Corpus, Error> {
        let Self { plan, account, .. } = *self;
        let mut corpus = Whole { plan, sources: self.sources_of(0..inputs), account }.read()?;
        corpus.notes.splice(..0, self.notes.iter().cloned());
        if plan.options.each_record {
            corpus.split_documents();
        } else if !plan.options.each_file {
            corpus.join_files(|a, b| a.input == b.input);
        }
        Ok(corpus)
    }

    /// The files of these `inputs`, for a writer.
    pub fn files(&self, inputs: Range<usize>) -> Vec<SavedFile<'a>> {
        let sources = self.sources_of(inputs).iter().filter(|source| !source.is_placeholder);
        sources.map(|source| SavedFile { plan: self.plan, source }).collect()
    }

    fn sources_of(&self, inputs: Range<usize>) -> &'a [Source<'a>] {
        let before = |input| self.sources.partition_point(|source| source.input < input);
        &self.sources[before(inputs.start)..before(inputs.end)]
    }

    /// The most that the decoder of one of them holds.
    pub fn decoder_bytes(&self) -> usize {
        self.account.window(0)
    }

    /// The notes on how the inputs are read.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The notes on what has been read of them. Batches have none of their own.
    pub fn doubts(&self) -> Vec<String> {
        self.harvest().notes()
    }

    /// The files of these inputs in order, as shards that each end once they have about `size` bytes
    /// when unpacked. A pipe counts for that much.
    pub fn shards(&self, inputs: Range<usize>, size: usize) -> Vec<Shard<'_>> {
        let mut filled = 0usize;
        let is_full = |source: &Source<'_>| {
            filled = filled.saturating_add(source.likely_len().unwrap_or(size));
            let is_full = filled >= size && size < usize::MAX;
            filled = if is_full { 0 } else { filled };
            is_full
        };
        self.sources_of(inputs)
            .split_inclusive(is_full)
            .map(|sources| Shard { streams: self, sources })
            .collect()
    }

    fn harvest(&self) -> MutexGuard<'_, Harvest> {
        self.harvest.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Shard<'_> {
    /// The number of its files, pipes and strings.
    pub fn file_count(&self) -> usize {
        self.sources.iter().filter(|source| !source.is_placeholder).count()
    }

    /// Its bytes as they are saved; `None` if it has a pipe.
    pub fn size(&self) -> Option<u64> {
        self.sources.iter().map(|source| Some(source.saved_len()? as u64)).sum()
    }

    /// A guess at its bytes when unpacked; `None` if it has a pipe.
    pub fn unpacked_size(&self) -> Option<u64> {
        self.sources.iter().map(|source| Some(source.likely_len()? as u64)).sum()
    }

    /// How many bytes the latest reading of each file has taken from it.
    pub fn bytes_read(&self) -> u64 {
        self.sources.iter().map(|source| source.bytes_read.load(Relaxed) as u64).sum()
    }

    /// Takes its pipes into memory, so that it can be read any number of times. Their bytes are
    /// deducted from `room`. If one does not fit, its name is returned, and it cannot be read any more.
    ///
    /// # Errors
    /// If a pipe cannot be read.
    pub fn hold_pipes(&self, room: &mut usize) -> Result<Option<&str>, Error> {
        for source in self.sources {
            if !source.hold_pipe(room)? {
                return Ok(Some(&source.label));
            }
        }
        Ok(None)
    }

    /// Reads it as [`Reader::stream`](crate::Reader::stream) does.
    ///
    /// # Errors
    /// The same, and if a pipe that is not held is read again.
    pub fn stream<E: From<Error>>(
        &self,
        batch_len: usize,
        consume: impl FnMut(Corpus) -> Result<(), E>,
    ) -> Result<(), E> {
        self.read(batch_len, Cuts::BetweenLetters, consume)
    }

    /// The same, but a batch grows rather than end within a record.
    ///
    /// # Errors
    /// As [`Shard::stream`].
    pub fn stream_records<E: From<Error>>(
        &self,
        batch_len: usize,
        consume: impl FnMut(Corpus) -> Result<(), E>,
    ) -> Result<(), E> {
        self.read(batch_len, Cuts::BetweenRecords, consume)
    }

    fn read<E: From<Error>>(
        &self,
        len: usize,
        cuts: Cuts,
        mut consume: impl FnMut(Corpus) -> Result<(), E>,
    ) -> Result<(), E> {
        let (Streams { plan, account, sources: all, .. }, mut refusal) = (self.streams, None);
        let (mut batch, len) = (Batch::new(plan, account), len.max(1));
        self.streams.harvest().restart(self.sources);
        self.sources.iter().for_each(|source| source.bytes_read.store(0, Relaxed));
        let mut hand_on = |batch: &mut Batch<'_>| {
            let Some(mut corpus) = (batch.weight > 0).then(|| batch.take(account)).transpose()?
            else {
                return Ok(());
            };
            corpus.join_files(|_, _| true);
            self.streams.harvest().add(&corpus);
            refusal = consume(corpus).err();
            refusal.as_ref().map_or(Ok(()), |_| Err(Error::usage("the consumer has stopped")))
        };
        let streamed = self.sources.iter().try_for_each(|source| {
            let take = &mut |part: Part| {
                let has_ended = part.ending == Ending::OfFile;
                if batch.weight + part.weight() + BYTES_PER_RANGE > len {
                    hand_on(&mut batch)?;
                }
                batch.add(source, part)?;
                if has_ended && batch.weight < len { Ok(()) } else { hand_on(&mut batch) }
            };
            parse::parse(&mut Sink::new(plan, source, (len, cuts), take).among(all), None)
        });
        let streamed = streamed.and_then(|()| hand_on(&mut batch));
        refusal.map_or(Ok(()), Err)?;
        Ok(streamed.and_then(|()| self.streams.harvest().finish(plan.kind, self.sources, all))?)
    }
}

impl fmt::Debug for Streams<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Shard { streams: self, sources: self.sources }.fmt(f)
    }
}

impl fmt::Debug for Shard<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.sources.iter().map(|source| &source.label)).finish()
    }
}
