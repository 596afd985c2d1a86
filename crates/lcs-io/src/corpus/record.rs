//! The way back from positions to what the user knows: files, names and passages.

use std::ops::Range;

use super::contents::{Corpus, File};
use crate::encoding::stray;
use crate::kind::Kind;

impl Corpus {
    /// The records of a string. Even an empty file has one.
    pub fn records(&self, string: usize) -> impl ExactSizeIterator<Item = Record<'_>> {
        self.text.layout().records_of(string).map(|index| Record { corpus: self, index })
    }

    /// Makes a string of each record, or of all those of one document.
    pub(crate) fn split_documents(&mut self) {
        let count = self.text.layout().records().len();
        let is_end = |&index: &usize| index == count || !Record { corpus: self, index }.goes_on();
        let ends = Vec::from_iter((1..=count).filter(is_end));
        self.text.group_records(&ends);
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
///
/// No match passes from one string of a document to the next, so here each of those is a record. They
/// are neighbours, and share the document's name, line and number.
#[derive(Clone, Copy, Debug)]
pub struct Record<'a> {
    pub(super) corpus: &'a Corpus,
    /// Its number in the layout of the text.
    pub(super) index: usize,
}

/// Where a [`Record`] is in the document that it is a string of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct InDocument<'a> {
    /// Its path, such as `messages.1.content`; `None` if the named fields are empty.
    pub field: Option<&'a str>,
    /// How many records the document makes.
    pub records: usize,
    /// Its own number among those, from 0.
    pub number: usize,
    /// The letters of those before it.
    pub letters_before: usize,
    /// The letters of all of them.
    pub letters: usize,
    /// Whether the document is a row of Parquet, or an element of an array, which may all be on one line.
    pub is_in_array: bool,
}

impl<'a> Record<'a> {
    /// The number of the input that it comes from.
    pub fn input(self) -> usize {
        self.home().input
    }

    /// The number of its file among all that are read.
    pub fn file_number(self) -> usize {
        self.home().source
    }

