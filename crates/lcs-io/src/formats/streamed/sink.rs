//! Where a format puts what it finds: records, their labels and their letters.

use packed_text::{Alphabet, ByteTable, TextBuilder};

use super::piece::Piece;
use crate::doubts::Doubt;
use crate::error::Error;
use crate::formats::job::BYTES_PER_RANGE;
use crate::kind::Kind;
use crate::labels::{Document, Field, Label, Labels};
use crate::lines::is_line_end;
use crate::names;
use crate::source::Source;
use crate::start::Start;

/// Records of one source. The last has not been ended.
pub(super) struct Part {
    pub(super) builder: TextBuilder,
    pub(super) labels: Labels,
    pub(super) start: Start,
}

impl Part {
    /// What it counts for in a batch: its letters, plus the bytes of its records, holes and labels.
    pub(super) fn weight(&self) -> usize {
        self.builder.len() + self.overhead()
    }

    fn overhead(&self) -> usize {
        BYTES_PER_RANGE * self.builder.range_count() + self.labels.heap_size()
    }
}

/// Takes the parts of a source, each once it has this weight.
pub(super) struct Outlet<'a> {
    pub(super) weight: usize,
    /// Whether a part waits for the end of a record.
    pub(super) keeps_records: bool,
    pub(super) take: &'a mut dyn FnMut(Part) -> Result<(), Error>,
}

/// What the letters are, and how bytes become them.
pub(crate) struct Coding {
    pub(crate) kind: Kind,
    pub(crate) alphabet: Alphabet,
    pub(crate) table: ByteTable,
}

pub(crate) struct Sink<'a> {
    coding: &'a Coding,
    source: &'a Source<'a>,
    pub(super) part: Part,
    outlet: Option<Outlet<'a>>,
    /// The parts that wait for the outlet, and the letters of all parts before the current one.
    full: Vec<Part>,
    earlier_len: usize,
    /// The records that have been opened, and the number of letters before the last of them.
    records: usize,
    record_start: usize,
    /// The bytes that the memory limit has been told of.
    claimed: usize,
    name: Vec<u8>,
    name_is_complete: bool,
    /// The byte before the one that is parsed next.
    pub(super) previous: u8,
}

impl<'a> Sink<'a> {
    /// A sink that appends `piece` to `builder`.
    pub(super) fn new(
        coding: &'a Coding,
        piece: &Piece<'a>,
        builder: TextBuilder,
        outlet: Option<Outlet<'a>>,
    ) -> Self {
        let mut sink = Self {
            coding,
            source: piece.source,
            part: Part { builder, labels: Labels::default(), start: Start::default() },
            outlet,
            full: Vec::new(),
            earlier_len: 0,
            // A later piece starts within a record.
            records: usize::from(piece.start() > 0),
            record_start: 0,
            claimed: 0,
            name: Vec::new(),
            name_is_complete: false,
            previous: if piece.starts_line { b'\n' } else { b' ' },
        };
        sink.claimed = sink.footprint();
        sink
    }

    pub(crate) fn is_at_line_start(&self) -> bool {
        is_line_end(self.previous)
    }

    /// The letters so far.
    pub(crate) fn len(&self) -> usize {
        self.earlier_len + self.part.builder.len()
    }

    pub(super) fn has_outlet(&self) -> bool {
        self.outlet.is_some()
    }

    pub(crate) fn has_record(&self) -> bool {
        self.records > 0
    }

    /// Ends the record before, if there is one. A source of a single nameless record needs no call.
    pub(crate) fn open_record(&mut self, label: Label<'_>) {
        if self.has_record() && self.room() == 0 {
            self.seal(Start { records: self.records, ..Start::default() });
        } else if self.has_record() {
            self.part.builder.end_record();
        }
        (self.records, self.record_start) = (self.records + 1, self.len());
        self.part.labels.push(label);
    }

