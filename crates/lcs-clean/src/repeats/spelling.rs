//! Letters as bytes that mean the same in every batch, whatever codes that has for them.

use std::ops::Range;

use hashbrown::HashMap;
use lcs_core::PackedText;
use lcs_core::packed_text::{Alphabet, Layout, Letters};
use lcs_io::{Corpus, Kind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Spelling {
    /// A byte for each, from 0 to 3.
    Bases,
    /// Seven bits of the symbol in each byte. All but the last have the top bit, so ASCII stays as it is.
    Symbols,
    /// The normal form, and then a zero byte.
    Words,
}

impl Spelling {
    pub(super) fn of(kind: Kind) -> Self {
        match kind {
            Kind::Dna => Self::Bases,
            kind if kind.has_words() => Self::Words,
            _ => Self::Symbols,
        }
    }

    /// Appends the letters at `positions` of `batch`.
    pub(super) fn write(self, batch: &Corpus, positions: Range<usize>, out: &mut Vec<u8>) {
        let text = batch.text();
        match self {
            Self::Bases => out.extend(positions.map(|at| text.letters().get(at) as u8)),
            Self::Symbols if let Some(ascii) = ascii(text, positions.clone()) => out.extend(ascii),
            Self::Symbols => text.symbols(positions).for_each(|mut symbol| {
                while symbol >= 0x80 {
                    out.push(symbol as u8 | 0x80);
                    symbol >>= 7;
                }
                out.push(symbol as u8);
            }),
            Self::Words => text.symbols(positions).for_each(|symbol| {
                out.extend(batch.word(symbol).unwrap_or_default().bytes().chain([0]));
            }),
        }
    }

    /// Whether each of these bytes is a letter.
    pub(super) fn is_plain(self, bytes: &[u8]) -> bool {
        self != Self::Words && bytes.is_ascii()
    }

    pub(super) fn letters(self, bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
        let last = if self == Self::Words { 0 } else { 0x7F };
        bytes.split_inclusive(move |&byte| byte <= last)
    }

    /// One string, with a record for each of `pieces`.
    pub(super) fn pack<'a>(self, pieces: impl Iterator<Item = &'a [u8]> + Clone) -> PackedText {
        let mut letters = Letters::new(match self {
            Self::Bases => 2,
            _ if pieces.clone().all(|piece| self.is_plain(piece)) => 8,
            _ => 16,
        });
        let mut codes = HashMap::new();
        let records = pieces.map(|piece| {
            let start = letters.len();
            if self.is_plain(piece) {
                letters.extend_from_codes(piece);
                return start..letters.len();
            }
            for letter in self.letters(piece) {
                let next = 0x80 + codes.len() as u32;
                let code = if let &[byte] = letter {
                    byte.into()
                } else {
                    *codes.entry(letter).or_insert(next)
                };
                if code == 1 << 16 && letters.width() == 16 {
                    letters = Letters::from_codes(32, (0..letters.len()).map(|at| letters.get(at)));
                }
                letters.push(code);
            }
            start..letters.len()
        });
        let records = Vec::from_iter(records);
        let alphabet =
            if self == Self::Bases { Alphabet::dna() } else { Alphabet::identity(letters.width()) };
        let string_ends = [records.len()];
        PackedText::new(alphabet, letters, Layout::new(records, &string_ends, Vec::new()))
    }
}

/// The letters at `positions`, if each is a byte that stands for its own character of ASCII.
fn ascii(text: &PackedText, positions: Range<usize>) -> Option<&[u8]> {
    let codes = (text.letters().width() == 8).then(|| &text.letters().as_bytes()[positions])?;
    (codes.is_ascii() && text.alphabet().are_own_symbols(codes)).then_some(codes)
}
