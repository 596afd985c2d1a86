//! Text in batches. Each is made of portions of the sources, and is read as whole files are.
//!
//! A portion that does not end its file ends its batch. That batch then tells the record, the line and
//! the column at which the next portion starts.

use super::collection::{self, Collection};
use crate::corpus::Corpus;
use crate::encoding::Encoding;
use crate::error::Error;
use crate::formats::format::{Consumer, Format};
use crate::formats::job::{BYTES_PER_RANGE, Job};
use crate::source::{Cutter, Ending, Portion, Source};
use crate::start::Start;

pub(super) struct Batches<'f, 'a> {
    pub(super) format: &'f dyn Format,
    /// The weight of a full batch.
    pub(super) most: usize,
    pub(super) cutter: Cutter,
    pub(super) keeps_records: bool,
    pub(super) by_lines: bool,
    pub(super) keeps_returns: bool,
    pub(super) piece_len: Option<usize>,
    pub(super) consume: Consumer<'f>,
    /// The portions of the next batch, their weight, and what is to be said with it.
    pub(super) portions: Vec<Source<'a>>,
    pub(super) weight: usize,
    pub(super) notes: Vec<String>,
}

impl<'a> Batches<'_, 'a> {
    /// Adds all of `source`. `note` may have something to say about the encoding that it turns out to have.
    pub(super) fn add_text(
        &mut self,
        source: &Source<'a>,
        note: impl Fn(Encoding) -> Option<String>,
    ) -> Result<(), Error> {
        let mut start = Start { bytes: source.glance.mark_len as u64, ..Start::default() };
        source.for_each_portion(self.cutter, |text, encoding, border| {
            let ending = match border {
                None => Ending::OfFile,
                Some(border) if border.starts_line && self.by_lines => Ending::OfRecord,
                Some(_) => Ending::WithinRecord,
            };
            if ending == Ending::OfFile {
                self.notes.extend(note(encoding));
            }
            let portion = Portion { start, ending, documents: None };
            start = self.add(source.portion(text.to_vec(), encoding, portion)?, text.len())?;
            Ok(())
        })
    }

    pub(super) fn add_documents(&mut self, source: &Source<'a>) -> Result<(), Error> {
        let (most, keeps_returns) = (self.most, self.keeps_returns || source.is_verbatim);
        let cutter = if self.keeps_records { Cutter::anywhere(usize::MAX) } else { self.cutter };
        let (mut collection, mut start) = (Collection::default(), Start::default());
        let mut hand_on = |collection: &mut Collection, ending| {
            let weight = collection.weight();
            start = self.add(collection.take(source, start, ending)?, weight)?;
            Ok(())
        };
        collection::for_each_text(source, keeps_returns, |document| {
            if collection.weight() > 0 && collection.weight() + document.text.len() > most {
                hand_on(&mut collection, Ending::OfRecord)?;
            }
            let rest = cutter.cut(&document.text, Encoding::Utf8, |part, _| {
                collection.push(part, document.label());
                hand_on(&mut collection, Ending::WithinRecord)
            })?;
            collection.push(rest, document.label());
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
        let mut batch = self.format.read(&mut job)?;
        batch.notes.append(&mut self.notes);
        Ok(batch)
    }
}

/// Where the last file of `batch` goes on.
fn next_start(batch: &Corpus, ending: Ending) -> Start {
    let last = batch.files.len() - 1;
    let (start, end) = (batch.files[last].start, batch.byte_maps[last].letters.end);
    let place = batch.places().in_file(last, end..end);
    let ended = start.records + batch.records(last).len();
    let (records, letters) = match batch.records(last).last() {
        Some(open) if ending == Ending::WithinRecord => (ended - 1, open.offset() + open.len()),
        _ => (ended, 0),
    };
    Start {
        records,
        letters,
        lines: place.line - 1,
        columns: place.column - 1,
        bytes: place.bytes.end,
    }
}
