//! What a reader learns about the records of a file beside their letters.

use std::borrow::Cow;

use crate::byte_strings::ByteStrings;

/// How the user knows one record.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Label<'a> {
    pub(crate) name: Option<&'a [u8]>,
    /// The line that it is, from 1, in a file with a record on each.
    pub(crate) line: Option<usize>,
}

/// A record that comes whole, with its label.
pub(crate) struct Document<'a> {
    /// Text is in UTF-8.
    pub(crate) text: Cow<'a, [u8]>,
    /// Empty if there is none.
    pub(crate) id: &'a [u8],
    pub(crate) line: usize,
}

impl Document<'_> {
    pub(crate) fn label(&self) -> Label<'_> {
        Label { name: Some(self.id), line: Some(self.line) }
    }
}

/// Within a file, either all records have a name or none has. So it is with lines.
#[derive(Clone, Debug, Default)]
pub(crate) struct Labels {
    /// As they are saved.
    pub(crate) names: ByteStrings,
    pub(crate) lines: Vec<usize>,
    /// The first thing that was odd about the records, though no error.
    pub(crate) doubt: Option<String>,
}

impl Labels {
    pub(crate) fn push(&mut self, label: Label<'_>) {
        label.name.into_iter().for_each(|name| self.names.push(name));
        self.lines.extend(label.line);
    }

    pub(crate) fn last(&self) -> Label<'_> {
        Label { name: self.names.last(), line: self.lines.last().copied() }
    }

    pub(crate) fn append(&mut self, other: Self) {
        self.names.append(&other.names);
        self.lines.extend(other.lines);
        self.doubt = self.doubt.take().or(other.doubt);
    }

    pub(crate) fn heap_size(&self) -> usize {
        self.names.heap_size() + size_of_val(&self.lines[..])
    }
}
