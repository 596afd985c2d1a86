//! Packing a stream of bytes block by block, so that the unpacked input is never held whole.

use std::ops::Range;

use crate::byte_table::LOWER;
use crate::{Alphabet, ByteClass, ByteTable, Isa, Layout, Letters, PackedText, kernels};

/// Input is translated in blocks that stay in the first-level cache until they are packed.
const BLOCK: usize = 8 << 10;
/// Fewer bytes than this are not worth joining their lines.
const SHORT: usize = kernels::STEP_REACH + kernels::STEP;
/// Nor are the first letters of a record: a read would end before it paid.
const SHORT_RECORD: usize = 256;

/// Builds a [`PackedText`] from left to right.
///
/// ```
/// use packed_text::{Alphabet, ByteTable, TextBuilder};
///
/// let mut builder = TextBuilder::new(Alphabet::dna());
/// builder.push_bytes(&ByteTable::dna(), b"GATN\nnaca");
/// assert_eq!(builder.finish().layout().segments(), [0..3, 5..8]);
/// ```
#[derive(Clone, Debug)]
pub struct TextBuilder {
    alphabet: Alphabet,
    letters: Letters,
    record_ends: Vec<usize>,
    string_ends: Vec<usize>,
    holes: Vec<Range<usize>>,
    lower_case: Vec<Range<usize>>,
    spelled_holes: Vec<(Range<usize>, u8)>,
    codes: Vec<u8>,
    /// How many letters of even lines to make room for. It is short after a hole, so that dense holes waste little.
    reach: usize,
}

impl TextBuilder {
    /// An empty text over `alphabet`.
    pub fn new(alphabet: Alphabet) -> Self {
        Self {
            letters: Letters::new(alphabet.width()),
            alphabet,
            record_ends: Vec::new(),
            string_ends: Vec::new(),
            holes: Vec::new(),
            lower_case: Vec::new(),
            spelled_holes: Vec::new(),
            codes: Vec::new(),
            reach: SHORT,
        }
    }

    /// Packs with `isa` in place of the best instruction set.
    #[must_use]
    pub fn with_isa(self, isa: Isa) -> Self {
        Self { letters: self.letters.with_isa(isa), ..self }
    }

    /// The number of letters so far.
    pub fn len(&self) -> usize {
        self.letters.len()
    }

    /// Whether there are no letters yet.
    pub fn is_empty(&self) -> bool {
        self.letters.is_empty()
    }

    /// The number of ended records and of stretches of holes or lower case so far. Each takes memory of its own.
    #[doc(hidden)]
    pub fn range_count(&self) -> usize {
        self.record_ends.len() + self.holes.len() + self.lower_case.len() + self.spelled_holes.len()
    }

    /// Makes room for `additional` more letters.
    pub fn reserve(&mut self, additional: usize) {
        self.letters.reserve(additional);
    }

    /// Appends `bytes` as `table` reads them, up to the first [`ByteClass::Stop`].
    /// Returns how many bytes it took.
    pub fn push_bytes(&mut self, table: &ByteTable, bytes: &[u8]) -> usize {
        let room = bytes.len().min(BLOCK) + kernels::TRANSLATE_SLACK;
        if self.codes.len() < room {
            self.codes.resize(room, 0);
        }
        let mut taken = 0;
        while let Some(&next) = bytes.get(taken) {
            let rest = &bytes[taken..];
            taken += match (table.class(next), table.is_dna) {
                (ByteClass::Stop, _) => break,
                (ByteClass::Hole, _) => self.push_leading_holes(table, rest),
                (_, true) if self.open_letters() < SHORT_RECORD => {
                    self.push_block(table, &rest[..rest.len().min(2 * SHORT_RECORD)])
                }
                (_, true) if rest.len() >= SHORT && self.letters.width() == 2 => {
                    self.push_lines(table, rest)
                }
                _ => self.push_block(table, &rest[..rest.len().min(BLOCK)]),
            };
        }
        taken
    }

    /// The letters of the current record.
    fn open_letters(&self) -> usize {
        self.len() - self.record_ends.last().unwrap_or(&0)
    }

    /// Takes some of `bytes`, which start with no hole or stop. It is fastest if they are even lines.
    fn push_lines(&mut self, table: &ByteTable, bytes: &[u8]) -> usize {
        // The kernels write whole bytes, which eight letters fill.
        if !self.len().is_multiple_of(8) {
            return self.push_block(table, &bytes[..8 - self.len() % 8]);
        }
        let most = bytes.len().min(self.reach) / kernels::STEP;
        let lines = kernels::Lines::of(bytes);
        let steps = match lines {
            Some(lines) if lines.gap() == 1 => {
                self.letters.extend_from_bases(lines.steps::<1>(bytes), most)
            }
            Some(lines) => self.letters.extend_from_bases(lines.steps::<2>(bytes), most),
            None => self.letters.extend_from_bases(bytes.as_chunks().0.iter().copied(), most),
        };
        let letters = kernels::STEP * steps;
        let taken = lines.map_or(letters, |lines| lines.bytes_of(letters));
        if steps == most || steps > 0 && bytes.len() - taken < SHORT {
            self.reach = BLOCK.min(4 * self.reach);
            return taken;
        }
        // A hole, a stop or an uneven line is near, and the general kernel goes on from there.
        self.reach = SHORT;
        taken + self.push_block(table, &bytes[taken..bytes.len().min(taken + 2 * SHORT)])
    }

    /// Takes `block` up to its first hole or stop.
    fn push_block(&mut self, table: &ByteTable, block: &[u8]) -> usize {
        let done = kernels::translate(self.letters.isa(), table, block, &mut self.codes);
        if table.notes_lower_case {
            self.note_lower_case(done.written);
        }
        self.letters.extend_from_codes(&self.codes[..done.written]);
        done.read
    }

