//! From positions in letters back to lines, columns and bytes of the file as saved.

use std::collections::HashMap;
use std::ops::Range;

use lcs_runtime::workers::Workers;

use super::contents::{Corpus, Extent};
use super::record::Record;
use crate::encoding::Encoding;
use crate::kind::Kind;

/// The letters between two checkpoints. A look-up reads no more.
const STRETCH_LEN: usize = 2048;
const STRETCHES_PER_TASK: usize = 512;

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
    /// The code of the line feed, or one that no letter has.
    feed: u32,
    /// For the files that were asked about: what lies before each of their first stretches.
    checkpoints: HashMap<usize, Vec<Extent>>,
    /// The latest encoding, and the bytes that each code takes in it.
    lens: (Encoding, Vec<u8>),
    /// For fields that are read as bytes: the latest record, an offset in it, and the characters before that.
    counted: [usize; 3],
    /// The latest file and position that were asked about, and what lies before that.
    latest: Option<(usize, usize, Extent)>,
}

impl Corpus {
    /// A helper that finds lines, columns and bytes.
    pub fn places(&self) -> Places<'_> {
        let feed = self
            .as_saved()
            .alphabet()
            .symbols()
            .take(0x80)
            .position(|symbol| symbol == u32::from(b'\n'));
        let feed = feed.map_or(0xFF, |code| code as u32);
        let (checkpoints, lens, counted) = Default::default();
        Places { corpus: self, feed, checkpoints, lens, counted, latest: None }
    }
}

impl Extent {
    fn then(self, later: Self) -> Self {
        let columns = later.columns + if later.lines == 0 { self.columns } else { 0 };
        Self { lines: self.lines + later.lines, columns, bytes: self.bytes + later.bytes }
    }
}

