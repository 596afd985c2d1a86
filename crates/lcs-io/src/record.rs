//! The way back from positions to what the user knows: files, names and passages.

use std::ops::Range;

use crate::corpus::{Corpus, File};
use crate::kind::Kind;

impl Corpus {
    /// The records of a string. Even an empty file has one.
    pub fn records(&self, string: usize) -> impl ExactSizeIterator<Item = Record<'_>> {
        self.text.layout().records_of(string).map(|index| Record { corpus: self, index })
    }

    /// A record, by its number within its string.
    ///
    /// # Panics
    /// If there is no such record.
    pub fn record(&self, string: usize, record: usize) -> Record<'_> {
        Record {
            corpus: self,
            index: self.text.layout().records_of(string).nth(record).expect("the record exists"),
        }
    }
}

/// One record of a [`Corpus`]. Ranges count its letters from 0, and must lie within it.
#[derive(Clone, Copy, Debug)]
pub struct Record<'a> {
    corpus: &'a Corpus,
    index: usize,
}

impl<'a> Record<'a> {
    /// The number of the input that it comes from.
    pub fn input(self) -> usize {
        self.home().input
    }

    /// The name of its file; `None` for a literal.
    pub fn file(self) -> Option<&'a str> {
        self.home().name.as_deref()
    }

    /// The first word of its header, its accession or its `id`; `None` if it has none.
    pub fn name(self) -> Option<&'a str> {
        let file = self.home();
        let name = file.record_names.get(self.index - file.first_record)?;
        // A header may be empty, but a line of JSON with no `id` has no name.
        (!name.is_empty() || file.record_lines.is_empty()).then_some(name)
    }

    /// Its line, from 1, if it is one of JSON Lines, of bare sequences or of
    /// [given strings](crate::Input::strings). For text, [`Corpus::places`] tells more.
    pub fn line(self) -> Option<u64> {
        let file = self.home();
        file.record_lines.get(self.index - file.first_record).map(|&line| line as u64)
    }

    /// Its number within its file, from 0.
    pub fn number(self) -> usize {
        let file = self.home();
        file.start.records + self.index - file.first_record
    }

    /// How many of its letters have come in earlier [batches](crate::Reader::stream). Its length and
    /// all ranges leave those out.
    pub fn offset(self) -> usize {
        let file = self.home();
        if self.index == file.first_record { file.start.letters } else { 0 }
    }

    /// The number of its letters.
    pub fn len(self) -> usize {
        self.corpus.text.layout().records()[self.index].len()
    }

    /// Whether it has no letters.
    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    /// The letters in `range`: characters, bytes, tokens or the numbers of [words](Corpus::word).
    /// One that was read as matching nothing is N or X.
    pub fn symbols(self, range: Range<usize>) -> impl DoubleEndedIterator<Item = u32> + 'a {
        let text =
            if self.corpus.words.is_some() { &self.corpus.text } else { self.corpus.as_saved() };
        let positions = self.positions(range);
        let holes = self.unknown_in(&positions);
        let unknown = if self.corpus.kind == Kind::Dna { 'N' } else { 'X' };
        positions.map(move |at| {
            let is_hole = holes
                .get(holes.partition_point(|hole| hole.end <= at))
                .is_some_and(|hole| hole.start <= at);
            if is_hole { unknown.into() } else { text.alphabet().symbol(text.letters().get(at)) }
        })
    }

    /// The letters in `range` as a file would hold them: UTF-8, or little-endian tokens.
    pub fn bytes(self, range: Range<usize>) -> Vec<u8> {
        match self.corpus.kind.token_bytes() {
            Some(1) => self
                .plain_bytes(range.clone())
                .unwrap_or_else(|| self.symbols(range).map(|symbol| symbol as u8).collect()),
            Some(len) => self
                .symbols(range)
                .flat_map(|symbol| symbol.to_le_bytes().into_iter().take(len))
                .collect(),
            None => self.spell(range).into_bytes(),
        }
    }

    /// The letters in `range` as text. Bytes and tokens are in hexadecimal, in the file's order.
    /// Words are the passage from the first to the last, as it was saved.
    pub fn spell(self, range: Range<usize>) -> String {
        match self.corpus.kind {
            Kind::Words => self.spell_saved(self.saved_positions(range)),
            kind if kind.token_bytes().is_some() => in_hexadecimal(&self.bytes(range)),
            _ => {
                let ascii = self.plain_bytes(range.clone()).filter(|bytes| bytes.is_ascii());
                let spelled = ascii.and_then(|bytes| String::from_utf8(bytes).ok());
                // Every symbol is a character. Unlike a filter, a map tells the string its length.
                let letter = |symbol| char::from_u32(symbol).unwrap_or(char::REPLACEMENT_CHARACTER);
                spelled.unwrap_or_else(|| self.symbols(range).map(letter).collect())
            }
        }
    }

    /// The letters in `range`, if each is a byte that stands for itself. Spans may be most
    /// of an input, and this is many times quicker than going by [`Record::symbols`].
    fn plain_bytes(self, range: Range<usize>) -> Option<Vec<u8>> {
        let (text, positions) = (self.corpus.as_saved(), self.positions(range));
        let codes = (text.letters().width() == 8 && self.unknown_in(&positions).is_empty())
            .then(|| &text.letters().as_bytes()[positions])?;
        let is_plain = text.alphabet().are_own_symbols(codes);
        is_plain.then(|| codes.to_vec())
    }

    /// The holes at `positions` that were read as such, not masked.
    fn unknown_in(self, positions: &Range<usize>) -> &'a [Range<usize>] {
        let holes = self.corpus.unknown.as_deref().unwrap_or(self.corpus.text.layout().holes());
        let rest = &holes[holes.partition_point(|hole| hole.end <= positions.start)..];
        &rest[..rest.partition_point(|hole| hole.start < positions.end)]
    }

    /// What was saved between the letter at `position` and the one before. Only words have anything
    /// between them.
    pub fn gap_before(self, position: usize) -> String {
        if self.corpus.words.is_none() || position == 0 || position >= self.len() {
            return String::new();
        }
        let [before, after] = [position - 1, position].map(|at| self.saved_positions(at..at + 1));
        self.spell_saved(before.end..after.start)
    }

    fn spell_saved(self, positions: Range<usize>) -> String {
        self.corpus.as_saved().symbols(positions).filter_map(char::from_u32).collect()
    }

    /// Where the letters in `range` are in the text as it was saved.
    pub(crate) fn saved_positions(self, range: Range<usize>) -> Range<usize> {
        let positions = self.positions(range);
        let Some(words) = &self.corpus.words else { return positions };
        let first_word = self.positions(0..0).start;
        words.passage(self.corpus.as_saved(), self.index, first_word, positions)
    }

    fn home(self) -> &'a File {
        &self.corpus.files[self.file_index()]
    }

    pub(crate) fn file_index(self) -> usize {
        self.corpus.files.partition_point(|file| file.first_record <= self.index) - 1
    }

    fn positions(self, range: Range<usize>) -> Range<usize> {
        assert!(range.end <= self.len(), "the range lies within the record");
        let start = self.corpus.text.layout().records()[self.index].start;
        start + range.start..start + range.end
    }
}

fn in_hexadecimal(bytes: &[u8]) -> String {
    let mut digits = vec![0; 2 * bytes.len()];
    hex::encode_to_slice(bytes, &mut digits).expect("there are two digits for each byte");
    String::from_utf8(digits).expect("digits are ASCII")
}