    /// For the first `count` codes, which are about to be packed.
    fn note_lower_case(&mut self, count: usize) {
        assert!(self.letters.width() <= LOWER.ilog2(), "the alphabet has at most 64 symbols");
        let (mut at, first) = (0, self.letters.len());
        while at < count {
            let (start, case) = (at, self.codes[at] & LOWER);
            // A test of many codes at once vectorises.
            let has_same = |codes: &&[u8; 32]| {
                codes.iter().fold(0, |any, code| any | code ^ case) & LOWER == 0
            };
            at += 32 * self.codes[at..count].as_chunks().0.iter().take_while(has_same).count();
            at += self.codes[at..count].iter().take_while(|&code| code & LOWER == case).count();
            if case != 0 {
                extend_or_push(&mut self.lower_case, first + start..first + at);
            }
        }
    }

    fn push_leading_holes(&mut self, table: &ByteTable, bytes: &[u8]) -> usize {
        let (mut taken, mut holes) = (0, 0);
        for run in bytes[..bytes.len().min(BLOCK)].chunk_by(u8::eq) {
            match table.class(run[0]) {
                ByteClass::Skip => {}
                ByteClass::Hole => {
                    if table.notes_holes {
                        let start = self.len() + holes;
                        self.spell_hole(start..start + run.len(), run[0].to_ascii_uppercase());
                    }
                    holes += run.len();
                }
                _ => break,
            }
            taken += run.len();
        }
        self.push_holes(holes);
        taken
    }

    fn spell_hole(&mut self, hole: Range<usize>, byte: u8) {
        match self.spelled_holes.last_mut() {
            Some((last, same)) if (last.end, *same) == (hole.start, byte) => last.end = hole.end,
            _ => self.spelled_holes.push((hole, byte)),
        }
    }

    /// Appends one letter.
    #[inline]
    pub fn push_code(&mut self, code: u32) {
        self.letters.push(code);
    }

    /// Appends a letter for each of `codes`.
    pub fn push_codes(&mut self, codes: &[u8]) {
        self.letters.extend_from_codes(codes);
    }

    /// Appends `count` letters that match nothing. They are stored as code 0.
    pub fn push_holes(&mut self, count: usize) {
        static ZEROS: [u8; BLOCK] = [0; BLOCK];
        let hole = self.len()..self.len() + count;
        while self.len() < hole.end {
            self.letters.extend_from_codes(&ZEROS[..BLOCK.min(hole.end - self.len())]);
        }
        extend_or_push(&mut self.holes, hole);
    }

    /// Drops the letters with this code from the end of the current record.
    pub fn trim_end(&mut self, code: u32) {
        let floor = self
            .record_ends
            .last()
            .max(self.holes.last().map(|hole| &hole.end))
            .map_or(0, |&end| end);
        let trimmed =
            (floor..self.len()).rev().take_while(|&at| self.letters.get(at) == code).count();
        let len = self.len() - trimmed;
        self.letters.truncate(len);
        while self.lower_case.pop_if(|last| last.start >= len).is_some() {}
        self.lower_case.last_mut().into_iter().for_each(|last| last.end = last.end.min(len));
    }

    /// Ends the current record, even an empty one.
    pub fn end_record(&mut self) {
        self.record_ends.push(self.len());
    }

    /// Ends the current string, and its last record if that has letters and is still open.
    pub fn end_string(&mut self) {
        if self.open_letters() > 0 {
            self.end_record();
        }
        self.string_ends.push(self.record_ends.len());
    }

    /// Goes on with everything that was pushed to `next`, as if it had been pushed here.
    /// This joins the pieces of a text that several threads packed.
    ///
    /// # Panics
    /// If the widths differ.
    pub fn append(&mut self, next: Self) {
        let (offset, records) = (self.len(), self.record_ends.len());
        if offset == 0 && self.letters.capacity() < next.len() {
            assert_eq!(self.letters.width(), next.letters.width());
            self.letters = next.letters;
        } else {
            self.letters.extend_from(&next.letters, 0..next.len());
        }
        self.record_ends.extend(next.record_ends.iter().map(|end| offset + end));
        self.string_ends.extend(next.string_ends.iter().map(|end| records + end));
        let moved =
            |(hole, byte): &(Range<usize>, u8)| (offset + hole.start..offset + hole.end, *byte);
        self.spelled_holes.extend(next.spelled_holes.iter().map(moved));
        for (ours, theirs) in
            [(&mut self.holes, &next.holes), (&mut self.lower_case, &next.lower_case)]
        {
            theirs
                .iter()
                .for_each(|range| extend_or_push(ours, offset + range.start..offset + range.end));
        }
    }

    /// The finished text. A string that is still open is ended.
    pub fn finish(mut self) -> PackedText {
        let ended = self.string_ends.last().copied().unwrap_or(0);
        if self.open_letters() > 0 || ended < self.record_ends.len() {
            self.end_string();
        }
        let starts = std::iter::once(&0).chain(&self.record_ends);
        let records = starts.zip(&self.record_ends).map(|(&start, &end)| start..end).collect();
        let layout = Layout::new(records, &self.string_ends, self.holes);
        let mut text = PackedText::new(self.alphabet, self.letters, layout);
        (text.lower_case, text.spelled_holes) = (self.lower_case, self.spelled_holes);
        text
    }
}

fn extend_or_push(ranges: &mut Vec<Range<usize>>, range: Range<usize>) {
    match ranges.last_mut() {
        Some(last) if last.end == range.start => last.end = range.end,
        _ if range.is_empty() => {}
        _ => ranges.push(range),
    }
}
