//! An occurrence in the terms that the user knows.

use std::fmt;
use std::ops::Range;
use std::path::Path;

use lcs_core::{Occurrence, Strand};
use lcs_io::{Corpus, Kind, Place, Places, Record};

use super::escape::{for_table, for_terminal};
use super::layout::Layout;

#[derive(Clone, Debug)]
pub(crate) struct Site<'a> {
    pub(crate) string: usize,
    pub(crate) file: Option<&'a str>,
    pub(crate) name: Option<&'a str>,
    /// In a document, it counts from the start of its own string; see [`Site::positions`].
    pub(crate) span: Range<u64>,
    pub(crate) strand: Strand,
    pub(crate) whereabouts: Whereabouts,
}

/// Where an occurrence is in its file, beside its record's name and its positions.
#[derive(Clone, Debug)]
pub(crate) enum Whereabouts {
    /// In text.
    Place(Place),
    /// In JSON.
    Document(Box<InField>),
    /// In bare sequences with one on each line, or among given strings.
    Line(u64),
    /// Among the nameless records of bytes or tokens, counted from 0.
    Record(usize),
    /// The same among records whose names need not differ.
    Named(usize),
    /// The name of the file says it all.
    Evident,
}

#[derive(Clone, Debug)]
pub(crate) struct InField {
    pub(crate) line: u64,
    /// The number of the document, if it is in an array. The line may then say nothing.
    pub(crate) element: Option<usize>,
    pub(crate) path: Option<String>,
    pub(crate) characters: Range<u64>,
    /// Whether the document has no other string, and else the letters of those before this one.
    pub(crate) is_only: bool,
    letters_before: u64,
}

impl Whereabouts {
    pub(crate) fn of(
        corpus: &Corpus,
        places: &mut Places<'_>,
        record: Record<'_>,
        range: Range<usize>,
    ) -> Self {
        match (record.line(), record.in_document()) {
            (Some(line), Some(document)) => Self::Document(Box::new(InField {
                line,
                element: document.is_in_array.then(|| record.number()),
                path: document.field.map(str::to_owned),
                characters: places.characters(record, range).unwrap_or_default(),
                is_only: document.records == 1,
                letters_before: document.letters_before as u64,
            })),
            (Some(line), None) => Self::Line(line),
            (None, _) => match places.of(record, range) {
                Some(place) => Self::Place(place),
                None if corpus.is_divided() => Self::Record(record.number()),
                None if record.name().is_some() => Self::Named(record.number()),
                None => Self::Evident,
            },
        }
    }
}

/// The letters of what the user knows as one record: for a string of a document, those of all its strings.
pub(crate) fn whole_len(record: Record<'_>) -> usize {
    record.in_document().map_or(record.len(), |document| document.letters)
}

/// Where an occurrence starts and ends in that.
pub(super) fn whole_span(corpus: &Corpus, at: &Occurrence) -> [u64; 2] {
    let document = corpus.record(at.string, at.record).in_document();
    [at.start, at.end].map(|position| position + document.map_or(0, |it| it.letters_before as u64))
}

impl<'a> Site<'a> {
    pub(crate) fn of(corpus: &'a Corpus, places: &mut Places<'_>, at: &Occurrence) -> Self {
        let record = corpus.record(at.string, at.record);
        Self {
            string: at.string,
            file: record.file(),
            name: record.name(),
            span: at.start..at.end,
            strand: at.strand,
            whereabouts: Whereabouts::of(corpus, places, record, at.range()),
        }
    }

    pub(super) fn sign(&self) -> char {
        strand_sign(self.strand)
    }

    /// Its start and its end in the record. The strings of a document count as if they were end to end.
    pub(super) fn positions(&self) -> [u64; 2] {
        let before = self.in_field().map_or(0, |field| field.letters_before);
        [before + self.span.start, before + self.span.end]
    }

    pub(super) fn in_field(&self) -> Option<&InField> {
        if let Whereabouts::Document(field) = &self.whereabouts { Some(field) } else { None }
    }

    /// The number by which its record goes, for want of a name or a line of its own.
    pub(super) fn record_number(&self) -> Option<usize> {
        match &self.whereabouts {
            Whereabouts::Record(number) => Some(*number),
            Whereabouts::Document(field) => field.element.filter(|_| self.name.is_none()),
            _ => None,
        }
    }

    pub(super) fn line(&self) -> Option<u64> {
        match &self.whereabouts {
            Whereabouts::Place(Place { line, .. }) | Whereabouts::Line(line) => Some(*line),
            _ => self.in_field().map(|field| field.line),
        }
    }

