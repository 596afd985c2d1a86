//! What a search leaves for the copy: where each record starts in its file, and its marks.

use std::io;
use std::ops::Range;

use integer_encoding::{VarInt, VarIntWriter};
use itertools::Itertools;
use lcs_core::packed_text::hash::combine;
use lcs_io::{Corpus, Record};

use crate::runs::Merge;
use crate::sorter::{Sorted, Sorter};

/// So many records make one item.
const RECORDS_PER_ITEM: usize = 1000;

/// The records of a corpus and their marked letters. Any thread may add to it, in any order.
#[derive(Debug)]
pub struct Ledger {
    records: Sorter,
    marks: Sorter,
}

/// The same, once it is complete.
pub(crate) struct Closed {
    records: Sorted,
    marks: Sorted,
}

/// One record as the user knows it: of a document, all its strings.
#[derive(Debug, Default)]
pub(crate) struct Entry {
    pub(crate) number: u64,
    /// See [`Places::start`](lcs_io::Places::start).
    pub(crate) start: u64,
    pub(crate) letters: u64,
    /// A hash of the name that it shares with its mate.
    pub(crate) pair: u64,
    pub(crate) marks: Vec<Mark>,
    /// The letters in those.
    pub(crate) marked: u64,
}

/// Marked letters that touch no others.
#[derive(Debug)]
pub(crate) struct Mark {
    /// Its string's number in the document, and the path of that.
    pub(crate) string: usize,
    pub(crate) path: String,
    pub(crate) letters: Range<u64>,
    /// See [`Places::stored`](lcs_io::Places::stored).
    pub(crate) stored: Range<u64>,
}

impl Ledger {
    /// It takes about `room` bytes for each thread.
    pub(crate) fn new(room: usize) -> Self {
        Self { records: Sorter::new(room / 2), marks: Sorter::new(room / 2) }
    }

    /// Adds the records of a corpus, or of one of its batches. Each must be added once.
    ///
    /// # Errors
    /// If a temporary file cannot be written.
    pub fn add_records(&self, batch: &Corpus) -> io::Result<()> {
        let strings = 0..batch.text().layout().string_count();
        let records =
            strings.flat_map(|string| batch.records(string)).filter(|it| !it.is_placeholder());
        let (mut places, mut bytes) = (batch.places(), Vec::new());
        self.records.add(|add| {
            for (file, records) in &records.chunk_by(|record| record.file_number()) {
                for records in &records.chunks(RECORDS_PER_ITEM) {
                    let mut key = None;
                    for record in records {
                        key.get_or_insert(
                            [file, record.number(), before(record)].map(|it| it as u64),
                        );
                        let numbers = [
                            record.number() as u64,
                            places.start(record),
                            record.len() as u64,
                            pair(record),
                        ];
                        numbers
                            .into_iter()
                            .try_for_each(|number| bytes.write_varint(number).map(drop))?;
                    }
                    add((key.unwrap_or_default(), &bytes))?;
                    bytes.clear();
                }
            }
            Ok(())
        })
    }

    /// Marks letters of records of `batch`. Marks may overlap.
    ///
    /// # Errors
    /// If a temporary file cannot be written.
    pub fn add_marks<'a>(
        &self,
        batch: &'a Corpus,
        marks: impl IntoIterator<Item = (Record<'a>, Range<usize>)>,
    ) -> io::Result<()> {
        let (mut places, mut bytes) = (batch.places(), Vec::new());
        self.marks.add(|add| {
            marks.into_iter().try_for_each(|(record, range)| {
                let (document, stored) =
                    (record.in_document(), places.stored(record, range.clone()));
                let key = [record.file_number(), record.number(), before(record) + range.start];
                bytes.clear();
                for number in [
                    document.map_or(0, |it| it.number) as u64,
                    range.len() as u64,
                    stored.start,
                    stored.end,
                ] {
                    bytes.write_varint(number)?;
                }
                bytes.extend(document.and_then(|it| it.field).unwrap_or_default().bytes());
                add((key.map(|it| it as u64), &bytes))
            })
        })
    }

    pub(crate) fn close(self) -> io::Result<Closed> {
        Ok(Closed { records: self.records.finish()?, marks: self.marks.finish()? })
    }
}

/// The letters of the same entry that come before it.
fn before(record: Record<'_>) -> usize {
    record.offset() + record.in_document().map_or(0, |document| document.letters_before)
}

fn pair(record: Record<'_>) -> u64 {
    let name = match record.name().unwrap_or_default().as_bytes() {
        [name @ .., b'/' | b'.' | b'_', b'1' | b'2'] | name => name,
    };
    name.iter().fold(0, |hash, &byte| combine(hash, byte.into())) >> 50
}

fn take_numbers(rest: &mut &[u8]) -> Option<[u64; 4]> {
    let mut take =
        || u64::decode_var(rest).and_then(|(number, len)| rest.split_off(..len).map(|_| number));
    Some([take()?, take()?, take()?, take()?])
}

impl Closed {
    /// Those of the file with this number, in order.
    pub(crate) fn entries(&self, file: usize) -> io::Result<Entries<'_>> {
        let file = file as u64..=file as u64;
        Ok(Entries {
            records: self.records.read(file.clone())?,
            marks: self.marks.read(file)?,
            read: 0,
        })
    }
}

pub(crate) struct Entries<'a> {
    records: Merge<'a>,
    /// The bytes that have been read of their current item.
    read: usize,
    marks: Merge<'a>,
}

impl Entries<'_> {
    pub(crate) fn next(&mut self) -> io::Result<Option<Entry>> {
        let mut entry = None::<Entry>;
        while let Some((_, bytes)) = self.records.peek() {
            let mut rest = &bytes[self.read..];
            let Some([number, start, letters, pair]) = take_numbers(&mut rest) else {
                self.read = 0;
                self.records.advance()?;
                continue;
            };
            let entry = entry.get_or_insert(Entry { number, start, pair, ..Entry::default() });
            if entry.number != number {
                break;
            }
            (entry.letters, self.read) = (entry.letters + letters, bytes.len() - rest.len());
        }
        let Some(mut entry) = entry else { return Ok(None) };
        while let Some(([_, number, start], mut rest)) = self.marks.peek()
            && number == entry.number
            && let Some([string, len, first, end]) = take_numbers(&mut rest)
        {
            match entry.marks.last_mut() {
                Some(last) if last.string == string as usize && start <= last.letters.end => {
                    last.letters.end = last.letters.end.max(start + len);
                    last.stored.end = last.stored.end.max(end);
                }
                _ => entry.marks.push(Mark {
                    string: string as usize,
                    path: String::from_utf8_lossy(rest).into_owned(),
                    letters: start..start + len,
                    stored: first..end,
                }),
            }
            self.marks.advance()?;
        }
        entry.marked = entry.marks.iter().map(|mark| mark.letters.end - mark.letters.start).sum();
        Ok(Some(entry))
    }
}