    /// Makes a record of each string of `document`, whose letters `push` adds.
    pub(crate) fn push_document(
        &mut self,
        document: &Document<'_>,
        mut push: impl FnMut(&mut Self, Field<'_>) -> Result<(), String>,
    ) -> Result<(), Error> {
        self.open_record(document.label());
        for (index, &field) in document.strings.iter().enumerate() {
            if index > 0 {
                self.part.builder.end_record();
            }
            self.part.labels.push_field(document, field);
            self.record_start = self.len();
            push(self, field)
                .map_err(|cause| Error::at_line(&self.source.label, document.line, cause))?;
        }
        self.settle()
    }

    /// Notes that the next character of a field makes no letter.
    pub(crate) fn skip_character(&mut self) {
        let letters = self.len() - self.record_start;
        self.part.labels.skip_character(letters);
    }

    /// Takes the next part of a header line, whose first word is the name.
    pub(crate) fn push_header(&mut self, part: &[u8]) -> Result<(), String> {
        if !self.name_is_complete {
            let part = if self.name.is_empty() { part.trim_ascii_start() } else { part };
            let end = part.iter().position(u8::is_ascii_whitespace);
            self.name.extend(&part[..end.unwrap_or(part.len())]);
            self.name_is_complete = end.is_some();
        }
        names::check_name(&self.name)
    }

    /// Opens the record that the header has named.
    pub(crate) fn end_header(&mut self) {
        let mut name = std::mem::take(&mut self.name);
        self.open_record(Label { name: Some(&name), line: None });
        name.clear();
        (self.name, self.name_is_complete) = (name, false);
    }

    /// Remembers something odd about the last record. `note` is given its name.
    pub(crate) fn doubt(&mut self, doubt: Doubt, note: impl FnOnce(&str) -> String) {
        let Labels { names, doubts, .. } = &mut self.part.labels;
        let name = || String::from_utf8_lossy(names.last().unwrap_or_default());
        doubts.add(doubt, || format!("{}: {}", self.source.label, note(&name())));
    }

    /// Packs some of the letters before the first byte that is none, and returns how many bytes that took.
    pub(crate) fn push_letters(&mut self, bytes: &[u8]) -> Result<usize, String> {
        let len = self.make_room(bytes.len());
        match self.part.builder.push_bytes(&self.coding.table, &bytes[..len]) {
            0 if len > 0 => Err(not_a_letter(self.coding.kind, bytes)),
            taken => Ok(taken),
        }
    }

    pub(crate) fn push_all_letters(&mut self, mut bytes: &[u8]) -> Result<(), String> {
        while !bytes.is_empty() {
            bytes = &bytes[self.push_letters(bytes)?..];
        }
        Ok(())
    }

    /// Appends letters that are their own codes, by way of `push`.
    pub(crate) fn push_codes<T>(&mut self, mut codes: &[T], push: impl Fn(&mut TextBuilder, &[T])) {
        while !codes.is_empty() {
            let (now, later) = codes.split_at(self.make_room(codes.len()));
            push(&mut self.part.builder, now);
            codes = later;
        }
    }

    /// Hands on the parts that are full, and accounts for the memory. It is due after each block.
    pub(crate) fn settle(&mut self) -> Result<(), Error> {
        if let Some(outlet) = &mut self.outlet {
            self.full.drain(..).try_for_each(&mut outlet.take)?;
        }
        let growth = self.footprint().saturating_sub(self.claimed);
        self.claimed += growth;
        self.source.limit.claim(&self.source.label, growth)
    }

    fn footprint(&self) -> usize {
        self.part.builder.len() * self.coding.alphabet.width() as usize / 8 + self.part.overhead()
    }

    /// The weight that the current part lacks to be full.
    #[inline]
    fn room(&self) -> usize {
        self.outlet
            .as_ref()
            .map_or(usize::MAX, |outlet| outlet.weight.saturating_sub(self.part.weight()))
    }

    /// How many of `wanted` letters may be added now: at least one, so that any weight gets ahead.
    #[inline]
    fn make_room(&mut self, wanted: usize) -> usize {
        if self.outlet.as_ref().is_none_or(|outlet| outlet.keeps_records)
            || self.source.container.is_some()
        {
            return wanted;
        }
        if self.room() == 0 && self.len() > self.record_start.max(self.earlier_len) {
            let (records, letters) =
                (self.records.saturating_sub(1), self.len() - self.record_start);
            self.seal(Start { records, letters, ..Start::default() });
            self.part.labels.push(self.full[self.full.len() - 1].labels.last());
        }
        wanted.min(self.room().max(1))
    }

    /// Puts the current part aside for the outlet, and begins one at `start`.
    fn seal(&mut self, start: Start) {
        self.earlier_len = self.len();
        let builder = TextBuilder::new(self.coding.alphabet.clone());
        self.full.push(std::mem::replace(
            &mut self.part,
            Part { builder, labels: Labels::default(), start },
        ));
    }
}

/// What is wrong with the first of `bytes`.
fn not_a_letter(kind: Kind, bytes: &[u8]) -> String {
    if bytes.starts_with(b"\xEF\xBB\xBF") {
        return "a byte-order mark stands inside the file, as when files are joined".to_owned();
    }
    let character = bytes.utf8_chunks().next().and_then(|chunk| chunk.valid().chars().next());
    let shown = match character.filter(|character| !character.is_ascii()) {
        Some(character) => character.escape_debug().to_string(),
        None => bytes[0].escape_ascii().to_string(),
    };
    let letter = if kind == Kind::Dna { "a base" } else { "a residue" };
    format!("'{shown}' is not {letter}; if the file is not {kind}, choose its kind with --as")
}
