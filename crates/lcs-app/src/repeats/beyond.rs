//! A corpus that is larger than memory. `lcs-clean` finds its spans, and here they become the usual report.
//!
//! The text does not stay, so one more pass describes the spans' sources, and a last one the spans themselves.

use std::io;

use itertools::Itertools;
use lcs_clean::{Item, Ledger, Repeats, Sorted, Sorter, Span, Spans};
use lcs_core::{Progress, Strand};
use lcs_io::{Shard, Streams};
use lcs_runtime::Pool;
use lcs_runtime::workers::Workers;

use super::passes::{Batch, Passes};
use crate::check;
use crate::mask::Masker;
use crate::output::{Site, Source, SpanTable, Totals};
use crate::report::{Body, Outcome};
use crate::request::{Request, Step};
use crate::shared_names::SharedNames;
use crate::stream::{self, Failure};

pub(super) fn answer(
    request: &Request,
    streams: &Streams<'_>,
    pool: &Pool,
    ledger: Option<&Ledger>,
) -> Result<Outcome, Failure> {
    let passes = &Passes::new(request, streams, pool, 0)?;
    Repeats::check_disk(passes.shards.iter().filter_map(Shard::unpacked_size).sum())?;
    request.tell_notes(streams.notes());
    let repeats = &Repeats::new(request.asked(), streams.kind(), pool);
    let (pieces, masked) = deal(request, passes, repeats, pool)?;
    request.tell_notes(&streams.doubts());
    let spans = &Spans::unite(settle(request, repeats, pieces)?, room_to_sort(pool))?;
    let sources = request.asked().sources.then(|| describe_sources(request, passes, spans, pool));
    let outcome = report(request, passes, spans, sources.transpose()?, pool, ledger)?;
    Ok(Outcome { totals: Totals { masked, ..outcome.totals }, ..outcome })
}

/// That of one of the sorts after the search, for each thread.
pub(super) fn room_to_sort(pool: &Pool) -> usize {
    pool.free() / Workers::Pool.count() / 8
}

/// Returns the pieces, and the number of letters that are masked.
pub(super) fn deal(
    request: &Request,
    passes: &Passes<'_>,
    repeats: &Repeats,
    pool: &Pool,
) -> Result<(Sorted, Option<u64>), Failure> {
    let (pieces, masker) = (repeats.sorter(), Masker::new(&request.masks, None, pool));
    let _piles = pool.charge(pool.free() / 3);
    let deal_all = |batches: Vec<Batch>| {
        let dealt = Workers::Pool.map(batches, |Batch { mut corpus, starts, .. }| {
            check::kind(request, &corpus)?;
            masker.mask(&mut corpus)?;
            Ok::<_, Failure>(repeats.deal(&corpus, &starts, &pieces)?)
        });
        dealt.into_iter().collect::<Result<(), _>>()
    };
    // The threads that have no shard of their own each take a batch.
    let at_once = Workers::Pool.count() / passes.lanes;
    let left = passes.run(Step::Dealing, |waiting: &mut Vec<Batch>, batch| {
        waiting.push(batch);
        if waiting.len() < at_once { Ok(()) } else { deal_all(std::mem::take(waiting)) }
    })?;
    left.into_iter().try_for_each(deal_all)?;
    Ok((pieces.finish()?, masker.take_count()))
}

pub(super) fn settle(
    request: &Request,
    repeats: &Repeats,
    pieces: Sorted,
) -> Result<Sorted, Failure> {
    request.begin(Step::Searching);
    let listener = request.listener.as_ref().filter(|listener| listener.wants_progress());
    let watch =
        |done, total| listener.iter().try_for_each(|it| it.progress(Progress::new(1, done, total)));
    Ok(repeats.settle(pieces, &watch)?)
}

/// What the report says of the source of each span, by the span's start.
fn describe_sources(
    request: &Request,
    passes: &Passes<'_>,
    spans: &Spans,
    pool: &Pool,
) -> Result<Sorted, Failure> {
    let [wanted, described] = [(); 2].map(|()| Sorter::new(room_to_sort(pool)));
    wanted.add(|add| {
        spans.starting(0..=u64::MAX).try_for_each(|span| {
            let (_, Span { start, source, .. }) = span?;
            source.map_or(Ok(()), |(source, strand)| {
                add(([source, start, u64::from(strand == Strand::Reverse)], &[]))
            })
        })
    })?;
    let (wanted, len) = (wanted.finish_merged()?, request.question.min_length.unwrap_or(0));
    passes.run(Step::Sources, |(), batch| {
        let (corpus, mut places) = (&batch.corpus, batch.corpus.places());
        described.add(|add| {
            wanted.map(batch.positions(), |item| item.0).try_for_each(|key| {
                let [source, span, is_reverse] = key?;
                let at = batch.occurrence(
                    source,
                    len,
                    [Strand::Forward, Strand::Reverse][is_reverse as usize],
                );
                let site =
                    Site { string: batch.strings[at.record], ..Site::of(corpus, &mut places, &at) };
                Ok(add((
                    [span, 0, 0],
                    site.into_source(corpus.kind(), request.layout()).as_bytes(),
                ))?)
            })
        })
    })?;
    Ok(described.finish_merged()?)
}

pub(super) fn report(
    request: &Request,
    passes: &Passes<'_>,
    spans: &Spans,
    sources: Option<Sorted>,
    pool: &Pool,
    ledger: Option<&Ledger>,
) -> Result<Outcome, Failure> {
    // A plot takes the records in order.
    let (has_plot, names) = (request.plot.is_some(), SharedNames::new(request.format));
    let lanes = if has_plot { 1 } else { passes.lanes };
    let room = stream::room_for_rows(pool.free()) / lanes;
    let mut tables =
        Vec::from_iter((0..lanes).map(|_| SpanTable::spooled(request.layout(), has_plot, room)));
    // One record may have more spans than fit in memory, so they are read anew for each use.
    let add = |table: &mut SpanTable, batch: Batch| {
        let (corpus, before) =
            (&batch.corpus, spans.starting(batch.positions()).next().transpose()?);
        let place = |(_, span): (_, Span)| {
            batch.occurrence(span.start, span.end - span.start, Strand::Forward)
        };
        let own = || spans.starting(batch.positions()).map_ok(place);
        if let Some(ledger) = ledger {
            let marks = own().map_ok(|at| (corpus.record(0, at.record), at.range()));
            ledger.add_records(corpus)?;
            marks.process_results(|marks| ledger.add_marks(corpus, marks))??;
        }
        names.add(corpus, 1);
        own().process_results(|spans| table.count(corpus, spans))?;
        let written =
            |(_, bytes): Item<'_>| Source::Written(String::from_utf8_lossy(bytes).into_owned());
        let mut sources =
            sources.iter().flat_map(|sources| sources.map(batch.positions(), written));
        let rows = own().map(|at| io::Result::Ok((at?, sources.next().transpose()?)));
        let before = before.map_or(0, |(number, _)| number);
        Ok(rows.process_results(|rows| table.add_rows((corpus, &batch.strings), before, rows))??)
    };
    passes.run_in_order(Step::Reporting, &mut tables, add, SpanTable::append)?;
    request.tell_notes(&names.note());
    let table = tables.swap_remove(0);
    let read =
        format!("read {} letters of {} through temporary files", table.letters(), table.kind());
    Ok(Outcome {
        body: Body::Spans(Box::new(table)),
        totals: Totals::default(),
        read,
        rounds: Vec::new(),
    })
}
