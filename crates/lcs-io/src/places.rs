//! From positions in letters back to lines, columns and bytes of the file as saved.

use std::ops::Range;

use packed_text::counts::Counted;
use packed_text::workers::Workers;
use packed_text::{Letters, PackedText};

use crate::byte_map::ByteMap;
use crate::corpus::Corpus;
use crate::kind::Kind;
use crate::record::Record;

/// A look-up reads at most this many letters beyond a checkpoint.
const CHECKPOINT_SPACING: usize = 4096;
/// A megabyte of letters is worth a task.
const CHECKPOINTS_PER_TASK: usize = 256;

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
        let index = (position - map.letters.start) / CHECKPOINT_SPACING;
        if let [.., last] = checkpoints[..]
            && checkpoints.len() <= index
        {
            // Finding the line feeds is nearly all of the work, and needs no order.
            let ends = (checkpoints.len()..=index)
                .map(|next| map.letters.start + next * CHECKPOINT_SPACING);
            let ends = Vec::from_iter(ends);
            let feeds = Workers::for_letters(position - last.position).map(
                ends.chunks(CHECKPOINTS_PER_TASK).collect(),
                |ends| {
                    Vec::from_iter(ends.iter().map(|&end| {
                        // The processor does not read ahead from one page to the next.
                        self.corpus.as_saved().letters().prefetch_all(end, CHECKPOINT_SPACING);
                        feeds_in(end - CHECKPOINT_SPACING..end)
                    }))
                },
            );
            let mut cursor = last;
            checkpoints.extend(feeds.into_iter().flatten().map(|feeds| {
                cursor = cursor.advanced(map, feeds);
                cursor
            }));
        }
        let checkpoint = checkpoints[index];
        checkpoint.advanced(map, feeds_in(checkpoint.position..position))
    }
}

/// The line feeds in a stretch of letters that stops at `end`.
#[derive(Clone, Copy)]
struct Feeds {
    count: usize,
    last: Option<usize>,
    end: usize,
}

impl Feeds {
    /// `feed` is the code of the line feed, if the alphabet has one.
    fn within(letters: &Letters, feed: Option<u32>, range: &Range<usize>) -> Self {
        let (count, last) = match feed {
            None => (0, None),
            Some(feed) if letters.width() == 8 => {
                let bytes = &letters.as_bytes()[range.clone()];
                // The count goes first, since memory is quicker to read from front to back.
                let count = memchr::memchr_iter(feed as u8, bytes).count();
                (count, memchr::memrchr(feed as u8, bytes).map(|at| range.start + at))
            }
            Some(feed) => match count_of(letters, feed, range) {
                0 => (0, None),
                count => (count, range.clone().rfind(|&at| letters.get(at) == feed)),
            },
        };
        Self { count, last, end: range.end }
    }

    /// Words keep their line ends as they were saved, so there a CR without an LF ends a line too.
    fn with_returns(mut self, text: &PackedText, range: Range<usize>, file_end: usize) -> Self {
        let is = |at, byte: u8| at < file_end && text.letters().get(at) == u32::from(byte);
        let has_none = text.letters().width() == 8
            && memchr::memchr(b'\r', &text.letters().as_bytes()[range.clone()]).is_none();
        if !has_none {
            for at in range.filter(|&at| is(at, b'\r') && !is(at + 1, b'\n')) {
                (self.count, self.last) = (self.count + 1, self.last.max(Some(at)));
            }
        }
        self
    }
}

/// How often `code` stands in `range`. Letter by letter, this would take longer than most searches.
fn count_of(letters: &Letters, code: u32, range: &Range<usize>) -> usize {
    let (per_word, width) = (letters.per_word(), letters.width() as usize);
    let (counted, to_top) = (Counted::first(per_word, width), 64 - per_word * width);
    let repeated = (0..per_word).fold(0, |word, _| word << width | u64::from(code)) << to_top;
    let in_word =
        |at| per_word - counted.differing(letters.word_at(at) << to_top, repeated) as usize;
    let tail = range.end - range.len() % per_word;
    let words = (range.start..tail).step_by(per_word);
    letters.isa().vectorize(
        #[inline(always)]
        || words.map(in_word).sum::<usize>(),
    ) + (tail..range.end).filter(|&at| letters.get(at) == code).count()
}

impl Cursor {
    fn advanced(mut self, map: &ByteMap, Feeds { count, last, end: position }: Feeds) -> Self {
        self.line += count;
        self.line_start = last.map_or(self.line_start, |at| at + 1);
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn feeds_are_found_at_every_width_and_around_word_borders() {
        for width in 1..=32 {
            // The other letters differ from the feed in its lowest bit or in its highest.
            let feed = 0xA5A5_A5A5 >> (32 - width);
            let flips = testkit::random_string(width.into(), &[0, 1, 1, 2, 2], 200);
            let codes = flips.iter().map(|&flip| feed ^ [0, 1, 1 << (width - 1)][flip as usize]);
            let letters = Letters::from_codes(width, codes);
            for range in [0, 1, 63].into_iter().flat_map(|at| (at..=200).map(move |end| at..end)) {
                let feeds = Feeds::within(&letters, Some(feed), &range);
                let expected = Vec::from_iter(range.filter(|&at| flips[at] == 0));
                assert_eq!((feeds.count, feeds.last), (expected.len(), expected.last().copied()));
            }
        }
    }
}
