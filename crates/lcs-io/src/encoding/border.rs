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

/// The last border in `1..=limit` that starts a line, or a character that `may_start` a part.
/// `bytes` start at a border, and go on for [`LOOKAHEAD`] beyond the limit.
pub(crate) fn last_border(
    bytes: &[u8],
    encoding: Encoding,
    limit: usize,
    may_start: fn(char) -> bool,
) -> Option<Border> {
    let border = |offset, previous: Option<char>, next: Option<char>| {
        let starts_line = previous == Some('\n');
        next.filter(|&next| next != '\n' && (starts_line || may_start(next)))
            .map(|_| Border { offset, starts_line })
    };
    let bytes = &bytes[..limit + LOOKAHEAD];
    match encoding {
        // Here the later bytes of a character look like first ones, so it takes a walk from the start.
        Encoding::Legacy(legacy) if !legacy.is_single_byte() => {
            // ISO-2022-JP has modes, and only an escape says which one holds.
            let is_modeless = |offset: usize| legacy.is_ascii_compatible() || bytes[offset] == 0x1B;
            let (mut last, mut previous) = (None, None);
            for_each_character(bytes, encoding, limit, |offset, character| {
                if offset > 0 && is_modeless(offset) {
                    last = border(offset, previous, Some(character)).or(last);
                }
                previous = Some(character);
            });
            last
        }
        _ => {
            let (unit, at) = (encoding.unit_len(), |offset| character_at(bytes, encoding, offset));
            let mut offsets = (1..=limit / unit).rev().map(|units| units * unit);
            offsets.find_map(|offset| border(offset, at(offset - unit), at(offset)))
        }
    }
}

/// `None` within a character. Every line end is LF.
fn character_at(bytes: &[u8], encoding: Encoding, offset: usize) -> Option<char> {
    match Decoder::new(encoding, 0, &[]).next(&bytes[offset..offset + LOOKAHEAD])? {
        Token::Plain(_) => Some(bytes[offset].into()),
        Token::Character { character, .. } => Some(character),
        Token::Invalid(_) => None,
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
            Some(Token::Character { len: 0, .. }) => {}
            Some(Token::Character { character, len }) => {
                each(offset, character);
                offset += len;
            }
            Some(Token::Invalid(_)) | None => break,
        }
    }
}
