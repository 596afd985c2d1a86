//! What a parser learns about the records of a file beside their letters.

use super::doubts::Doubts;
use crate::byte_strings::ByteStrings;

/// How the user knows one record, and where it is.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Label<'a> {
    pub(crate) name: Option<&'a [u8]>,
    /// The line on which it starts, from 1, if its positions are not those of the file.
    pub(crate) line: Option<usize>,
    /// See [`Record::start_in_file`](crate::Record::start_in_file).
    pub(crate) start: u64,
}

/// Within a file, either all records have a name or none has. So it is with lines. The records of one
/// document share a label.
#[derive(Clone, Debug, Default)]
pub(crate) struct Labels {
    pub(crate) names: ByteStrings,
    pub(crate) lines: Vec<usize>,
    pub(crate) starts: Vec<u64>,
    /// For each string of a document, the number of its label and its path.
    pub(crate) documents: Vec<usize>,
    pub(crate) paths: ByteStrings,
    /// Whether documents go by their numbers, since their lines may say nothing.
    pub(crate) is_array: bool,
    pub(crate) doubts: Doubts,
}

impl Labels {
    pub(super) fn push(&mut self, label: Label<'_>) {
        label.name.into_iter().for_each(|name| self.names.push(name));
        self.lines.extend(label.line);
        self.starts.push(label.start);
    }

    /// The last label alone, for a record that goes on in another batch.
    pub(crate) fn last(&self) -> Self {
        let mut only = Self::default();
        let name = self.names.len().checked_sub(1).map(|last| self.names.get(last));
        self.starts
            .last()
            .into_iter()
            .for_each(|&start| only.push(Label { name, line: self.lines.last().copied(), start }));
        only
    }

    pub(crate) fn append(&mut self, other: &Self) {
        self.documents.extend(other.documents.iter().map(|document| self.starts.len() + document));
        self.paths.append(&other.paths);
        self.names.append(&other.names);
        self.lines.extend(&other.lines);
        self.starts.extend(&other.starts);
        self.is_array |= other.is_array;
        self.doubts.append(&other.doubts);
    }

    pub(crate) fn heap_size(&self) -> usize {
        self.names.heap_size()
            + self.paths.heap_size()
            + 8 * (self.lines.len() + self.starts.len() + self.documents.len())
    }
}
