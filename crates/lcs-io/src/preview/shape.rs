//! Whether an input holds sequences.

use super::composition::{Composition, Molecule};
use super::syntax::{Syntax, content_lines};
use crate::lines::filled_lines;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Shape {
    /// No letters: nothing but white space, or FASTA headers.
    #[default]
    Blank,
    /// FASTA or FASTQ.
    Records(Composition),
    /// In a format that holds nothing but sequences.
    Declared(Molecule),
    /// Could be a sequence with no header.
    Bare(Composition),
    Other,
}

impl Shape {
    pub(super) fn of(head: &[u8], is_whole: bool) -> Self {
        let Some(first) = content_lines(head).next() else {
            return if filled_lines(head).next().is_none() { Self::Blank } else { Self::Other };
        };
        let is_quote = first.starts_with(b"> ") || first.starts_with(b">>");
        let syntax = Syntax::of(head);
        let letters = match syntax {
            Syntax::Fasta => {
                Composition::of(content_lines(head).filter(|line| line[0] != b'>'), is_quote)
            }
            Syntax::Fastq => Composition::of(
                content_lines(head).skip(1).take_while(|line| line[0] != b'+'),
                false,
            ),
            // Most files are settled by their first bytes, and a directory has many.
            _ if !head.iter().take(256).all(may_be_in_sequence) => return Self::Other,
            _ => Composition::of(filled_lines(head), false),
        };
        let has_qualities = || content_lines(head).any(|line| line[0] == b'+');
        match (syntax, letters.molecule()) {
            (Syntax::Fasta, _) if letters.total == 0 && !is_quote => Self::Blank,
            (Syntax::Fastq, _) if letters.total == 0 && has_qualities() => Self::Records(letters),
            (Syntax::Fasta, Some(_)) => Self::Records(letters),
            // With no `+` line in sight, it is a long read, a file that was cut off, or prose.
            (Syntax::Fastq, Some(_))
                if has_qualities()
                    || !is_whole
                    || letters.total >= 8 && letters.has_only_bases() =>
            {
                Self::Records(letters)
            }
            (Syntax::Bare, Some(_)) if letters.foreign == 0 => Self::Bare(letters),
            _ => Self::Other,
        }
    }

    pub(crate) fn composition(self) -> Option<Composition> {
        match self {
            Self::Records(letters) | Self::Bare(letters) => Some(letters),
            Self::Blank | Self::Declared(_) | Self::Other => None,
        }
    }

    /// Reads with no letters at all count as DNA.
    pub(crate) fn molecule(self) -> Option<Molecule> {
        match self {
            Self::Declared(molecule) => Some(molecule),
            _ => {
                self.composition().map(|letters| letters.molecule().unwrap_or(Molecule::LikelyDna))
            }
        }
    }

    /// Whether it is sequences beyond doubt.
    pub(crate) fn has_records(self) -> bool {
        matches!(self, Self::Records(_) | Self::Declared(_))
    }
}

fn may_be_in_sequence(byte: &u8) -> bool {
    byte.is_ascii_alphabetic() || byte.is_ascii_whitespace() || b"-.?*".contains(byte)
}

/// Whether `head` holds only comments and headers, with the letters of a sequence perhaps to come.
pub(super) fn is_preamble(head: &[u8]) -> bool {
    let is_marked = |byte: u8| matches!(byte, b';' | b'#' | b'>' | b'@');
    // Text may be one long line, which is not worth splitting.
    head.trim_ascii_start().first().is_none_or(|&byte| is_marked(byte))
        && filled_lines(head).all(|line| is_marked(line[0]))
}
