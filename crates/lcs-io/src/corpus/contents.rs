//! The inputs once they are read.

use std::ops::Range;

use packed_text::PackedText;

use crate::encoding::Encoding;
use crate::kind::Kind;
use crate::letters::words::Words;
use crate::parse::Labels;
use crate::source::Source;

/// All inputs as one packed text. Each input is a string, unless it was split into files or records.
#[derive(Debug)]
pub struct Corpus {
    pub(super) kind: Kind,
    pub(super) text: PackedText,
    /// The characters as they were saved, if their case was folded or they were made into words.
    pub(super) saved: Option<PackedText>,
    /// The holes of the text as it was read, once it has been masked.
    pub(super) unknown: Option<Vec<Range<usize>>>,
    pub(super) words: Option<Words>,
    pub(super) files: Vec<File>,
    /// The saved letters that follow a character which makes none, once for each.
    pub(super) skipped: Vec<usize>,
    pub(super) is_divided: bool,
    pub(crate) notes: Vec<String>,
}

/// What is kept of a source.
#[derive(Debug, Default)]
pub(crate) struct File {
    /// `None` for a literal.
    pub(super) name: Option<String>,
    /// The number of the input that it is or was found in, and its own among the sources.
    pub(crate) input: usize,
    pub(super) source: usize,
    pub(super) first_record: usize,
    pub(super) labels: Labels,
    /// What has come of it in earlier batches: the records that have ended, the letters of one that goes on, and
    /// for text, how far those reach.
    pub(super) records_before: usize,
    pub(super) letters_before: usize,
    pub(super) start: Extent,
    /// For plain text: where its saved letters are, line ends included, and what they were in.
    pub(super) saved: Option<(Range<usize>, Encoding)>,
}

/// The size of a stretch of text as it was saved.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Extent {
    /// Its line ends, and the characters after the last.
    pub(super) lines: u64,
    pub(super) columns: u64,
    pub(super) bytes: u64,
}

impl File {
    pub(super) fn of(source: &Source<'_>) -> Self {
        let (name, start) = ((!source.is_literal).then(|| source.label.clone()), Extent::default());
        let start = Extent { bytes: source.preview.mark_len as u64, ..start };
        Self { name, input: source.input, source: source.number, start, ..Self::default() }
    }
}

impl Corpus {
    /// Each string of `text` is one of the `files`.
    pub(super) fn new(
        kind: Kind,
        text: PackedText,
        mut files: Vec<File>,
        is_divided: bool,
    ) -> Self {
        files
            .iter_mut()
            .enumerate()
            .for_each(|(string, file)| file.first_record = text.layout().records_of(string).start);
        let (skipped, notes) = (Vec::new(), Vec::new());
        Self {
            kind,
            text,
            saved: None,
            unknown: None,
            words: None,
            files,
            skipped,
            is_divided,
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

    /// The word that a symbol stands for, normalised and folded; `None` unless the kind is words or code.
    /// Each corpus numbers its words in its own way.
    pub fn word(&self, symbol: u32) -> Option<&str> {
        self.words.as_ref()?.spellings.get_str(symbol as usize)
    }

    /// All its words, in the order of their symbols.
    pub fn words(&self) -> impl Iterator<Item = &str> {
        (0..).map_while(|symbol| self.word(symbol))
    }

    /// About how many bytes it holds on the heap, those of [`Corpus::text`] included.
    pub fn heap_size(&self) -> usize {
        let file = |file: &File| {
            size_of::<File>() + file.name.as_ref().map_or(0, String::len) + file.labels.heap_size()
        };
        self.text.heap_size()
            + self.saved.as_ref().map_or(0, PackedText::heap_size)
            + self.unknown.as_deref().map_or(0, size_of_val)
            + self.words.as_ref().map_or(0, Words::heap_size)
            + self.files.iter().map(file).sum::<usize>()
            + size_of_val(&self.skipped[..])
    }

    /// The letters before any folding or splitting into words.
    pub(super) fn as_saved(&self) -> &PackedText {
        self.saved.as_ref().unwrap_or(&self.text)
    }

    /// The numbers of a file's records in the layout.
    pub(super) fn records_of_file(&self, file: usize) -> Range<usize> {
        let all = self.text.layout().records().len();
        self.files[file].first_record
            ..self.files.get(file + 1).map_or(all, |next| next.first_record)
    }

    /// Makes one string of all neighbouring files that belong together.
    pub(crate) fn join_files(&mut self, belong_together: impl Fn(&File, &File) -> bool) {
        let mut files = 0;
        let ends = self.files.chunk_by(belong_together).map(|string| {
            files += string.len();
            self.records_of_file(files - 1).end
        });
        self.text.group_records(&Vec::from_iter(ends));
    }
}
