//! Text in batches. Each is made of portions of the sources, and is read as whole files are.
//!
//! A portion that does not end its file ends its batch. That batch then tells the record, the line and
//! the column at which the next portion starts.

use super::collection::Collection;
use crate::corpus::Corpus;
use crate::error::Error;
use crate::formats::documents;
use crate::formats::format::{Consumer, Format};
use crate::formats::job::{BYTES_PER_RANGE, Job};
use crate::json::Wanted;
use crate::source::{Cutter, Ending, Portion, Source};
use crate::start::Start;

pub(super) struct Batches<'f, 'a> {
    pub(super) format: &'f dyn Format,
    /// The weight of a full batch.
    pub(super) most: usize,
    pub(super) cutter: Cutter,
    pub(super) by_lines: bool,
    pub(super) keeps_returns: bool,
    pub(super) piece_len: Option<usize>,
    pub(super) consume: Consumer<'f>,
    /// The portions of the next batch, and their weight.
    pub(super) portions: Vec<Source<'a>>,
    pub(super) weight: usize,
}

impl<'a> Batches<'_, 'a> {
    pub(super) fn add_text(&mut self, source: &Source<'a>) -> Result<(), Error> {
        let mut start = Start { bytes: source.preview.mark_len as u64, ..Start::default() };
        source.for_each_portion(self.cutter, |text, encoding, border| {
            let ending = match border {
                None => Ending::OfFile,
                Some(border) if border.starts_line && self.by_lines => Ending::OfRecord,
                Some(_) => Ending::WithinRecord,
            };
            let portion = Portion { start, ending, documents: None };
            start = self.add(source.portion(text.to_vec(), encoding, portion)?, text.len())?;
            Ok(())
        })
    }

    pub(super) fn add_documents(&mut self, source: &Source<'a>) -> Result<(), Error> {
        let (mut collection, mut start) =
            (Collection::new(source, self.keeps_returns), Start::default());
        let most = self.most;
        let mut hand_on = |collection: &mut Collection<'_, 'a>, ending| {
            let weight = collection.weight();
            start = self.add(collection.take(start, ending)?, weight)?;
            Ok(())
        };
        documents::for_each(source, Wanted::Strings, |document| {
            let len: usize = document.strings.iter().map(|field| field.content.len()).sum();
            if collection.weight() > 0 && collection.weight() + len > most {
                hand_on(&mut collection, Ending::OfRecord)?;
            }
            collection.push(&document);
            Ok(())
        })?;
        hand_on(&mut collection, Ending::OfFile)
    }

    /// Returns where the next portion of the same file starts, if there is one.
    fn add(&mut self, portion: Source<'a>, weight: usize) -> Result<Start, Error> {
        let (weight, ending) = (weight + BYTES_PER_RANGE, portion.ending());
        if self.weight + weight > self.most {
            self.finish()?;
        }
        self.portions.push(portion);
        self.weight += weight;
        if ending == Ending::OfFile {
            return Ok(Start::default());
        }
        let batch = self.read()?;
        let start = next_start(&batch, ending);
        (self.consume)(batch).map(|()| start)
    }

    /// Hands on the portions that wait.
    pub(super) fn finish(&mut self) -> Result<(), Error> {
        if self.portions.is_empty() {
            return Ok(());
        }
        let batch = self.read()?;
        (self.consume)(batch)
    }

    fn read(&mut self) -> Result<Corpus, Error> {
        let limit = self.portions[0].limit;
        let mut job = Job {
            piece_len: self.piece_len,
            ..Job::new(std::mem::take(&mut self.portions), limit)
        };
        self.weight = 0;
        self.format.read(&mut job)
    }
}

/// Where the last file of `batch` goes on.
fn next_start(batch: &Corpus, ending: Ending) -> Start {
    let last = batch.files.len() - 1;
    let (start, end) = (batch.files[last].start, batch.byte_maps[last].letters.end);
    let place = batch.places().in_file(last, end..end);
    let (records, letters) = match batch.records(last).last() {
        Some(open) if ending == Ending::WithinRecord => (open.number(), open.offset() + open.len()),
        Some(ended) => (ended.number() + 1, 0),
        None => (start.records, 0),
    };
    Start {
        records,
        letters,
        lines: place.line - 1,
        columns: place.column - 1,
        bytes: place.bytes.end,
    }
}
