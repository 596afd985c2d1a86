//! One pass of a corpus by the queries.

use std::ops::Range;

use hashbrown::HashMap;
use lcs_engine::{Budget, Context, Scope, Stop, Windows};
use lcs_runtime::memory;
use packed_text::PackedText;

use super::batch::{BatchText, Place};
use super::best::{BestMatch, BestMatches, Hit};
use super::coding::Translation;
use super::goal::{self, History};
use super::prepared::{self, Queries};
use super::report::Report;
use super::results::{Listed, Results};
use super::{inexact, steps, whole};
use crate::error::Error;
use crate::spans;

/// What a hit takes at most, until it has been written.
const BYTES_PER_HIT: usize = 300;

/// A search of one corpus, which is fed to it in pieces. Its memory does not grow with that.
///
/// Pieces may have any alphabets: letters match if their symbols are equal. After an error, drop it.
#[derive(Debug)]
pub struct Scan<'a> {
    queries: &'a Queries,
    translation: Option<Translation<'a>>,
    batch: BatchText<'a>,
    results: Results<'a>,
    history: History,
    result: BestMatches,
    /// The letters that the last record has so far.
    last_len: u64,
    /// For each record, whether its match has changed since that was last told.
    is_new: Vec<bool>,
    marks: Vec<(u64, Range<u64>)>,
}

impl Queries {
    /// Starts on a corpus.
    pub fn scan(&self) -> Scan<'_> {
        let lens = (0..self.len()).map(|record| self.record_len(record));
        let counts =
            lens.map_while(|len| self.asked.whole.map(|_| vec![0; len.min(self.asked.k) + 1]));
        Scan {
            queries: self,
            translation: None,
            batch: BatchText::new(self),
            results: Results::new(self),
            history: History::default(),

            result: BestMatches {
                matches: memory::large_filled(self.len(), || None),
                mismatches: vec![Vec::new(); if self.asked.k > 0 { self.len() } else { 0 }],
                counts: counts.collect(),
                hits: Vec::new(),
                sources: HashMap::new(),
                corpus_records: 0,
                rounds: Vec::new(),
                record_ends: self.record_ends.clone(),
                min_len: self.asked.min_len,
                seen: Windows::new(0),
            },
            last_len: 0,
            is_new: vec![false; self.len()],
            marks: Vec::new(),
        }
    }
}

