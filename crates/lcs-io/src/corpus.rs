//! The inputs once they are read.

use std::ops::Range;

use packed_text::PackedText;

use crate::byte_map::ByteMap;
use crate::doubts::Doubts;
use crate::kind::Kind;
use crate::labels::Fields;
use crate::names::Names;
use crate::start::Start;
use crate::words::Words;

/// All inputs as one packed text. Each input is a string, unless it was split into files or records.
#[derive(Debug)]
pub struct Corpus {
    pub(crate) kind: Kind,
    pub(crate) text: PackedText,
    /// The characters as they were saved, if their case was folded or they were made into words.
    pub(crate) saved: Option<PackedText>,
    /// The holes of the text as it was read, once it has been masked.
    pub(crate) unknown: Option<Vec<Range<usize>>>,
    pub(crate) words: Option<Words>,
    pub(crate) files: Vec<File>,
    /// One for each file, if the kind is text, lines or words.
    pub(crate) byte_maps: Vec<ByteMap>,
    pub(crate) is_divided: bool,
    pub(crate) notes: Vec<String>,
}

/// What is kept of a source.
#[derive(Debug)]
pub(crate) struct File {
    /// `None` for a literal.
    pub(crate) name: Option<String>,
    /// The number of the input that it is, or that it was found in.
    pub(crate) input: usize,
    /// Its number among the sources of all inputs.
    pub(crate) source: usize,
    pub(crate) start: Start,
    pub(crate) first_record: usize,
    pub(crate) record_names: Names,
    /// The line of each record or document, if positions in a record are not positions in the file.
    pub(crate) record_lines: Vec<usize>,
    pub(crate) fields: Option<Box<Fields>>,
    pub(crate) doubts: Doubts,
}

impl Corpus {
    pub(crate) fn new(kind: Kind, text: PackedText, files: Vec<File>) -> Self {
        let (byte_maps, notes) = (Vec::new(), Vec::new());
        Self {
            kind,
            text,
            saved: None,
            unknown: None,
            words: None,
            files,
            byte_maps,
            is_divided: false,
            notes,
        }
    }

    /// What a letter is.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// The letters to compare.
    pub fn text(&self) -> &PackedText {
        &self.text
    }

    /// Makes the letters in `ranges` of its [text](Corpus::text) match nothing, and returns how many of
    /// them could match until now. Its records still show them as they were read.
    ///
    /// # Panics
    /// As [`PackedText::mask`].
    pub fn mask(&mut self, ranges: &[Range<usize>]) -> usize {
        self.unknown.get_or_insert_with(|| self.text.layout().holes().to_vec());
        self.text.mask(ranges)
    }

    /// Lines that the user should see: guesses that may be wrong, and how to overrule them.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Whether files are cut into records that have no names: lines, the rows of arrays, or the
    /// stretches between separators.
    pub fn is_divided(&self) -> bool {
        self.is_divided
    }

    /// The word that a symbol stands for, normalised and folded; `None` unless the kind is words.
    /// Each corpus numbers its words in its own way.
    pub fn word(&self, symbol: u32) -> Option<&str> {
        self.words.as_ref()?.spelling(symbol)
    }

    /// All its words, in the order of their symbols.
    pub fn words(&self) -> impl Iterator<Item = &str> {
        (0..).map_while(|symbol| self.word(symbol))
    }

    /// About how many bytes it holds on the heap, those of [`Corpus::text`] included.
    pub fn heap_size(&self) -> usize {
        let file = |file: &File| {
            size_of::<File>()
                + file.name.as_ref().map_or(0, String::len)
                + file.record_names.heap_size()
                + size_of_val(&file.record_lines[..])
                + file.fields.as_deref().map_or(0, Fields::heap_size)
        };
        self.text.heap_size()
            + self.saved.as_ref().map_or(0, PackedText::heap_size)
            + self.unknown.as_deref().map_or(0, size_of_val)
            + self.words.as_ref().map_or(0, Words::heap_size)
            + self.files.iter().map(file).sum::<usize>()
            + self.byte_maps.iter().map(ByteMap::heap_size).sum::<usize>()
    }

    /// The letters before any folding or splitting into words.
    pub(crate) fn as_saved(&self) -> &PackedText {
        self.saved.as_ref().unwrap_or(&self.text)
    }

    /// The number of records up to the end of a file.
    pub(crate) fn end_of_file(&self, file: usize) -> usize {
        let all = self.text.layout().records().len();
        self.files.get(file + 1).map_or(all, |next| next.first_record)
    }

    pub(crate) fn has_letters(&self, file: usize) -> bool {
        let records = self.files[file].first_record..self.end_of_file(file);
        self.text.layout().records()[records].iter().any(|record| !record.is_empty())
    }

    /// Makes one string of all neighbouring files that belong together.
    pub(crate) fn join_files(&mut self, belong_together: impl Fn(&File, &File) -> bool) {
        let mut files = 0;
        let ends = self.files.chunk_by(belong_together).map(|string| {
            files += string.len();
            self.end_of_file(files - 1)
        });
        self.text.group_records(&Vec::from_iter(ends));
    }
}
