//! The ways in which sequences are written.

use crate::lines::filled_lines;

/// How sequences would be written, if the input holds any.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Syntax {
    #[default]
    Fasta,
    Fastq,
    /// Letters with no header, which are one sequence.
    Bare,
    /// The same, with a sequence on each line.
    OnePerLine,
    GenBank,
    Embl,
    Gfa,
    Gff,
    TwoBit,
}

impl Syntax {
    /// What the first line with any content announces, in a format that does not name itself.
    pub(super) fn of(head: &[u8]) -> Self {
        match content_lines(head).next() {
            Some([b'@', ..]) => Self::Fastq,
            Some([b'>', ..]) | None => Self::Fasta,
            Some(_) => Self::Bare,
        }
    }
}

pub(super) fn content_lines(head: &[u8]) -> impl Iterator<Item = &[u8]> {
    filled_lines(head).filter(|line| !matches!(line[0], b';' | b'#'))
}
