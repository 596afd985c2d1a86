//! Each record against a corpus, with only one side in memory.
//!
//! Mostly all queries fit, and there is one pass over the corpus. If they are many, they are the side
//! that is streamed, and the corpus is read again for each part.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use lcs_clean::Ledger;
use lcs_core::{Occurrence, Queries, Round, Search};
use lcs_io::{Corpus, Shard, Streams};
use lcs_runtime::Pool;

use crate::check;
use crate::mask::{self, Background, Masker};
use crate::output::{
    Format, HitTable, QueryResult, QueryTable, Searched, Source, SpanTable, Totals,
};
use crate::report::{Body, Outcome};
use crate::request::Request;
use crate::shared_names::SharedNames;
use crate::stream::{
    self, BATCHES_PER_SHARD, Consumer, Failure, Hit, Lister, Pass, PassResult, Placing, Sizes,
    Vocabulary,
};

/// A corpus of fewer bytes is a batch or two, which make no progress bar of their own.
const LEAST_SHOWN_STREAM: u64 = 4 << 20;

/// `streams` are the queries, the corpus and the background. The marks of the corpus go to the `ledger`, if there is one.
pub(crate) fn answer(
    request: &Request,
    streams: &Streams<'_>,
    pool: &Pool,
    ledger: Option<&Ledger>,
) -> Result<Outcome, Failure> {
    // A background needs as much memory as the queries and the corpus.
    let parts = 1 + usize::from(!request.masks.not_in.is_empty());
    let part = pool.part(parts);
    let work = Work { ledger, ..Work::new(request, streams, &part)? };
    // The reader is left with the rest.
    let _searches = pool.charge(parts * work.sizes.for_search.free());
    work.run()
}

enum Results {
    Records(Box<QueryTable>),
    Hits(Box<Mutex<HitTable>>),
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
    ledger: Option<&'a Ledger>,
}

/// Of the corpus, only the first pass counts.
#[derive(Default)]
struct Tally {
    records: usize,
    searched: Mutex<Searched>,
    masked: Option<u64>,
    passes: usize,
    has_told_of_codes: bool,
    rounds: Vec<Round>,
}

