//! Each record against a corpus, with only one side in memory.
//!
//! Mostly all queries fit, and there is one pass over the corpus. If they are many, they are the side
//! that is streamed, and the corpus is read again for each part.

use std::io;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use lcs_core::{Queries, Round, Search};
use lcs_io::{Corpus, Shard, Streams};
use lcs_runtime::Pool;

use crate::check;
use crate::error::{Error, ErrorKind};
use crate::mask::{self, Background, Masker};
use crate::output::{QueryResult, QueryTable, Searched, SpanTable, Totals};
use crate::report::{Body, Outcome};
use crate::request::Request;
use crate::shared_names::SharedNames;
use crate::stream::{
    self, BATCHES_PER_SHARD, Consumer, Failure, Pass, PassResult, Sizes, Vocabulary,
};

/// `streams` are the queries, the corpus and the background.
pub(crate) fn answer(
    request: &Request,
    streams: &Streams<'_>,
    pool: &Pool,
) -> Result<Outcome, Failure> {
    // A background needs as much memory as the queries and the corpus.
    let parts = 1 + usize::from(!request.masks.not_in.is_empty());
    let part = pool.part(parts);
    let work = Work::new(request, streams, &part)?;
    // The reader is left with the rest.
    let _searches = pool.charge(parts * work.sizes.for_search.free());
    work.run()
}

enum Results {
    Records(Box<QueryTable>),
    Spans(Box<SpanTable>),
}

/// The search of one request, which takes the queries part by part.
struct Work<'a> {
    request: &'a Request,
    search: Search,
    queries: Shard<'a>,
    streams: &'a Streams<'a>,
    /// The numbers of the inputs that make up the corpus.
    corpus: Range<usize>,
    sizes: Sizes,
    masker: Masker<'a>,
    results: Results,
    so_far: Tally,
    names: SharedNames,
}

/// Of the corpus, only the first pass counts.
#[derive(Default)]
struct Tally {
    records: usize,
    searched: Mutex<Searched>,
    masked: Option<u64>,
    passes: usize,
    rounds: Vec<Round>,
}

impl<'a> Work<'a> {
    fn new(
        request: &'a Request,
        streams: &'a Streams<'a>,
        pool: &'a Pool,
    ) -> Result<Self, Failure> {
        let (queries, corpus) = (streams.shards(0..1, usize::MAX)[0], 1..1 + request.inputs.len());
        let shards = streams.shards(corpus.clone(), usize::MAX);
        let searched =
            Searched { files: shards.iter().map(Shard::file_count).sum(), ..Searched::default() };
        let [held, streamed] = [&[queries][..], &shards]
            .map(|shards| shards.iter().filter_map(Shard::unpacked_size).sum::<u64>() as usize);
        let sizes = Sizes::new(request, streams, corpus.clone(), held, pool)?;
        let background = Background::of(request, streams, corpus.end, held.max(streamed), pool)?;
        let masker = Masker::new(&request.masks, background, pool);
        let (layout, room) = (request.layout(), stream::room_for_rows(sizes.memory));
        let results = match request.question.spans {
            true => {
                Results::Spans(Box::new(SpanTable::spooled(layout, request.plot.is_some(), room)))
            }
            false => Results::Records(Box::new(QueryTable::new(layout, room))),
        };
        Ok(Self {
            request,
            search: request.search().pool(sizes.for_search.clone()),
            queries,
            streams,
            corpus,
            sizes,
            masker,
            results,
            so_far: Tally { searched: Mutex::new(searched), ..Tally::default() },
            names: SharedNames::new(request.format),
        })
    }

    /// A part is answered only once it is known whether another follows: if so, the corpus is read
    /// again, and its pipes must be taken into memory first.
    fn run(mut self) -> Result<Outcome, Failure> {
        self.request.tell_notes(self.streams.notes());
        if let Some(background) = &self.masker.background {
            background.hold_pipes("the queries and the corpus are masked one after the other")?;
        }
        let (queries, mut waiting) = (self.queries, None::<Corpus>);
        queries.stream_records(self.sizes.part_len(), |part| {
            check::strands(self.request, &part).map_err(Failure::Other)?;
            if let Some(earlier) = &waiting {
                check::same_kind(self.request, earlier, &part).map_err(Failure::Other)?;
            }
            let Some(part) = waiting.replace(part) else { return Ok(()) };
            stream::hold_pipes(
                &self.streams.shards(self.corpus.clone(), usize::MAX),
                self.sizes.for_pipes(),
                "the queries do not fit either",
            )?;
            self.answer_part(part, false)
        })?;
        waiting.map_or(Ok(()), |last| self.answer_part(last, self.so_far.passes == 0))?;
        self.request.tell_notes(self.streams.doubts().iter().chain(&self.names.note()));

        let Tally { records, searched, masked, passes, rounds } = self.so_far;
        let searched = searched.into_inner().unwrap_or_else(PoisonError::into_inner);
        let (kind, body) = match self.results {
            Results::Records(table) => (table.kind(), Body::Records(table)),
            Results::Spans(table) => (table.kind(), Body::Spans(table)),
        };
        let read = format!(
            "read {records} queries of {kind} and a corpus of {} letters; passes: {passes}",
            searched.letters
        );
        Ok(Outcome { body, totals: Totals { masked, searched: Some(searched) }, read, rounds })
    }

