//! Where a batch takes up a file.

/// How much of a file has come in earlier batches. It is all zero for a file that is read whole.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Start {
    /// The records that have ended.
    pub(crate) records: usize,
    /// The letters of the record that goes on.
    pub(crate) letters: usize,
    /// For text: the lines that have ended, and the characters of the line that goes on.
    pub(crate) lines: u64,
    pub(crate) columns: u64,
    /// For text: the bytes as saved.
    pub(crate) bytes: u64,
}
