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
    ];

    /// The name that users know it by.
    pub fn name(self) -> &'static str {
        match self {
            Self::Dna => "dna",
            Self::Protein => "protein",
            Self::Text => "text",
            Self::Lines => "lines",
            Self::Bytes => "bytes",
            Self::U16 => "u16",
            Self::U32 => "u32",
            Self::Words => "words",
        }
    }

    pub(crate) fn is_text(self) -> bool {
        matches!(self, Self::Text | Self::Lines | Self::Words)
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
