//! One pass of a corpus by the queries.

use std::ops::Range;

use lcs_engine::{Context, Scope, Windows};
use lcs_runtime::memory;
use packed_text::PackedText;

use super::batch::{BatchText, Place};
use super::best::{BestMatch, BestMatches};
use super::coding::Translation;
use super::goal::{self, History};
use super::prepared::Queries;
use super::results::Results;
use crate::error::Error;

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
}

impl Queries {
    /// Starts on a corpus.
    pub fn scan(&self) -> Scan<'_> {
        Scan {
            queries: self,
            translation: None,
            batch: BatchText::new(self),
            results: Results::new(self),
            history: History::default(),
            result: BestMatches {
                matches: memory::large_filled(self.len(), || None),
                corpus_records: 0,
                rounds: Vec::new(),
                record_ends: self.record_ends.clone(),
                min_len: self.min_len,
                seen: Windows::new(0),
            },
            last_len: 0,
            is_new: vec![false; self.len()],
        }
    }
}

impl Scan<'_> {
    /// Adds the records of all strings of `piece` to the corpus.
    ///
    /// # Errors
    /// If the memory limit is too low, or the search is cancelled.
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
    /// call. It serves to look up a match's surroundings while its piece is at hand.
    ///
    /// # Errors
    /// As [`Scan::feed`].
    pub fn news(&mut self) -> Result<Vec<(usize, BestMatch)>, Error> {
        self.search()?;
        let mut news = memory::large_vec(self.is_new.iter().filter(|&&is_new| is_new).count());
        let records = self.is_new.iter_mut().zip(&self.result.matches).enumerate();
        news.extend(records.filter_map(|(record, (is_new, &found))| {
            Some((record, std::mem::take(is_new).then_some(found)??))
        }));
        Ok(news)
    }

    /// Ends the corpus.
    ///
    /// # Errors
    /// As [`Scan::feed`].
    pub fn finish(mut self) -> Result<BestMatches, Error> {
        self.search()?;
        Ok(BestMatches { seen: self.results.seen, ..self.result })
    }

    fn add(&mut self, piece: &PackedText, mut goes_on: bool) -> Result<(), Error> {
        let known = self.translation.take().filter(|known| known.is_from(piece.alphabet()));
        let translation =
            known.unwrap_or_else(|| self.queries.coding.translation(piece.alphabet()));
        let mut segments = piece.layout().segments().iter().peekable();
        for record in piece.layout().records() {
            if !std::mem::take(&mut goes_on) {
                (self.result.corpus_records, self.last_len) = (self.result.corpus_records + 1, 0);
            }
            while let Some(&Range { mut start, end }) =
                segments.next_if(|segment| segment.end <= record.end)
            {
                while start < end {
                    if self.batch.room() == 0 {
                        self.search()?;
                    }
                    let offset = self.last_len + (start - record.start) as u64;
                    let place = Place { record: self.result.corpus_records - 1, offset };
                    let range = start..end.min(start + self.batch.room());
                    start += self.batch.push(&translation, piece.letters(), range, place);
                }
            }
            self.last_len += record.len() as u64;
        }
        self.translation = Some(translation);
        Ok(())
    }

    fn search(&mut self) -> Result<(), Error> {
        if self.batch.fresh_letters() == 0 {
            return Ok(());
        }
        let searched = self.batch.with_text(|text| {
            let context = Context::new(text, Scope::across(text.layout()), &self.queries.options)?;
            goal::search(&context, &self.results, &mut self.history)
                .map(|()| context.journal.entries())
        });
        self.result.add_rounds(searched.map_err(Error::of)?);
        for (record, best) in self.results.end_batch() {
            let place = self.batch.place_of(best.place as usize);
            self.is_new[record] = true;
            self.result.matches[record] = Some(BestMatch {
                length: best.len.0.into(),
                start: best.start.into(),
                corpus_record: place.record,
                corpus_start: place.offset,
                strand: best.strand,
            });
        }
        self.batch.keep_tail();
        Ok(())
    }
}
