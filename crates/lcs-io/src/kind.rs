//! What a letter is.

use std::fmt;

/// The kinds of input. All inputs of one comparison are of the same kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// Bases, from any format of sequences. N and the other IUPAC codes match nothing.
    Dna,
    /// Residues. X, `*` and gap signs match nothing.
    Protein,
    /// Characters, with every line end read as LF. A byte that is none is a letter of its own.
    Text,
    /// As text, with each non-empty line a record.
    Lines,
    /// Bytes, unchanged.
    Bytes,
    /// Little-endian 16-bit tokens.
    U16,
    /// Little-endian 32-bit tokens.
    U32,
    /// Words, whatever their case, their Unicode form and what stands between them.
    Words,
    /// Words and each other visible character, with their case, as in programs and formulas.
    Code,
}

impl Kind {
    /// Every kind.
    pub const ALL: &[Self] = &[
        Self::Dna,
        Self::Protein,
        Self::Text,
        Self::Lines,
        Self::Bytes,
        Self::U16,
        Self::U32,
        Self::Words,
        Self::Code,
    ];

    /// The name that users know it by.
    pub fn name(self) -> &'static str {
        ["dna", "protein", "text", "lines", "bytes", "u16", "u32", "words", "code"][self as usize]
    }

    /// Whether a letter is a [word](crate::Corpus::word), as it is for code too.
    pub fn has_words(self) -> bool {
        matches!(self, Self::Words | Self::Code)
    }

    pub(crate) fn is_text(self) -> bool {
        matches!(self, Self::Text | Self::Lines) || self.has_words()
    }

    pub(crate) fn is_sequences(self) -> bool {
        matches!(self, Self::Dna | Self::Protein)
    }

    /// The bytes in a letter, for the kinds that are taken as they are.
    pub fn token_bytes(self) -> Option<usize> {
        match self {
            Self::Bytes => Some(1),
            Self::U16 => Some(2),
            Self::U32 => Some(4),
            _ => None,
        }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
