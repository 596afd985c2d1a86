//! From positions in letters back to lines, columns and bytes of the file as saved.

use std::ops::Range;

use lcs_runtime::workers::Workers;

use crate::byte_map::ByteMap;
use crate::corpus::Corpus;
use crate::feeds::{Feeds, STRETCH_LEN};
use crate::kind::Kind;
use crate::lines;
use crate::record::Record;

/// A megabyte of letters is worth a task.
const STRETCHES_PER_TASK: usize = 256;

/// Where a stretch of text stands in its file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The line of its first letter, from 1.
    pub line: u64,
    /// The column of its first letter, in characters from 1.
    pub column: u64,
    /// Its bytes, after unpacking if the file is compressed.
    pub bytes: Range<u64>,
}

/// Finds [`Place`]s. It reads a file's letters once, and only as far as it is asked about.
#[derive(Debug)]
pub struct Places<'a> {
    corpus: &'a Corpus,
    /// The code of the line feed.
    feed: Option<u32>,
    /// For each file, the starts of its first stretches.
    checkpoints: Vec<Vec<Cursor>>,
    /// For fields that are read as bytes: the latest record, an offset in it, and the characters before that.
    counted: [usize; 3],
}

#[derive(Clone, Copy, Debug)]
struct Cursor {
    position: usize,
    line: usize,
    line_start: usize,
    /// The first entry of the map that is not wholly before the position; its first letter and byte.
    entry: usize,
    entry_position: usize,
    entry_byte: usize,
}

impl Corpus {
    /// A helper that finds lines, columns and bytes.
    pub fn places(&self) -> Places<'_> {
        Places::new(self)
    }
}

impl<'a> Places<'a> {
    fn new(corpus: &'a Corpus) -> Self {
        let start = |map: &ByteMap| {
            let position = map.letters.start;
            vec![Cursor {
                position,
                line: 1,
                line_start: position,
                entry: 0,
                entry_position: position,
                entry_byte: map.mark_len,
            }]
        };
        let feed =
            corpus.as_saved().alphabet().symbols().position(|symbol| symbol == u32::from(b'\n'));
        let feed = feed.map(|code| code as u32);
        Self {
            corpus,
            feed,
            checkpoints: corpus.byte_maps.iter().map(start).collect(),
            counted: [0; 3],
        }
    }

    /// The place of `range` within `record`; `None` unless the inputs are text, lines or words, and
    /// for records that have only a [line](Record::line), such as those of JSON.
    pub fn of(&mut self, record: Record<'_>, range: Range<usize>) -> Option<Place> {
        let (file, positions) = (record.file_index(), record.saved_positions(range));
        let has_map = file < self.corpus.byte_maps.len() && record.line().is_none();
        has_map.then(|| self.in_file(file, positions))
    }

    /// The code points that `range` of `record` takes in its [field](Record::in_document), as that is
    /// stored. For tokens, they are the indexes in the list.
    pub fn characters(&mut self, record: Record<'_>, range: Range<usize>) -> Option<Range<u64>> {
        let (file, kind) = (&self.corpus.files[record.file_index()], self.corpus.kind);
        let (fields, index) = (file.fields.as_ref()?, record.index() - file.first_record);
        if kind == Kind::Bytes {
            return Some(
                self.characters_in(record, range.start)..self.characters_in(record, range.end),
            );
        }
        let first = self.corpus.as_saved().layout().records()[record.index()].start;
        let Range { start, end } = record.saved_positions(range);
        let skipped_before = |letters| fields.skipped.partition_point(|at| *at < [index, letters]);
        let offset =
            |letters, reach| (letters + skipped_before(letters + reach) - skipped_before(0)) as u64;
        // The LF of a CRLF belongs to the letter before it, and white space in a sequence does not.
        let reach = usize::from(start == end || !kind.is_sequences());
        Some(offset(start - first, 1)..offset(end - first, reach))
    }

    /// The characters that start in the first `len` bytes of `record`. Spans come in order, so it counts
    /// on from the last answer.
    fn characters_in(&mut self, record: Record<'_>, len: usize) -> u64 {
        let [_, from, before] = Some(self.counted)
            .filter(|&[latest, from, _]| latest == record.index() && from <= len)
            .unwrap_or_default();
        let count = before + lines::count_characters(&record.bytes(from..len));
        self.counted = [record.index(), len, count];
        count as u64
    }

    pub(crate) fn in_file(&mut self, file: usize, positions: Range<usize>) -> Place {
        let (map, earlier) = (&self.corpus.byte_maps[file], self.corpus.files[file].start);
        let [start, end] =
            [positions.start, positions.end].map(|position| self.cursor(file, position));
        let byte = |at: Cursor| {
            earlier.bytes
                + (at.entry_byte + (at.position - at.entry_position) * map.unit_len) as u64
        };
        let indent = if start.line == 1 { earlier.columns } else { 0 };
        Place {
            line: earlier.lines + start.line as u64,
            column: indent + (start.position - start.line_start + 1) as u64,
            bytes: byte(start)..byte(end),
        }
    }

    fn cursor(&mut self, file: usize, position: usize) -> Cursor {
        let (map, checkpoints) = (&self.corpus.byte_maps[file], &mut self.checkpoints[file]);
        let feeds_in = |range| {
            let feeds = Feeds::within(self.corpus.as_saved().letters(), self.feed, &range);
            match self.corpus.kind {
                Kind::Words => feeds.with_returns(self.corpus.as_saved(), range, map.letters.end),
                _ => feeds,
            }
        };
        let feeds_of = |stretch: usize| {
            map.feeds.get(stretch).copied().unwrap_or_else(|| {
                let end = map.letters.start + (stretch + 1) * STRETCH_LEN;
                // The processor does not read ahead from one page to the next.
                self.corpus.as_saved().letters().prefetch_all(end, STRETCH_LEN);
                feeds_in(end - STRETCH_LEN..end)
            })
        };
        let index = (position - map.letters.start) / STRETCH_LEN;
        if let [.., mut cursor] = checkpoints[..]
            && checkpoints.len() <= index
        {
            // Finding the line feeds is nearly all of the work, and needs no order.
            let stretches = Vec::from_iter(checkpoints.len() - 1..index);
            let feeds = Workers::for_letters(position - cursor.position)
                .map(stretches.chunks(STRETCHES_PER_TASK).collect(), |stretches| {
                    Vec::from_iter(stretches.iter().copied().map(feeds_of))
                });
            checkpoints.extend(feeds.into_iter().flatten().map(|feeds| {
                cursor = cursor.advanced(map, cursor.position + STRETCH_LEN, feeds);
                cursor
            }));
        }
        let checkpoint = checkpoints[index];
        checkpoint.advanced(map, position, feeds_in(checkpoint.position..position))
    }
}

impl Cursor {
    /// Moves on to `position`, past these `feeds`.
    fn advanced(mut self, map: &ByteMap, position: usize, feeds: Feeds) -> Self {
        if feeds.count > 0 {
            self.line += usize::from(feeds.count);
            self.line_start = self.position + usize::from(feeds.ended_len);
        }
        self.position = position;
        while let Some((letters, bytes)) = map.covered_by(self.entry)
            && self.entry_position + letters <= position
        {
            self.entry += 1;
            self.entry_position += letters;
            self.entry_byte += bytes;
        }
        self
    }
}
