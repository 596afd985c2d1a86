//! From a request with queries to the ledger of their results.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use lcs_core::{Round, Search};
use lcs_io::{Corpus, Input, Kind, Reader, Shard, Streams};

use super::hit::Hit;
use super::pass::{Failure, Pass};
use super::sizes::{self, Sizes};
use super::words::Vocabulary;
use crate::check;
use crate::error::{Error, ErrorKind};
use crate::memory::Policy;
use crate::output::{Ledger, Row};
use crate::request::Request;

/// Small files are gathered into shards of this many batches, since the last of each is not full.
const BATCHES_PER_SHARD: usize = 3;

#[derive(Debug)]
pub(crate) struct Outcome {
    pub(crate) ledger: Ledger,
    pub(crate) records: usize,
    /// Those of the queries, and of the corpus once.
    pub(crate) letters: u64,
    pub(crate) passes: usize,
    /// The first rounds of the first pass, for the explanation.
    pub(crate) rounds: Vec<Round>,
}

/// The first of `inputs` has the queries.
pub(crate) fn answer(
    request: &Request,
    mut reader: Reader,
    inputs: &[Input],
    policy: Policy<'_>,
) -> Result<Outcome, Error> {
    let (limit, mut search) = (policy.for_streaming()?, request.search());
    if let Some(bytes) = limit {
        (reader, search) = (reader.max_memory(bytes / 2), search.max_memory(bytes / 2));
    }
    let memory = limit.or_else(lcs_io::available_memory).unwrap_or(usize::MAX);
    let outcome = reader.with_streams(inputs, |streams| {
        Work::new(request, search, streams, inputs.len(), memory).run()
    });
    outcome.map_err(|failure| match failure {
        Failure::Reading(error) => match error.needed_memory().filter(|_| limit.is_some()) {
            Some(bytes) => policy.too_little_to_stream(bytes),
            None => error.into(),
        },
        Failure::Searching(lcs_core::Error::OutOfMemory { needed, .. }) => {
            policy.too_little_to_stream(needed)
        }
        Failure::Searching(error) => request.explain(&error),
        Failure::Other(error) => error,
        Failure::Abandoned => unreachable!("the failure of another lane takes its place"),
    })
}

struct Work<'a> {
    request: &'a Request,
    search: Search,
    queries: Shard<'a>,
    streams: &'a Streams<'a>,
    /// The numbers of the inputs that make up the corpus.
    corpus: Range<usize>,
    sizes: Sizes,
    outcome: Outcome,
}

impl<'a> Work<'a> {
    fn new(
        request: &'a Request,
        search: Search,
        streams: &'a Streams<'a>,
        inputs: usize,
        memory: usize,
    ) -> Self {
        let (queries, shards) =
            (streams.shards(0..1, usize::MAX)[0], streams.shards(1..inputs, usize::MAX));
        let strands = 1 + usize::from(request.question.both_strands);
        let sizes = Sizes {
            memory,
            strands,
            letter_bytes: 1 + usize::from(request.reading.kind == Some(Kind::Words)),
            corpus: shards.iter().map(Shard::unpacked_size).sum(),
        };
        let ledger = Ledger::new(request.format, sizes::for_rows(memory));
        let outcome = Outcome { ledger, records: 0, letters: 0, passes: 0, rounds: Vec::new() };
        Self { request, search, queries, streams, corpus: 1..inputs, sizes, outcome }
    }

    /// A part waits until the next has come, since a pipe must be kept if there is one.
    fn run(mut self) -> Result<Outcome, Failure> {
        let (queries, mut waiting) = (self.queries, None);
        queries.stream_records(self.sizes.part_len(), |part| {
            self.request.tell_notes(&part);
            check::strands(self.request, &part).map_err(Failure::Other)?;
            let Some(part) = waiting.replace(part) else { return Ok(()) };
            self.hold_pipes()?;
            self.pass(&part, false)
        })?;
        waiting.map_or(Ok(()), |last| self.pass(&last, self.outcome.passes == 0))?;
        Ok(self.outcome)
    }

    fn hold_pipes(&self) -> Result<(), Failure> {
        let mut room = self.sizes.for_pipes();
        for shard in self.streams.shards(self.corpus.clone(), usize::MAX) {
            if let Some(pipe) = shard.hold_pipes(&mut room)? {
                let more = if self.request.limits.max_memory.is_some() {
                    ", raise --max-memory"
                } else {
                    ""
                };
                let message = format!(
                    "{pipe}: neither the queries nor this pipe fit in memory, and a pipe can be read only once; save it as a file{more}, or give fewer queries"
                );
                return Err(Failure::Other(Error::new(ErrorKind::OutOfMemory, message)));
            }
        }
        Ok(())
    }

    fn pass(&mut self, held: &Corpus, is_only: bool) -> Result<(), Failure> {
        let vocabulary = &Vocabulary::of(held);
        let queries =
            &self.search.queries(&vocabulary.text_of(held)).map_err(Failure::Searching)?;
        let shards =
            &self.streams.shards(self.corpus.clone(), BATCHES_PER_SHARD * queries.batch_len());
        let (done, total) = (AtomicU64::new(0), shards.iter().map(Shard::size).sum());
        let observe = &|batch: &Corpus, bytes: u64| {
            self.request.tell_notes(batch);
            // The progress is that of the side that is read once.
            let done = done.fetch_add(bytes, Relaxed) + bytes;
            let (done, total) = if is_only {
                (done, total)
            } else {
                (self.queries.bytes_read(), self.queries.size())
            };
            let listener =
                self.request.listener.as_ref().filter(|listener| listener.wants_progress());
            match listener.is_some_and(|listener| listener.streamed(done, total).is_break()) {
                true => Err(Failure::Searching(lcs_core::Error::Cancelled)),
                false => Ok(()),
            }
        };
        let lanes = self.sizes.lanes(held.text().len(), shards.len());
        let harvest = Pass { held, vocabulary, queries, shards, observe }.run(lanes)?;

        let outcome = &mut self.outcome;
        let row = |record| Row {
            index: outcome.records + record,
            held,
            record: held.record(0, record),
            covered: harvest.matches.covered(record),
            found: harvest.hits[record].as_ref().map(Hit::found),
        };
        outcome.ledger.add(held, row).map_err(|error| {
            let message = format!(
                "cannot keep the results in a temporary file; TMPDIR names its directory: {error}"
            );
            Failure::Other(Error::new(ErrorKind::System, message))
        })?;
        if outcome.passes == 0 {
            (outcome.letters, outcome.rounds) =
                (harvest.letters, harvest.matches.rounds().to_vec());
        }
        outcome.letters += held.records(0).map(|record| record.len() as u64).sum::<u64>();
        (outcome.records, outcome.passes) = (outcome.records + queries.len(), outcome.passes + 1);
        Ok(())
    }
}
