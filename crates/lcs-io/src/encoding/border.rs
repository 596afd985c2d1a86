//! Where text can be cut, so that the parts read alone as they do together.
//!
//! A cut is never made before a line end. So CRLF stays whole, and the line ends that are dropped from
//! the end of a file are all in its last part.

use super::decode::{Decoder, Token};
use super::label::Encoding;

/// This many bytes from a border on hold its first character.
pub(crate) const LOOKAHEAD: usize = 16;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Border {
    pub(crate) offset: usize,
    pub(crate) starts_line: bool,
}

/// Where a cut may be, beyond lying between two characters.
#[derive(Clone, Copy)]
pub(crate) struct CutRule {
    /// Whether a part may start with this character in the middle of a line.
    pub(crate) may_start: fn(char) -> bool,
    /// Whether a part may end with this character; `None` if the one before it decides.
    pub(crate) may_end: fn(char) -> Option<bool>,
}

impl CutRule {
    pub(crate) const ANYWHERE: Self = Self { may_start: |_| true, may_end: |_| Some(true) };
    pub(crate) const BETWEEN_LINES: Self = Self { may_start: |_| false, ..Self::ANYWHERE };

    /// The border between two characters, if a part may start there.
    fn border(self, offset: usize, previous: Option<char>, next: char) -> Option<Border> {
        let starts_line = previous == Some('\n');
        (next != '\n' && (starts_line || (self.may_start)(next)))
            .then_some(Border { offset, starts_line })
    }
}

/// The last border in `1..=limit` that the `rule` allows.
/// `bytes` start at a border, and go on for [`LOOKAHEAD`] beyond the limit.
pub(crate) fn last_border(
    bytes: &[u8],
    encoding: Encoding,
    limit: usize,
    rule: CutRule,
) -> Option<Border> {
    let bytes = &bytes[..limit + LOOKAHEAD];
    let mut last = None;
    // Here the later bytes of a character look like first ones, so it takes a walk from the start.
    if let Encoding::Legacy(legacy) = encoding
        && !legacy.is_single_byte()
    {
        // ISO-2022-JP has modes, and only an escape says which one holds.
        let is_modeless = |offset: usize| legacy.is_ascii_compatible() || bytes[offset] == 0x1B;
        let (mut previous, mut may_end) = (None, true);
        for_each_character(bytes, encoding, limit, |offset, character| {
            if offset > 0 && may_end && is_modeless(offset) {
                last = rule.border(offset, previous, character).or(last);
            }
            (previous, may_end) = (Some(character), (rule.may_end)(character).unwrap_or(may_end));
        });
        return last;
    }
    let (unit, at) = (encoding.unit_len(), |offset| character_at(bytes, encoding, offset));
    for offset in (0..=limit / unit).rev().map(|units| units * unit) {
        let Some(character) = at(offset) else { continue };
        match last.map_or(Some(false), |_| (rule.may_end)(character)) {
            Some(true) => break,
            Some(false) if offset > 0 => last = rule.border(offset, at(offset - unit), character),
            Some(false) => last = None,
            None => {}
        }
    }
    last
}

/// `None` within a character, and at a stray letter. Every line end is LF.
fn character_at(bytes: &[u8], encoding: Encoding, offset: usize) -> Option<char> {
    match Decoder::new(encoding, 0, &[]).next(&bytes[offset..offset + LOOKAHEAD])? {
        Token::Plain(_) => Some(bytes[offset].into()),
        Token::Letter { symbol, .. } => char::from_u32(symbol),
    }
}

/// Calls `each` for the characters that start up to `limit`, with their offsets.
fn for_each_character(
    bytes: &[u8],
    encoding: Encoding,
    limit: usize,
    mut each: impl FnMut(usize, char),
) {
    let (mut decoder, mut offset) = (Decoder::new(encoding, 0, &[]), 0);
    while offset <= limit {
        match decoder.next(bytes) {
            Some(Token::Plain(stretch)) => {
                offset = stretch.end;
                stretch.take_while(|&at| at <= limit).for_each(|at| each(at, bytes[at].into()));
            }
            // The second of two characters that share their bytes.
            Some(Token::Letter { len: 0, .. }) => {}
            Some(Token::Letter { symbol, len }) => {
                each(offset, char::from_u32(symbol).unwrap_or(char::REPLACEMENT_CHARACTER));
                offset += len;
            }
            None => break,
        }
    }
}