    fn answer_part(&mut self, mut held: Corpus, is_only: bool) -> Result<(), Failure> {
        self.masker.mask(&mut held)?;
        let (held, masked) = (&held, self.masker.take_count());
        let queries = &self.search.queries(held.text()).map_err(Failure::Searching)?;
        // Each row is about a query, which is one record or all those of a document.
        let mut bounds =
            Vec::from_iter((0..queries.len()).filter(|&record| !held.record(0, record).goes_on()));
        let rows = bounds.len();
        bounds.push(queries.len());
        let pass = self.pass(held, queries, is_only, rows)?;

        let (so_far, detail) = (&mut self.so_far, self.request.detail);
        let spans = detail.covered_spans.then(|| Vec::from_iter(queries.spans(&pass.matches)));
        let result_of = |row: usize| {
            let records = bounds[row]..bounds[row + 1];
            let hits = records.clone().filter_map(|record| Some((record, pass.hits.get(record)?)));
            let best = hits.min_by_key(|(_, hit)| hit.rank());
            let matches = pass.matches.matches()[records.clone()].iter().flatten();
            QueryResult {
                index: so_far.records + row,
                held,
                record: held.record(0, best.map_or(records.start, |(record, _)| record)),
                length: matches.map(|found| found.length).max().unwrap_or(0),
                covered: records.clone().map(|record| pass.matches.covered(record)).sum(),
                spans: spans.as_deref().map(|spans| {
                    let before = |record| spans.partition_point(|at| at.record < record);
                    &spans[before(records.start)..before(records.end)]
                }),
                found: best.map(|(_, hit)| hit.found()),
            }
        };
        match &mut self.results {
            Results::Records(table) => table.add(held, rows, result_of),
            Results::Spans(table) => {
                self.names.add(held, 1);
                table.add(held, || queries.spans(&pass.matches))
            }
        }
        .map_err(cannot_keep)?;
        let masked_in_corpus = self.masker.take_count();
        if so_far.passes == 0 {
            so_far.masked = masked_in_corpus;
            so_far.rounds = pass.matches.rounds().to_vec();
        }
        so_far.masked = so_far.masked.zip(masked).map(|(before, here)| before + here);
        (so_far.records, so_far.passes) = (so_far.records + rows, so_far.passes + 1);
        Ok(())
    }

    /// The records that are `held` make so many `rows`.
    fn pass(
        &self,
        held: &Corpus,
        queries: &Queries,
        is_only: bool,
        rows: usize,
    ) -> Result<PassResult, Failure> {
        // Each batch costs a pass over the background, so then there is one shard, with large batches.
        let shard_size = if self.masker.background.is_some() {
            usize::MAX
        } else {
            BATCHES_PER_SHARD * queries.batch_len()
        };
        let shards = &self.streams.shards(self.corpus.clone(), shard_size);
        let (done, total) = (AtomicU64::new(0), shards.iter().map(Shard::size).sum());
        let observe = &|batch: &Corpus, bytes: u64| {
            if self.so_far.passes == 0 {
                self.so_far.searched.lock().unwrap_or_else(PoisonError::into_inner).add(batch);
                self.names.add(batch, usize::from(!self.request.question.spans));
            }
            // The progress is that of the side that is read once.
            let done = done.fetch_add(bytes, Relaxed) + bytes;
            let (done, total) = if is_only {
                (done, total)
            } else {
                (self.queries.bytes_read(), self.queries.size())
            };
            stream::observe(self.request, done, total)
        };
        let read = &|shard: &Shard<'_>, len, consume: Consumer<'_>| {
            mask::stream(&self.masker, shard, len, consume)
        };
        let longest = held
            .records(0)
            .map(|record| record.len())
            .max()
            .filter(|_| !self.request.question.spans)
            .unwrap_or(0);
        let pass = Pass {
            vocabulary: &Vocabulary::of(held.words()),
            queries,
            longest,
            placed: match &self.results {
                // One document might have all the longest matches.
                Results::Records(_) if rows < queries.len() => usize::MAX,
                Results::Records(table) => table.placed(),
                Results::Spans(_) => 0,
            },
            shards,
            read,
            observe,
        };
        pass.run(self.sizes.lanes(held.text().len(), shards.len()))
    }
}

fn cannot_keep(error: io::Error) -> Failure {
    let message =
        format!("cannot keep the results in a temporary file; TMPDIR names its directory: {error}");
    Failure::Other(Error::new(ErrorKind::System, message))
}
