//! An occurrence in the terms that the user knows.

use std::fmt;
use std::ops::Range;

use lcs_core::{Occurrence, Strand};
use lcs_io::{Corpus, Place, Places, Record};

use super::escape::{for_table, for_terminal};

#[derive(Clone, Debug)]
pub(crate) struct Site<'a> {
    pub(crate) string: usize,
    pub(crate) file: Option<&'a str>,
    pub(crate) name: Option<&'a str>,
    pub(crate) span: Range<u64>,
    pub(crate) strand: Strand,
    pub(crate) whereabouts: Whereabouts,
}

/// Where an occurrence is in its file, beside its record's name and its positions.
#[derive(Clone, Debug)]
pub(crate) enum Whereabouts {
    /// In text.
    Place(Place),
    /// In JSON Lines, or in bare sequences with one on each line.
    Line(u64),
    /// Among the nameless records of bytes or tokens, counted from 0.
    Record(usize),
    /// The name of the file or of the record says it all.
    Evident,
}

impl Whereabouts {
    pub(crate) fn of(
        corpus: &Corpus,
        places: &mut Places<'_>,
        record: Record<'_>,
        range: Range<usize>,
    ) -> Self {
        match (record.line(), places.of(record, range)) {
            (Some(line), _) => Self::Line(line),
            (_, Some(place)) => Self::Place(place),
            _ if corpus.is_divided() => Self::Record(record.number()),
            _ => Self::Evident,
        }
    }
}

impl<'a> Site<'a> {
    pub(super) fn of(corpus: &'a Corpus, places: &mut Places<'_>, at: &Occurrence) -> Self {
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

    /// The fields `file`, `record`, `start`, `end`, `strand`, `line` and `column` of a table.
    pub(super) fn fields(&self) -> impl fmt::Display {
        fmt::from_fn(|f| {
            let [file, name] =
                [self.file, self.name].map(|field| for_table(field.unwrap_or_default()));
            match &self.whereabouts {
                Whereabouts::Record(number) => write!(f, "{file}\t#{number}")?,
                _ => write!(f, "{file}\t{name}")?,
            }
            write!(f, "\t{}\t{}\t{}\t", self.span.start, self.span.end, self.sign())?;
            match &self.whereabouts {
                Whereabouts::Place(at) => write!(f, "{}\t{}", at.line, at.column),
                Whereabouts::Line(line) => write!(f, "{line}\t"),
                Whereabouts::Record(_) | Whereabouts::Evident => f.write_str("\t"),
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
        match self.whereabouts {
            _ if self.name.is_some() => word,
            Whereabouts::Place(Place { line, .. }) if is_divided => format!("{word}:{line}"),
            Whereabouts::Line(line) => format!("{word}:{line}"),
            Whereabouts::Record(number) => format!("{word}#{number}"),
            Whereabouts::Place(_) | Whereabouts::Evident => word,
        }
    }
}

pub(super) fn strand_sign(strand: Strand) -> char {
    if strand == Strand::Forward { '+' } else { '-' }
}
