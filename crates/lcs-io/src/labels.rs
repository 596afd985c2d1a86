//! What a reader learns about the records of a file beside their letters.

use crate::byte_strings::ByteStrings;
use crate::doubts::Doubts;

/// How the user knows one record.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Label<'a> {
    pub(crate) name: Option<&'a [u8]>,
    /// The line on which it starts, from 1, if its positions are not those of the file.
    pub(crate) line: Option<usize>,
}

/// What comes whole: an object of JSON, or a given string. Each of its strings becomes a record.
pub(crate) struct Document<'a> {
    /// There is at least one. Text is in extended UTF-8.
    pub(crate) strings: Vec<Field<'a>>,
    /// Empty if there is none.
    pub(crate) id: &'a [u8],
    pub(crate) line: usize,
    pub(crate) is_in_array: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Field<'a> {
    /// `None` for a given string, and empty for a document that has no string.
    pub(crate) path: Option<&'a [u8]>,
    pub(crate) content: &'a [u8],
}

impl Document<'_> {
    pub(crate) fn label(&self) -> Label<'_> {
        Label { name: Some(self.id), line: Some(self.line) }
    }
}

/// Within a file, either all records have a name or none has. So it is with lines. The records of one
/// document share theirs.
#[derive(Clone, Debug, Default)]
pub(crate) struct Labels {
    /// As they are saved.
    pub(crate) names: ByteStrings,
    pub(crate) lines: Vec<usize>,
    pub(crate) fields: Option<Box<Fields>>,
    pub(crate) doubts: Doubts,
}

/// Where the records of a file of JSON are in its documents.
#[derive(Clone, Debug, Default)]
pub(crate) struct Fields {
    /// For each record, the number of its document and its path in that.
    pub(crate) documents: Vec<usize>,
    pub(crate) paths: ByteStrings,
    /// The characters that are no letter, such as the LF of a CRLF: their record, and the letters before them.
    pub(crate) skipped: Vec<[usize; 2]>,
    pub(crate) is_array: bool,
}

impl Fields {
    pub(crate) fn heap_size(&self) -> usize {
        size_of_val(&self.documents[..]) + self.paths.heap_size() + size_of_val(&self.skipped[..])
    }
}

impl Labels {
    pub(crate) fn push(&mut self, label: Label<'_>) {
        label.name.into_iter().for_each(|name| self.names.push(name));
        self.lines.extend(label.line);
    }

    /// Adds a string of `document`, whose label was the last.
    pub(crate) fn push_field(&mut self, document: &Document<'_>, field: Field<'_>) {
        if let Some(path) = field.path {
            let fields = self.fields.get_or_insert_default();
            fields.documents.push(self.lines.len() - 1);
            fields.paths.push(path);
            fields.is_array |= document.is_in_array;
        }
    }

    /// Notes that a character of the last field makes no letter, after so many `letters`.
    pub(crate) fn skip_character(&mut self, letters: usize) {
        if let Some(fields) = &mut self.fields {
            fields.skipped.push([fields.documents.len() - 1, letters]);
        }
    }

    pub(crate) fn last(&self) -> Label<'_> {
        Label { name: self.names.last(), line: self.lines.last().copied() }
    }

    /// Documents are never read in pieces, so only one of the two has fields.
    pub(crate) fn append(&mut self, other: Self) {
        self.names.append(&other.names);
        self.lines.extend(other.lines);
        self.fields = self.fields.take().or(other.fields);
        self.doubts.append(&other.doubts);
    }

    pub(crate) fn heap_size(&self) -> usize {
        self.names.heap_size()
            + size_of_val(&self.lines[..])
            + self.fields.as_deref().map_or(0, Fields::heap_size)
    }
}