    /// The name of its file; `None` for a literal.
    pub fn file(self) -> Option<&'a str> {
        self.home().name.as_deref()
    }

    /// The first word of its header, its accession or its `id`; `None` if it has none.
    pub fn name(self) -> Option<&'a str> {
        let labels = &self.home().labels;
        // A header may be empty, but a document with no `id` has no name.
        labels
            .names
            .get_str(self.label())
            .filter(|name| !name.is_empty() || labels.lines.is_empty())
    }

    /// Its line, from 1, if it is a document, a line of bare sequences or a [given string](crate::Input::strings). In
    /// Parquet, that is its row. For text, [`Corpus::places`] tells more.
    pub fn line(self) -> Option<u64> {
        self.home().labels.lines.get(self.label()).map(|&line| line as u64)
    }

    /// Its number within its file, from 0.
    pub fn number(self) -> usize {
        self.home().records_before + self.label()
    }

    /// Where it starts in its file, with its header or the rest of its document; the next record ends it. That is
    /// a byte after unpacking, and after the change to UTF-8 if there was one. In Parquet it is a row, and among
    /// tokens a value. Plain text has `None`, since [`Corpus::places`] finds any part of it.
    pub fn start_in_file(self) -> Option<u64> {
        let file = self.home();
        file.saved.is_none().then(|| file.labels.starts.get(self.label()).copied().unwrap_or(0))
    }

    /// The number of its label among those of its file.
    fn label(self) -> usize {
        let File { first_record, labels, .. } = self.home();
        labels
            .documents
            .get(self.index - first_record)
            .copied()
            .unwrap_or(self.index - first_record)
    }

    /// Where it is in its document, if it comes from JSON, a table or Parquet.
    pub fn in_document(self) -> Option<InDocument<'a>> {
        let File { first_record, labels, .. } = self.home();
        let document = *labels.documents.get(self.index - first_record)?;
        let [first, end] = [document, document + 1]
            .map(|next| first_record + labels.documents.partition_point(|&other| other < next));
        // The letters of a document lie end to end.
        let records = self.corpus.text.layout().records();
        Some(InDocument {
            field: labels.paths.get_str(self.index - first_record).filter(|path| !path.is_empty()),
            records: end - first,
            number: self.index - first,
            letters_before: records[self.index].start - records[first].start,
            letters: records[end - 1].end - records[first].start,
            is_in_array: labels.is_array,
        })
    }

    /// Whether it goes on with what the user knows as one record: from an earlier batch, or as a later string
    /// of a document.
    pub fn goes_on(self) -> bool {
        let File { first_record, labels, .. } = self.home();
        let index = self.index - first_record;
        self.offset() > 0
            || index > 0
                && matches!(labels.documents.get(index - 1..=index), Some([a, b]) if a == b)
    }

    /// Whether it only stands for a file that has no records.
    pub fn is_placeholder(self) -> bool {
        self.is_empty() && self.number() == 0 && self.name().is_none() && self.line().is_none()
    }

    /// How many of its letters have come in earlier [batches](crate::Reader::stream). Its length and
    /// all ranges leave those out.
    pub fn offset(self) -> usize {
        let file = self.home();
        if self.index == file.first_record { file.letters_before } else { 0 }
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
    /// One that was read as matching nothing is N, X, the largest token or a noted IUPAC code. A stray byte of text, or half of a
    /// surrogate pair, is a number that no character has.
    pub fn symbols(self, range: Range<usize>) -> impl DoubleEndedIterator<Item = u32> + 'a {
        let text =
            if self.corpus.words.is_some() { &self.corpus.text } else { self.corpus.as_saved() };
        let positions = self.positions(range);
        let holes = self.unknown_in(&positions);
        let unknown = match self.corpus.kind {
            Kind::Dna => b'N'.into(),
            Kind::U16 => u16::MAX.into(),
            Kind::U32 => u32::MAX,
            _ => b'X'.into(),
        };
        positions.map(move |at| {
            let is_hole = holes
                .get(holes.partition_point(|hole| hole.end <= at))
                .is_some_and(|hole| hole.start <= at);
            if !is_hole {
                return text.alphabet().symbol(text.letters().get(at));
            }
            let spelled = text.spelled_holes();
            let next = spelled.get(spelled.partition_point(|(hole, _)| hole.end <= at));
            next.filter(|(hole, _)| hole.start <= at).map_or(unknown, |&(_, code)| code.into())
        })
    }

    /// The letters in `range` as a file would hold them: UTF-8 with its stray bytes, or little-endian tokens.
    pub fn bytes(self, range: Range<usize>) -> Vec<u8> {
        match self.corpus.kind.token_bytes() {
            Some(1) => self
                .plain_bytes(range.clone())
                .unwrap_or_else(|| self.symbols(range).map(|symbol| symbol as u8).collect()),
            Some(len) => self
                .symbols(range)
                .flat_map(|symbol| symbol.to_le_bytes().into_iter().take(len))
                .collect(),
            None if self.corpus.kind.has_words() => {
                in_utf8(self.corpus.as_saved().symbols(self.saved_positions(range)))
            }
            None => (self.plain_bytes(range.clone()).filter(|bytes| bytes.is_ascii()))
                .unwrap_or_else(|| in_utf8(self.symbols(range))),
        }
    }

    /// The letters in `range` as text, with U+FFFD for each that is no character. Bytes and tokens are in
    /// hexadecimal, in the file's order. Words are the passage from the first to the last, as it was saved.
    pub fn spell(self, range: Range<usize>) -> String {
        match self.corpus.kind {
            Kind::Words | Kind::Code => self.spell_saved(self.saved_positions(range)),
            kind if kind.token_bytes().is_some() => hex::encode(self.bytes(range)),
            _ => {
                let ascii = self.plain_bytes(range.clone()).filter(|bytes| bytes.is_ascii());
                let spelled = ascii.and_then(|bytes| String::from_utf8(bytes).ok());
                spelled.unwrap_or_else(|| self.symbols(range).map(as_character).collect())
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

    /// What was saved before its first word, and after its last. Other letters have nothing there.
    pub fn margins(self) -> [String; 2] {
        if self.corpus.words.is_none() || self.is_empty() {
            return Default::default();
        }
        let (all, words) = (
            &self.corpus.as_saved().layout().records()[self.index],
            self.saved_positions(0..self.len()),
        );
        [all.start..words.start, words.end..all.end].map(|margin| self.spell_saved(margin))
    }

    fn spell_saved(self, positions: Range<usize>) -> String {
        self.corpus.as_saved().symbols(positions).map(as_character).collect()
    }

    /// Where the letters in `range` are in the text as it was saved.
    pub(super) fn saved_positions(self, range: Range<usize>) -> Range<usize> {
        let positions = self.positions(range);
        let Some(words) = &self.corpus.words else { return positions };
        let first_word = self.positions(0..0).start;
        words.passage(self.corpus.as_saved(), self.index, first_word, positions)
    }

    fn home(self) -> &'a File {
        &self.corpus.files[self.file_index()]
    }

    pub(super) fn file_index(self) -> usize {
        self.corpus.files.partition_point(|file| file.first_record <= self.index) - 1
    }

    fn positions(self, range: Range<usize>) -> Range<usize> {
        assert!(range.end <= self.len(), "the range lies within the record");
        let start = self.corpus.text.layout().records()[self.index].start;
        start + range.start..start + range.end
    }
}

fn as_character(symbol: u32) -> char {
    char::from_u32(symbol).unwrap_or(char::REPLACEMENT_CHARACTER)
}

fn in_utf8(symbols: impl Iterator<Item = u32>) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(symbols.size_hint().0);
    symbols.for_each(|symbol| stray::push_as_saved(symbol, &mut bytes));
    bytes
}
