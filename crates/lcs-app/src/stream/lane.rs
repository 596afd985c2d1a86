//! One scan, which takes batches in the order of the corpus and notes where its matches are.

use std::cmp::Reverse;
use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

use hashbrown::HashMap;
use lcs_clean::Ledger;
use lcs_core::{BestMatch, BestMatches, Motif, Queries, Scan};
use lcs_io::{Corpus, Places, Record};

use super::failure::Failure;
use super::hit::{CorpusRecord, Hit, Hits};
use super::words::Vocabulary;
use crate::output::{Surroundings, Whereabouts};

/// So many hits of a list are handed on at a time.
const LISTED_AT_ONCE: usize = 1 << 14;

/// Takes hits of a list, each with the number of its query.
pub(crate) type Lister<'a> = &'a (dyn Fn(&[(usize, Hit)]) -> Result<(), Failure> + Sync);

/// Which matches need their places in the corpus.
#[derive(Clone, Copy, Default)]
pub(crate) struct Placing<'a> {
    /// None is longer.
    pub(crate) longest: usize,
    /// So many of the longest. Of equal ones, the earlier query's counts.
    pub(crate) count: usize,
    /// Whether those need the text around them too.
    pub(crate) with_surroundings: bool,
    /// Who gets all others. Without it, the hits of the scan are sources of spans.
    pub(crate) lister: Option<Lister<'a>>,
    /// The inputs before those of the corpus.
    pub(crate) queries: usize,
    /// It gets the marks.
    pub(crate) ledger: Option<&'a Ledger>,
}

/// All that one lane has found, or several.
pub(crate) struct PassResult {
    pub(crate) hits: Hits,
    /// By the query and the start of their span.
    pub(crate) sources: HashMap<(usize, u64), Hit>,
    /// Its lengths, counts and coverage are right. Its places are not, since each lane numbers only the
    /// records that it has seen; the others have those that are wanted.
    pub(crate) matches: BestMatches,
}

pub(super) struct Lane<'a> {
    scan: Scan<'a>,
    hits: Hits,
    sources: HashMap<(usize, u64), Hit>,
    vocabulary: &'a Vocabulary<'a>,
    placing: Placing<'a>,
    /// The records so far, as the scan counts them, and the shard of the last.
    records: u64,
    shard: usize,
    /// Those of them that are in the latest batch and have hits, by their numbers.
    with_hits: HashMap<u64, Arc<CorpusRecord>>,
    /// The latest batches, as far back as a match can start, each with the number of its first record.
    batches: VecDeque<(Corpus, u64)>,
}

impl<'a> Lane<'a> {
    pub(super) fn new(
        queries: &'a Queries,
        vocabulary: &'a Vocabulary<'a>,
        placing: Placing<'a>,
    ) -> Self {
        Self {
            scan: queries.scan(),
            hits: Hits::new(queries.len(), placing.count.min(queries.len())),
            sources: HashMap::new(),
            vocabulary,
            placing,
            records: 0,
            shard: 0,
            with_hits: HashMap::new(),
            batches: VecDeque::new(),
        }
    }

    pub(super) fn take(&mut self, batch: Corpus, shard: usize) -> Result<(), Failure> {
        let Some(first) = batch.records(0).next() else { return Ok(()) };
        let (goes_on, text) = (first.offset() > 0, self.vocabulary.text_of(&batch));
        if !goes_on {
            self.end_record()?;
        }
        let first_number = self.records - u64::from(goes_on);
        (self.records, self.shard) = (first_number + batch.records(0).len() as u64, shard);
        self.with_hits.retain(|&number, _| number == first_number);
        self.with_hits.values().for_each(|corpus_record| corpus_record.reach_end_of(first));
        if goes_on { self.scan.feed_continued(&text) } else { self.scan.feed(&text) }?;
        drop(text);

        // A match may wait for the letters of its PAM.
        let reach =
            end_of(last_record(&batch)).saturating_sub(self.placing.longest + Motif::MAX_LEN);
        self.batches.push_back((batch, first_number));
        self.place_news()?;
        self.batches.retain(|(batch, first)| {
            first + batch.records(0).len() as u64 == self.records
                && end_of(last_record(batch)) > reach
        });
        Ok(())
    }

    pub(super) fn finish(mut self) -> Result<PassResult, Failure> {
        self.end_record()?;
        Ok(PassResult { hits: self.hits, sources: self.sources, matches: self.scan.finish()? })
    }

