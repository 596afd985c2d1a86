//! Letters of text that are no character: bytes that fit no encoding, and halves of surrogate pairs.
//!
//! Each has a symbol that no character has, so it is equal only to itself. Half a pair keeps its code
//! point, and the bytes come after the last of Unicode.

const FIRST_BYTE: u32 = char::MAX as u32 + 1;
/// One more than the last symbol.
const END: u32 = FIRST_BYTE + 256;

pub(crate) fn of_byte(byte: u8) -> u32 {
    FIRST_BYTE + u32::from(byte)
}

pub(crate) fn is_stray(symbol: u32) -> bool {
    char::from_u32(symbol).is_none()
}

/// Where a symbol is in a table of those in use. Stray bytes come first, so that they do not make it huge.
#[inline(always)]
pub(crate) fn slot(symbol: u32) -> usize {
    (if symbol < FIRST_BYTE { symbol + 256 } else { symbol - FIRST_BYTE }) as usize
}

/// Appends a symbol as a file of UTF-8 would have it.
pub(crate) fn push_as_saved(symbol: u32, bytes: &mut Vec<u8>) {
    match symbol.checked_sub(FIRST_BYTE) {
        Some(byte) => bytes.push(byte as u8),
        None => push_extended(symbol, bytes),
    }
}

/// Appends a symbol in [extended UTF-8](super::Encoding::Extended).
pub(crate) fn push_extended(symbol: u32, bytes: &mut Vec<u8>) {
    let later = |shift: u32| 0x80 | (symbol >> shift & 0x3F) as u8;
    match char::from_u32(symbol) {
        Some(character) => bytes.extend(character.encode_utf8(&mut [0; 4]).bytes()),
        None if symbol < FIRST_BYTE => bytes.extend([0xED, later(6), later(0)]),
        None => bytes.extend([0xF4, later(12), later(6), later(0)]),
    }
}

/// The stray letter that extended UTF-8 starts with, and its length.
pub(super) fn read_extended(bytes: &[u8]) -> Option<(u32, usize)> {
    let bits = |byte: u8| u32::from(byte & 0x3F);
    match *bytes {
        [0xED, high @ 0xA0..0xC0, low @ 0x80..0xC0, ..] => {
            Some((0xD000 | bits(high) << 6 | bits(low), 3))
        }
        [0xF4, 0x90, high @ 0x80..0xC0, low @ 0x80..0xC0, ..] => {
            Some((FIRST_BYTE | bits(high) << 6 | bits(low), 4)).filter(|&(symbol, _)| symbol < END)
        }
        _ => None,
    }
}

/// A stray letter as Python would write it: `\xe9` or `\ud83d`.
pub(crate) fn escaped(symbol: u32) -> String {
    match symbol.checked_sub(FIRST_BYTE) {
        Some(byte) => format!("\\x{byte:02x}"),
        None => format!("\\u{symbol:04x}"),
    }
}

/// `bytes` as text, with those that are not UTF-8 written as `\xfc`.
pub(crate) fn escape_invalid(bytes: &[u8]) -> String {
    bytes
        .utf8_chunks()
        .map(|chunk| format!("{}{}", chunk.valid(), chunk.invalid().escape_ascii()))
        .collect()
}