impl Places<'_> {
    /// The place of `range` within `record`; `None` unless the inputs are text, lines, words or code, and
    /// for records that have only a [line](Record::line), such as documents.
    pub fn of(&mut self, record: Record<'_>, range: Range<usize>) -> Option<Place> {
        let (file, Range { start, end }) = (record.file_index(), record.saved_positions(range));
        let (start, end) = (self.before(file, start)?, self.before(file, end)?);
        Some(Place {
            line: start.lines + 1,
            column: start.columns + 1,
            bytes: start.bytes..end.bytes,
        })
    }

    /// The code points that `range` of `record` takes in its [field](Record::in_document), as that is
    /// stored. For tokens, they are the indexes in the list.
    pub fn characters(&mut self, record: Record<'_>, range: Range<usize>) -> Option<Range<u64>> {
        let (corpus, _) = (self.corpus, record.in_document()?);
        if corpus.kind == Kind::Bytes {
            return Some(
                self.characters_in(record, range.start)..self.characters_in(record, range.end),
            );
        }
        let first = corpus.as_saved().layout().records()[record.index].start;
        let Range { start, end } = record.saved_positions(range);
        // The CR of a CRLF belongs to the letter after it, and white space in a sequence does not.
        let reach = usize::from(start < end && corpus.kind.is_sequences());
        let offset = |position: usize, reach| {
            (position - first + self.skipped_in(first..position + reach)) as u64
        };
        Some(offset(start, reach)..offset(end, 0))
    }

    /// Where `record` [starts in its file](Record::start_in_file), also in plain text.
    pub fn start(&mut self, record: Record<'_>) -> u64 {
        let first = self.corpus.as_saved().layout().records()[record.index].start;
        record
            .start_in_file()
            .or_else(|| Some(self.before(record.file_index(), first)?.bytes))
            .unwrap_or(0)
    }

    /// Where `range` of `record` is stored: at bytes of the file in plain text, at [characters](Places::characters) of a
    /// field that is not read as bytes, and else at letters of its whole record.
    pub fn stored(&mut self, record: Record<'_>, range: Range<usize>) -> Range<u64> {
        let letters = (record.offset() + range.start) as u64..(record.offset() + range.end) as u64;
        match record.in_document() {
            _ if !self.corpus.kind.is_text() => None,
            Some(_) => self.characters(record, range),
            None => self.of(record, range).map(|place| place.bytes),
        }
        .unwrap_or(letters)
    }

    fn skipped_in(&self, range: Range<usize>) -> usize {
        let before = |position| self.corpus.skipped.partition_point(|&at| at < position);
        before(range.end) - before(range.start)
    }

    /// The characters that start in the first `len` bytes of `record`. Spans come in order, so it counts
    /// on from the last answer.
    fn characters_in(&mut self, record: Record<'_>, len: usize) -> u64 {
        let [_, from, before] = Some(self.counted)
            .filter(|&[latest, from, _]| latest == record.index && from <= len)
            .unwrap_or_default();
        self.counted = [
            record.index,
            len,
            before + record.bytes(from..len).iter().filter(|&byte| byte & 0xC0 != 0x80).count(),
        ];
        self.counted[2] as u64
    }

    /// All of a `file` of plain text that lies before a saved letter.
    pub(super) fn before(&mut self, file: usize, position: usize) -> Option<Extent> {
        let (corpus, (span, encoding)) = (self.corpus, self.corpus.files[file].saved.clone()?);
        if self.lens.0 != encoding || self.lens.1.is_empty() {
            self.lens = (
                encoding,
                corpus
                    .as_saved()
                    .alphabet()
                    .symbols()
                    .map(|symbol| encoding.saved_len(symbol) as u8)
                    .collect(),
            );
        }
        let mut checkpoints =
            self.checkpoints.remove(&file).unwrap_or_else(|| vec![corpus.files[file].start]);
        let last = (position - span.start) / STRETCH_LEN;
        let start_of = |stretch| span.start + stretch * STRETCH_LEN;
        let missing = Vec::from_iter(checkpoints.len() - 1..last);
        let measure = |tasks: &[usize]| {
            Vec::from_iter(
                tasks.iter().map(|&at| self.measure(start_of(at)..start_of(at + 1), span.end)),
            )
        };
        for extent in
            Workers::Pool.map(missing.chunks(STRETCHES_PER_TASK).collect(), measure).concat()
        {
            checkpoints.push(checkpoints[checkpoints.len() - 1].then(extent));
        }
        let near =
            self.latest.filter(|it| it.0 == file && (start_of(last)..=position).contains(&it.1));
        let (_, from, before) = near.unwrap_or((file, start_of(last), checkpoints[last]));
        let extent = before.then(self.measure(from..position, span.end));
        self.latest = Some((file, position, extent));
        self.checkpoints.insert(file, checkpoints);
        Some(extent)
    }

    /// `range` is a stretch or less, of a file whose letters go on up to `end`.
    fn measure(&self, range: Range<usize>, end: usize) -> Extent {
        let letters = self.corpus.as_saved().letters();
        let bytes = |width: usize| &letters.as_bytes()[width * range.start..width * range.end];
        let mut extent = match letters.width() {
            8 => self.measure_codes(bytes(1)),
            16 => self.measure_codes::<u16>(bytemuck::cast_slice(bytes(2))),
            _ if self.feed == 0xFF => {
                Extent { lines: 0, columns: range.len() as u64, bytes: range.len() as u64 }
            }
            _ => self.measure_codes(&Vec::from_iter(range.clone().map(|at| letters.get(at)))),
        };
        // Words keep their line ends as they were saved, so there a CR without an LF ends a line too.
        if self.corpus.kind.has_words()
            && memchr::memchr(b'\r', bytes(letters.width() as usize / 8)).is_some()
        {
            let is = |at, byte: u8| at < end && letters.get(at) == u32::from(byte);
            for at in range.clone().filter(|&at| is(at, b'\r') && !is(at + 1, b'\n')) {
                (extent.lines, extent.columns) =
                    (extent.lines + 1, extent.columns.min((range.end - at - 1) as u64));
            }
        }
        Extent {
            bytes: extent.bytes + (self.skipped_in(range) * usize::from(self.lens.1[0])) as u64,
            ..extent
        }
    }

    fn measure_codes<T: Copy + Ord + From<u8> + Into<u32>>(&self, codes: &[T]) -> Extent {
        let (feed, lens) = (T::from(self.feed as u8), &self.lens.1);
        let lines = codes.iter().map(|&code| u16::from(code == feed)).sum::<u16>();
        let columns = if lines > 0 {
            codes.iter().rev().take_while(|&&code| code != feed).count()
        } else {
            codes.len()
        };
        let bytes = match codes.iter().copied().fold(T::from(0), T::max) < T::from(0x80) {
            true => codes.len() * usize::from(lens[0]),
            false => codes.iter().map(|&code| usize::from(lens[code.into() as usize])).sum(),
        };
        Extent { lines: lines.into(), columns: columns as u64, bytes: bytes as u64 }
    }
}