    /// The fields `file`, `record`, `start`, `end`, `strand`, `line` and `column` of a table.
    pub(super) fn fields(&self) -> impl fmt::Display {
        fmt::from_fn(|f| {
            let [file, name] =
                [self.file, self.name].map(|field| for_table(field.unwrap_or_default()));
            match self.record_number() {
                Some(number) => write!(f, "{file}\t#{number}")?,
                None => write!(f, "{file}\t{name}")?,
            }
            let [start, end] = self.positions();
            write!(f, "\t{start}\t{end}\t{}\t", self.sign())?;
            match (&self.whereabouts, self.line()) {
                (Whereabouts::Place(at), _) => write!(f, "{}\t{}", at.line, at.column),
                (_, Some(line)) => write!(f, "{line}\t"),
                (_, None) => f.write_str("\t"),
            }
        })
    }

    /// One word that names the record: its own name, or else that of its file, with its line or its
    /// number if the file `is_divided`.
    pub(super) fn record_word(&self, is_divided: bool) -> String {
        let known = self.name.filter(|name| !name.is_empty()).or(self.file);
        let word = known.map_or_else(
            || format!("string{}", self.string + 1),
            |name| for_terminal(name).replace(' ', "_"),
        );
        match (self.record_number(), self.line()) {
            _ if self.name.is_some() => word,
            (Some(number), _) => format!("{word}#{number}"),
            (_, Some(line)) if is_divided || !matches!(self.whereabouts, Whereabouts::Place(_)) => {
                format!("{word}:{line}")
            }
            _ => word,
        }
    }
}

/// The names of the columns that a table has at its end if fields are named.
pub(super) const FIELD_HEADER: &str = "\tfield\tchar_start\tchar_end";

/// Their values, if the table has them.
pub(super) fn field_columns(layout: Layout, site: Option<&Site<'_>>) -> impl fmt::Display {
    fmt::from_fn(move |f| match site.and_then(Site::in_field) {
        _ if !layout.has_fields => Ok(()),
        Some(InField { path: Some(path), characters, .. }) => {
            write!(f, "\t{}\t{}\t{}", for_table(path), characters.start, characters.end)
        }
        _ => f.write_str("\t\t\t"),
    })
}

pub(super) fn strand_sign(strand: Strand) -> char {
    if strand == Strand::Forward { '+' } else { '-' }
}

/// Whether two occurrences are on the same strand or on opposite ones.
pub(super) fn relative_strand(a: &Occurrence, b: &Occurrence) -> Strand {
    if a.strand == b.strand { Strand::Forward } else { Strand::Reverse }
}

/// The occurrences of a match that may come first in a pair, and those that may come second. A pair is one of
/// each, in order.
pub(super) fn sides(occurrences: &[Occurrence], is_repeat: bool) -> [&[Occurrence]; 2] {
    match is_repeat {
        true => [&occurrences[..occurrences.len() - 1], &occurrences[1..]],
        false => occurrences
            .split_at(occurrences.partition_point(|at| at.string == occurrences[0].string))
            .into(),
    }
}

/// The letters in `range`, unless they are too many.
pub(super) fn quote(record: Record<'_>, range: Range<usize>, most: usize) -> Option<String> {
    (range.len() <= most).then(|| record.spell(range))
}

/// What the user knows a string by: its file or directory, or its record if it is one of several in a file.
pub(super) fn string_name(corpus: &Corpus, places: &mut Places<'_>, string: usize) -> String {
    let (count, records) = (corpus.text().layout().string_count(), corpus.records(string));
    let file_of = |string: usize| corpus.record(string, 0).file_number();
    let (first, last) = (corpus.record(string, 0), corpus.record(string, records.len() - 1));
    let is_part = [string.wrapping_sub(1), string + 1]
        .into_iter()
        .any(|it| it < count && file_of(it) == file_of(string));
    let mut word = || {
        Site::of(corpus, places, &Occurrence::new(string, 0, 0..0, Strand::Forward))
            .record_word(true)
    };
    match (first.file(), first.name().filter(|name| !name.is_empty())) {
        (Some(file), Some(name)) if is_part && file_of(0) != file_of(count - 1) => {
            format!("{file} {name}")
        }
        (_, Some(name)) if is_part => name.to_owned(),
        _ if is_part => word(),
        (Some(file), _) => common_directory(file, last.file().unwrap_or(file)).to_owned(),
        (None, _) => format!("string {}", string + 1),
    }
}

/// What two paths start with. It may be empty.
pub(super) fn common_directory<'a>(first: &'a str, last: &str) -> &'a str {
    let common =
        Path::new(first).ancestors().find(|directory| Path::new(last).starts_with(directory));
    common.and_then(Path::to_str).unwrap_or_default()
}

/// What its letters are called.
pub(super) fn unit(kind: Kind) -> &'static str {
    match kind {
        Kind::Dna => "bases",
        Kind::Protein => "residues",
        Kind::Bytes => "bytes",
        Kind::Words => "words",
        Kind::Code | Kind::U16 | Kind::U32 => "tokens",
        _ => "characters",
    }
}