impl<'a> Work<'a> {
    fn new(
        request: &'a Request,
        streams: &'a Streams<'a>,
        pool: &'a Pool,
    ) -> Result<Self, Failure> {
        let corpus = request.corpus();
        let queries = streams.shards(0..corpus.start, usize::MAX)[0];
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
            false if request.question.all => {
                Results::Hits(Box::new(Mutex::new(HitTable::new(layout, room))))
            }
            false => Results::Records(Box::new(QueryTable::new(layout, room))),
        };
        let size: Option<u64> = shards.iter().map(Shard::size).sum();
        let is_shown = size.is_none_or(|size| size.max(held as u64) >= LEAST_SHOWN_STREAM);
        Ok(Self {
            request,
            search: request.search(is_shown).pool(sizes.for_search.clone()),
            queries,
            streams,
            corpus,
            sizes,
            masker,
            results,
            so_far: Tally { searched: Mutex::new(searched), ..Tally::default() },
            names: SharedNames::new(request.format),
            ledger: None,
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
            check::kind(self.request, &part)?;
            if let Some(earlier) = &waiting {
                check::same_kind(self.request, earlier, &part)?;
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

        let Tally { records, searched, masked, passes, rounds, .. } = self.so_far;
        let searched = searched.into_inner().unwrap_or_else(PoisonError::into_inner);
        let (kind, body) = match self.results {
            Results::Records(table) => (table.kind(), Body::Records(table)),
            Results::Hits(table) => {
                let table = table.into_inner().unwrap_or_else(PoisonError::into_inner);
                (table.kind, Body::Hits(Box::new(table)))
            }
            Results::Spans(table) => (table.kind(), Body::Spans(table)),
        };
        let read = format!(
            "read {records} queries of {kind} and a corpus of {} letters; passes: {passes}",
            searched.letters
        );
        Ok(Outcome {
            body,
            totals: Totals { masked, searched: Some(searched), written: Vec::new() },
            read,
            rounds,
        })
    }

    fn answer_part(&mut self, mut held: Corpus, is_only: bool) -> Result<(), Failure> {
        self.masker.mask(&mut held)?;
        let (held, masked) = (&held, self.masker.take_count());
        let queries = &self.search.queries(held.text())?;
        self.tell_of_codes(held);
        // Each row is about a query, which is one record or all those of a document.
        let mut bounds =
            Vec::from_iter((0..queries.len()).filter(|&record| !held.record(0, record).goes_on()));
        let rows = bounds.len();
        bounds.push(queries.len());
        let pass = self.pass(held, queries, is_only, &bounds)?;

        let (so_far, detail, k) =
            (&mut self.so_far, self.request.detail, self.request.question.mismatches);
        let spans = detail.covered_spans.then(|| Vec::from_iter(queries.spans(&pass.matches)));
        let result_of = |row: usize| {
            let records = bounds[row]..bounds[row + 1];
            let hits = records.clone().filter_map(|record| Some((record, pass.hits.get(record)?)));
            let best = hits.min_by_key(|(_, hit)| hit.rank());
            let counts = records.clone().map(|record| pass.matches.counts(record));
            let matches = pass.matches.matches()[records.clone()].iter().flatten();
            QueryResult {
                index: so_far.records + row,
                held,
                record: held.record(0, best.map_or(records.start, |(record, _)| record)),
                length: matches.map(|found| found.length).max().unwrap_or(0),
                covered: records.clone().map(|record| pass.matches.covered(record)).sum(),
                counts: counts.collect::<Option<_>>().map(|all: Vec<_>| add_up(&all, k)),
                spans: spans.as_deref().map(|spans| {
                    let before = |record| spans.partition_point(|at| at.record < record);
                    &spans[before(records.start)..before(records.end)]
                }),
                found: best.map(|(_, hit)| hit.found()),
            }
        };
        match &mut self.results {
            Results::Records(table) => table.add(held, rows, result_of),
            Results::Hits(table) => {
                let matched = (0..rows).filter(|&row| result_of(row).length > 0).count();
                table
                    .get_mut()
                    .unwrap_or_else(PoisonError::into_inner)
                    .end_part(held, rows, matched);
                Ok(())
            }
            Results::Spans(table) => {
                self.names.add(held, 1);
                let with_source = |at: Occurrence| {
                    let source = pass.sources.get(&(at.record, at.start));
                    (
                        at,
                        source.map(|hit| {
                            Source::Written(
                                hit.found().site.into_source(held.kind(), self.request.layout()),
                            )
                        }),
                    )
                };
                table.add(held, || queries.spans(&pass.matches).map(with_source))
            }
        }?;
        let masked_in_corpus = self.masker.take_count();
        if so_far.passes == 0 {
            so_far.masked = masked_in_corpus;
            so_far.rounds = pass.matches.rounds().to_vec();
        }
        so_far.masked = so_far.masked.zip(masked).map(|(before, here)| before + here);
        (so_far.records, so_far.passes) = (so_far.records + rows, so_far.passes + 1);
        Ok(())
    }

    /// As holes, they would silently cut every match of a degenerate primer.
    fn tell_of_codes(&mut self, held: &Corpus) {
        let mut codes = held.text().spelled_holes().iter();
        if !(self.request.question.whole || self.so_far.has_told_of_codes)
            && let Some((hole, code)) = codes.find(|(_, code)| b"RYSWKMBDHV".contains(code))
        {
            let record = held.record(0, held.text().layout().record_at(hole.start));
            let name = record.name().map_or("a query".to_owned(), |name| format!("query {name}"));
            self.request.tell(&format!(
                "{name} has the IUPAC code {}, which matches nothing; for it to stand for its bases, add --whole",
                char::from(*code)
            ));
            self.so_far.has_told_of_codes = true;
        }
    }

    /// The records that are `held` make a row between each two `bounds`.
    fn pass(
        &self,
        held: &Corpus,
        queries: &Queries,
        is_only: bool,
        bounds: &[usize],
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
                self.ledger.map_or(Ok(()), |ledger| ledger.add_records(batch))?;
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
        let list = |hits: &[(usize, Hit)]| {
            let Results::Hits(table) = &self.results else { return Ok(()) };
            let index =
                |record| self.so_far.records + bounds.partition_point(|&first| first <= record) - 1;
            let query = |record| (index(record), held.record(0, record));
            let hits =
                Vec::from_iter(hits.iter().map(|(record, hit)| (query(*record), hit.found())));
            table
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .add(held, hits)
                .map_err(Failure::from)
        };
        let question = self.request.question;
        let window = question.min_length.filter(|_| question.spans).unwrap_or(u64::MAX) as usize;
        let placing = Placing {
            longest: held.records(0).map(|record| record.len()).max().unwrap_or(0).min(window),
            count: match &self.results {
                // One document might have all the longest matches.
                Results::Records(_) if bounds.len() <= queries.len() => usize::MAX,
                Results::Records(table) => table.placed(),
                Results::Hits(_) | Results::Spans(_) => 0,
            },
            with_surroundings: self.request.format == Format::Html,
            lister: question.all.then_some(&list as Lister<'_>),
            queries: self.corpus.start,
            ledger: self.ledger,
        };
        let vocabulary = &Vocabulary::of(held.words());
        // A list is numbered as it grows.
        let lanes =
            if question.all { 1 } else { self.sizes.lanes(held.text().len(), shards.len()) };
        Pass { vocabulary, queries, placing, shards, read, observe }.run(lanes)
    }
}

/// The places of all strings of a document, with up to `k` mismatches. Those beyond any string's length are left out
/// if they are many.
fn add_up(counts: &[&[u64]], k: usize) -> Vec<u64> {
    let len = counts.iter().map(|counts| counts.len()).fold(k.min(1000) + 1, usize::max);
    (0..len).map(|at| counts.iter().filter_map(|counts| counts.get(at)).sum()).collect()
}