    fn end_record(&mut self) -> Result<(), Failure> {
        self.scan.end_record()?;
        self.place_news().map(|()| self.batches.clear())
    }

    fn place_news(&mut self) -> Result<(), Failure> {
        let Self { scan, placing, with_hits, .. } = self;
        let mut news = scan.news()?;
        // Matches only grow, so one that is among the longest in the end was among those of its batch.
        if news.len() > placing.count {
            news.select_nth_unstable_by_key(placing.count, |&(query, found)| {
                (Reverse(found.length), query)
            });
            news.truncate(placing.count);
        }
        if let Some(ledger) = placing.ledger {
            let marks = scan.marks();
            for (batch, first) in &self.batches {
                ledger.add_marks(
                    batch,
                    marks
                        .iter()
                        .filter_map(|(record, letters)| part_in(batch, *first, *record, letters)),
                )?;
            }
        }
        let mut batches = Vec::from_iter(
            self.batches.iter().map(|(batch, first)| (batch, *first, batch.places())),
        );
        let mut place = |found: BestMatch, mismatches| {
            let (latest, first, _) = batches[batches.len() - 1];
            let record = latest.record(0, (found.corpus_record - first) as usize);
            let new = || Arc::new(CorpusRecord::of(record, placing.queries));
            let corpus_record =
                Arc::clone(with_hits.entry(found.corpus_record).or_insert_with(new));
            let whereabouts = whereabouts(&mut batches, found);
            let letters = found.corpus_start..found.corpus_start + found.length;
            let parts = batches.iter().filter_map(|(batch, first, _)| {
                part_in(batch, *first, found.corpus_record, &letters)
            });
            let surroundings = placing
                .with_surroundings
                .then(|| Surroundings::of(latest.kind(), &Vec::from_iter(parts)))
                .flatten()
                .map(Box::new);
            Hit { found, mismatches, shard: self.shard, corpus_record, whereabouts, surroundings }
        };
        for (query, found) in news {
            self.hits.set(query, place(found, scan.mismatches(query).to_vec()));
        }
        let mut others =
            scan.hits().into_iter().map(|hit| (hit.record, place(hit.found, hit.mismatches)));
        let Some(lister) = placing.lister else {
            self.sources.extend(others.map(|(query, hit)| ((query, hit.found.start), hit)));
            return Ok(());
        };
        while let listed @ [_, ..] = &Vec::from_iter(others.by_ref().take(LISTED_AT_ONCE))[..] {
            lister(listed)?;
        }
        Ok(())
    }
}

impl PassResult {
    pub(super) fn merge(mut self, other: Self) -> Self {
        self.hits.merge(&other.hits);
        self.matches.merge(other.matches);
        for (window, theirs) in other.sources {
            if self.sources.get(&window).is_none_or(|ours| theirs.shard < ours.shard) {
                self.sources.insert(window, theirs);
            }
        }
        self
    }
}

fn last_record(batch: &Corpus) -> Record<'_> {
    batch.record(0, batch.records(0).len() - 1)
}

fn end_of(part: Record<'_>) -> usize {
    part.offset() + part.len()
}

/// What a batch, whose records are numbered from `first` on, has of these `letters` of a `record`.
fn part_in<'a>(
    batch: &'a Corpus,
    first: u64,
    record: u64,
    letters: &Range<u64>,
) -> Option<(Record<'a>, Range<usize>)> {
    let index = record.checked_sub(first)? as usize;
    let part = (index < batch.records(0).len()).then(|| batch.record(0, index))?;
    let [start, end] = [letters.start, letters.end]
        .map(|at| (at as usize).saturating_sub(part.offset()).min(part.len()));
    (start < end).then_some((part, start..end))
}

/// The match is in a record of the last of `batches`. It may start, and even end, in an earlier one.
fn whereabouts(batches: &mut [(&Corpus, u64, Places<'_>)], found: BestMatch) -> Whereabouts {
    let letters = found.corpus_start..found.corpus_start + found.length;
    let mut parts = batches.iter_mut().filter_map(|(batch, first, places)| {
        let (part, range) = part_in(batch, *first, found.corpus_record, &letters)?;
        Some(Whereabouts::of(batch, places, part, range))
    });
    match (parts.next().expect("a batch has the match"), parts.next_back()) {
        (Whereabouts::Place(mut place), Some(Whereabouts::Place(ending))) => {
            place.bytes.end = ending.bytes.end;
            Whereabouts::Place(place)
        }
        (first, _) => first,
    }
}
