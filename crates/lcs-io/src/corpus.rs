//! The inputs once they are read, and the way back from positions to what the user knows.

use std::ops::Range;

use packed_text::PackedText;

use crate::byte_map::ByteMap;
use crate::kind::Kind;
use crate::names::Names;

/// All inputs as one packed text. Each file is a string, unless the records were split.
#[derive(Debug)]
pub struct Corpus {
    pub(crate) kind: Kind,
    pub(crate) text: PackedText,
    /// The text in its own case, if that was folded.
    pub(crate) unfolded: Option<PackedText>,
    pub(crate) files: Vec<File>,
    /// One for each file, if the kind is text or lines.
    pub(crate) byte_maps: Vec<ByteMap>,
    pub(crate) notes: Vec<String>,
}

#[derive(Debug)]
pub(crate) struct File {
    pub(crate) name: Option<String>,
    pub(crate) first_record: usize,
    pub(crate) record_names: Names,
}

impl Corpus {
    /// What a letter is.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// The letters to compare.
    pub fn text(&self) -> &PackedText {
        &self.text
    }

    /// Lines that the user should see: guesses that may be wrong, and how to overrule them.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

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

    /// About how many bytes it holds on the heap, those of [`Corpus::text`] included.
    pub fn heap_size(&self) -> usize {
        let file = |file: &File| {
            size_of::<File>()
                + file.name.as_ref().map_or(0, String::len)
                + file.record_names.heap_size()
        };
        self.text.heap_size()
            + self.unfolded.as_ref().map_or(0, PackedText::heap_size)
            + self.files.iter().map(file).sum::<usize>()
            + self.byte_maps.iter().map(ByteMap::heap_size).sum::<usize>()
    }

    pub(crate) fn spelled(&self) -> &PackedText {
        self.unfolded.as_ref().unwrap_or(&self.text)
    }
}

/// One record of a [`Corpus`]. Ranges count its letters from 0, and must lie within it.
#[derive(Clone, Copy, Debug)]
pub struct Record<'a> {
    corpus: &'a Corpus,
    index: usize,
}

impl<'a> Record<'a> {
    /// The name of its file; `None` for a literal.
    pub fn file(self) -> Option<&'a str> {
        self.corpus.files[self.file_index()].name.as_deref()
    }

    /// Its header up to the first white space; `None` if it has no header.
    pub fn name(self) -> Option<&'a str> {
        self.corpus.files[self.file_index()].record_names.get(self.number())
    }

    /// Its number within its file, from 0.
    pub fn number(self) -> usize {
        self.index - self.corpus.files[self.file_index()].first_record
    }

    /// The number of its letters.
    pub fn len(self) -> usize {
        self.corpus.text.layout().records()[self.index].len()
    }

    /// Whether it has no letters.
    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    /// The letters in `range`: characters, bytes or tokens. One that matches nothing is N or X.
    pub fn symbols(self, range: Range<usize>) -> impl DoubleEndedIterator<Item = u32> + 'a {
        let (text, positions) = (self.corpus.spelled(), self.positions(range));
        let holes = text.layout().holes_in(positions.clone());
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
            Some(1) => self.symbols(range).map(|symbol| symbol as u8).collect(),
            Some(len) => self
                .symbols(range)
                .flat_map(|symbol| symbol.to_le_bytes().into_iter().take(len))
                .collect(),
            None => self.spell(range).into_bytes(),
        }
    }

    /// The letters in `range` as text. Bytes and tokens are in hexadecimal, in the file's order.
    pub fn spell(self, range: Range<usize>) -> String {
        if self.corpus.kind.token_bytes().is_none() {
            return self.symbols(range).filter_map(char::from_u32).collect();
        }
        hex::encode(self.bytes(range))
    }

    pub(crate) fn file_index(self) -> usize {
        self.corpus.files.partition_point(|file| file.first_record <= self.index) - 1
    }

    pub(crate) fn positions(self, range: Range<usize>) -> Range<usize> {
        assert!(range.end <= self.len(), "the range lies within the record");
        let start = self.corpus.text.layout().records()[self.index].start;
        start + range.start..start + range.end
    }
}