impl Scan<'_> {
    /// Adds the records of all strings of `piece` to the corpus.
    ///
    /// # Errors
    /// If the memory limit is too low, too many hits wait, or the search is cancelled.
    pub fn feed(&mut self, piece: &PackedText) -> Result<(), Error> {
        self.add(piece, false)
    }

    /// The same, where the first record of `piece` goes on with the last one before.
    ///
    /// # Errors
    /// As [`Scan::feed`].
    pub fn feed_continued(&mut self, piece: &PackedText) -> Result<(), Error> {
        self.add(piece, self.result.corpus_records > 0)
    }

    /// Searches all that has been fed, and gives the records whose match has changed since the last
    /// call. It serves to look up a match's surroundings while its piece is at hand. Of whole queries and of lists,
    /// the matches in the last letters wait for the next piece, or for [`Scan::end_record`].
    ///
    /// # Errors
    /// As [`Scan::feed`].
    pub fn news(&mut self) -> Result<Vec<(usize, BestMatch)>, Error> {
        self.search(true)?;
        let mut news = memory::large_vec(self.is_new.iter().filter(|&&is_new| is_new).count());
        let records = self.is_new.iter_mut().zip(&self.result.matches).enumerate();
        news.extend(records.filter_map(|(record, (is_new, &found))| {
            Some((record, std::mem::take(is_new).then_some(found)??))
        }));
        Ok(news)
    }

    /// The offsets at which a record's match so far differs from the corpus.
    pub fn mismatches(&self, record: usize) -> &[u64] {
        self.result.mismatches(record)
    }

    /// Takes the matches that have been found since the last call, if [all](crate::Search::all) are asked for. They
    /// come in the order of the corpus. With [sources](crate::Search::sources), it is those of spans so far.
    pub fn hits(&mut self) -> Vec<Hit> {
        std::mem::take(&mut self.result.hits)
    }

    /// Takes the stretches of the corpus that have been found since the last call to lie in a match with a query, if
    /// [those](crate::Search::marks) are asked for. Each comes with the number of its record, and they may overlap.
    pub fn marks(&mut self) -> Vec<(u64, Range<u64>)> {
        std::mem::take(&mut self.marks)
    }

    /// Says that the last record does not go on, and searches what is left of it.
    ///
    /// # Errors
    /// As [`Scan::feed`].
    pub fn end_record(&mut self) -> Result<(), Error> {
        self.search(false)
    }

    /// Ends the corpus.
    ///
    /// # Errors
    /// As [`Scan::feed`].
    pub fn finish(mut self) -> Result<BestMatches, Error> {
        self.end_record()?;
        Ok(BestMatches { seen: self.results.seen, ..self.result })
    }

    fn add(&mut self, piece: &PackedText, mut goes_on: bool) -> Result<(), Error> {
        let known = self.translation.take().filter(|known| known.is_from(piece.alphabet()));
        let translation =
            known.unwrap_or_else(|| self.queries.coding.translation(piece.alphabet()));
        for record in piece.layout().records() {
            if !std::mem::take(&mut goes_on) {
                (self.result.corpus_records, self.last_len) = (self.result.corpus_records + 1, 0);
            }
            for (Range { mut start, end }, is_hole) in
                prepared::parts(piece.layout(), record.clone())
            {
                while start < end {
                    if self.batch.room() == 0 {
                        self.search(true)?;
                    }
                    let offset = self.last_len + (start - record.start) as u64;
                    let place = Place { record: self.result.corpus_records - 1, offset };
                    let range = start..end.min(start + self.batch.room());
                    start += match is_hole {
                        true => self.batch.push_holes(range.len(), place),
                        false => self.batch.push(&translation, piece.letters(), range, place),
                    };
                }
            }
            self.last_len += record.len() as u64;
        }
        self.translation = Some(translation);
        Ok(())
    }

    /// The last record `may_go_on`.
    fn search(&mut self, may_go_on: bool) -> Result<(), Error> {
        let Self { queries, batch, results, history, result, is_new, marks, .. } = self;
        let open = result.corpus_records.checked_sub(1).filter(|_| may_go_on);
        let (asked, owned) = (queries.asked, &batch.owned(open));
        let limit =
            asked.most_hits.map(|most| most.min(queries.options.pool.free() / BYTES_PER_HIT));
        let room = limit.map(|limit| Budget::new(limit.saturating_sub(result.hits.len())));
        let search = |text: &PackedText, batch: &BatchText<'_>| {
            let context = &Context::new(text, Scope::across(text.layout()), &queries.options)?;
            let each = inexact::Batch { context, results, owned, room: room.as_ref() };
            let in_places =
                asked.whole.filter(|_| asked.with_marks).map(|_| Windows::new(text.len()));
            let mut list: Vec<Listed> =
                match (queries.patterns.as_ref().zip(asked.whole), asked.min_len) {
                    (Some((patterns, flanks)), _) => whole::search(
                        each,
                        patterns,
                        flanks,
                        &mut result.counts,
                        in_places.as_ref(),
                    )?,
                    (_, Some(len)) if asked.keeps_holes() => each.chains(len)?,
                    _ if asked.k > 0 => {
                        steps::search(each, &mut history.letters).map(|()| Vec::new())?
                    }
                    _ => goal::search(context, results, history).map(|()| Vec::new())?,
                };
            let report = Report { context, queries, batch };
            match (in_places, asked.min_len.filter(|_| asked.with_marks)) {
                (Some(letters), _) => marks.extend(batch.stretches(&letters, 1)),
                (_, Some(len)) => marks.extend(
                    batch.stretches(&spans::shared_windows(context, 1, len, asked.k)?, len),
                ),
                _ => {}
            }
            list.sort_unstable();
            list.dedup();
            result.hits.extend(list.into_iter().map(|it| report.hit(it.record as usize, it.found)));
            if asked.with_sources {
                report.add_sources(results, result)?;
            }
            for (record, best) in results.end_batch() {
                let Hit { found, mismatches, .. } = report.hit(record, best);
                (is_new[record], result.matches[record]) = (true, Some(found));
                result
                    .mismatches
                    .get_mut(record)
                    .into_iter()
                    .for_each(|known| known.clone_from(&mismatches));
            }
            result.add_rounds(context.journal.entries());
            Ok::<_, Stop>(())
        };
        let has_work =
            if asked.counts_each() { !owned.is_empty() } else { batch.fresh_letters() > 0 };
        if has_work {
            batch.with_text(search).map_err(|stop| Error::of_list(stop, limit.unwrap_or(0)))?;
        }
        batch.keep_tail(open);
        Ok(())
    }
}
