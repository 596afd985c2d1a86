//! One scan, which takes batches in the order of the corpus and notes where its matches are.

use std::cmp::Reverse;
use std::collections::VecDeque;
use std::sync::Arc;

use hashbrown::HashMap;
use lcs_core::{BestMatch, Queries, Scan};
use lcs_io::{Corpus, Places, Record};

use super::hit::{CorpusRecord, Hit, Hits};
use super::words::Vocabulary;
use crate::output::Whereabouts;

pub(super) struct Lane<'a> {
    pub(super) scan: Scan<'a>,
    pub(super) hits: Hits,
    vocabulary: &'a Vocabulary<'a>,
    /// No match is longer.
    longest: usize,
    /// So many of the longest matches need hits.
    placed: usize,
    /// The records so far, as the scan counts them.
    records: u64,
    /// Those of them that are in the latest batch and have hits, by their numbers.
    with_hits: HashMap<u64, Arc<CorpusRecord>>,
    /// The batches whose last record is still open, as far back as a match can start.
    earlier: VecDeque<Corpus>,
}

impl<'a> Lane<'a> {
    pub(super) fn new(
        queries: &'a Queries,
        vocabulary: &'a Vocabulary<'a>,
        longest: usize,
        placed: usize,
    ) -> Self {
        Self {
            scan: queries.scan(),
            hits: Hits::new(queries.len(), placed.min(queries.len())),
            vocabulary,
            longest,
            placed,
            records: 0,
            with_hits: HashMap::new(),
            earlier: VecDeque::new(),
        }
    }

    pub(super) fn take(&mut self, batch: Corpus, shard: usize) -> Result<(), lcs_core::Error> {
        let Some(first) = batch.records(0).next() else { return Ok(()) };
        let (goes_on, text) = (first.offset() > 0, self.vocabulary.text_of(&batch));
        let first_number = self.records - u64::from(goes_on);
        self.records = first_number + batch.records(0).len() as u64;
        self.with_hits.retain(|&number, _| number == first_number);
        self.with_hits.values().for_each(|corpus_record| corpus_record.reach_end_of(first));
        if goes_on { self.scan.feed_continued(&text) } else { self.scan.feed(&text) }?;

        let batches = self.earlier.iter().chain([&batch]);
        let mut batches = Vec::from_iter(batches.map(|batch| (batch, batch.places())));
        let mut news = self.scan.news()?;
        // Matches only grow, so one that is among the longest in the end was among those of its batch.
        if news.len() > self.placed {
            news.select_nth_unstable_by_key(self.placed, |&(query, found)| {
                (Reverse(found.length), query)
            });
            news.truncate(self.placed);
        }
        for (query, found) in news {
            // A match that the scan has not reported before ends in this batch.
            let record = batch.record(0, (found.corpus_record - first_number) as usize);
            let corpus_record = self
                .with_hits
                .entry(found.corpus_record)
                .or_insert_with(|| Arc::new(CorpusRecord::of(record)));
            let whereabouts = whereabouts(&mut batches, record, found);
            let corpus_record = Arc::clone(corpus_record);
            self.hits.set(query, Hit { found, shard, corpus_record, whereabouts });
        }

        let last = last_record(&batch);
        let reach = (last.offset() + last.len()).saturating_sub(self.longest);
        self.earlier.retain(|earlier| {
            last.offset() > 0 && last_record(earlier).offset() + last_record(earlier).len() > reach
        });
        if !last.is_empty() {
            self.earlier.push_back(batch);
        }
        Ok(())
    }
}

fn last_record(batch: &Corpus) -> Record<'_> {
    batch.record(0, batch.records(0).len() - 1)
}

/// The match ends in `record`, which is of the last of `batches`. It may start in an earlier one.
fn whereabouts(
    batches: &mut [(&Corpus, Places<'_>)],
    record: Record<'_>,
    found: BestMatch,
) -> Whereabouts {
    let (start, end) = (found.corpus_start as usize, (found.corpus_start + found.length) as usize);
    let within = |(batch, places): &mut (&Corpus, Places<'_>), part: Record<'_>| {
        let range = start.saturating_sub(part.offset())..part.len().min(end - part.offset());
        Whereabouts::of(batch, places, part, range)
    };
    let (latest, earlier) = batches.split_last_mut().expect("there is a batch");
    let ending = within(latest, record);
    let first = earlier
        .iter_mut()
        .rfind(|(batch, _)| start < record.offset() && last_record(batch).offset() <= start);
    match (first.map(|first| within(first, last_record(first.0))), ending) {
        (Some(Whereabouts::Place(mut place)), Whereabouts::Place(ending)) => {
            place.bytes.end = ending.bytes.end;
            Whereabouts::Place(place)
        }
        (_, ending) => ending,
    }
}
