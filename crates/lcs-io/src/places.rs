//! From positions in letters back to lines, columns and bytes of the file as saved.

use std::ops::Range;

use packed_text::workers::Workers;

use crate::byte_map::ByteMap;
use crate::corpus::Corpus;
use crate::feeds::{Feeds, STRETCH_LEN};
use crate::kind::Kind;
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
        Self { corpus, feed, checkpoints: corpus.byte_maps.iter().map(start).collect() }
    }

    /// The place of `range` within `record`; `None` unless the inputs are text, lines or words, and
    /// for records that have only a [line](Record::line), such as those of JSON Lines.
    pub fn of(&mut self, record: Record<'_>, range: Range<usize>) -> Option<Place> {
        let (file, positions) = (record.file_index(), record.saved_positions(range));
        let has_map = file < self.corpus.byte_maps.len() && record.line().is_none();
        has_map.then(|| self.in_file(file, positions))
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
