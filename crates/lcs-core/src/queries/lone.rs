//! Records that are long beside the batch, such as chromosomes and programs.
//!
//! Each is one side of an ordinary search for the longest match. That is sparse whatever the answer, and has its
//! remedies for runs and satellites, which would flood an index.

use std::collections::BTreeSet;
use std::ops::Range;

use lcs_engine::{Context, Finder, Scope, Stop};

use super::results::{OpenRange, Results};
use crate::locate::Locator;
use crate::longest;

/// A record is long if the batch has at most this many letters for each of its own.
const LETTERS_PER_OWN: usize = 8;

/// Those among the records with `open_ranges` that are long.
pub(super) fn records(
    context: &Context<'_>,
    results: &Results<'_>,
    open_ranges: &[OpenRange],
) -> BTreeSet<u32> {
    let (queries, letters) = (results.queries, context.scope.sides()[1].len());
    let least = context.tuning.lone_record.max(letters / LETTERS_PER_OWN);
    let records = open_ranges.iter().map(|open| queries.origins[open.segment].record);
    records.filter(|&record| queries.record_len(record as usize) >= least).collect()
}

/// Enters the longest match of a `record`.
pub(super) fn search(
    context: &Context<'_>,
    results: &Results<'_>,
    record: u32,
) -> Result<(), Stop> {
    let (queries, corpus) = (results.queries, context.scope.sides()[1].clone());
    let strands = queries.strands_of(record as usize);
    let layout = context.layout;
    let numbers = |it: Range<usize>| layout.record_at(it.start)..layout.record_at(it.end - 1) + 1;
    let strings = [vec![layout.records_of(1)], strands.clone().map(numbers).collect()];
    let letters = corpus.len() + strands.clone().map(|it| it.len()).sum::<usize>();
    context.memory.check(letters * context.letters.width() as usize / 8)?;
    let text = &context.text.of_records(strings.into_iter());
    let Some(earliest) = longest::earliest(&context.nested(text, Scope::across(text.layout()))?)?
    else {
        return Ok(());
    };
    let (place, len) = (corpus.start + earliest.start, earliest.len());
    let locator = Locator::new(context, vec![place], len);
    for strand in strands {
        locator.for_each(strand, |hit| {
            let segment = context.layout.segment_index(hit.start).expect("a hit is in a segment");
            results.offer(segment, hit.start, place, len);
        });
    }
    context.journal.note_match(len, Finder::EXTENSION);
    Ok(())
}
