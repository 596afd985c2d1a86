//! Letters of text that are no character: bytes that fit no encoding, and halves of surrogate pairs.
//!
//! Each has a symbol that no character has, so it is equal only to itself. Half a pair keeps its code
//! point, and the bytes come after the last of Unicode. *Extended* UTF-8 writes them as it would characters.

pub(super) const FIRST_BYTE: u32 = char::MAX as u32 + 1;
/// This is no letter at all. It stands for the CR of a CRLF, or for a byte by which ISO-2022-JP changes its mode.
pub(crate) const ESCAPE: u32 = FIRST_BYTE + 256;

pub(super) fn of_byte(byte: u8) -> u32 {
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

/// Appends a symbol in extended UTF-8.
pub(crate) fn push_extended(symbol: u32, bytes: &mut Vec<u8>) {
    let later = |shift: u32| 0x80 | (symbol >> shift & 0x3F) as u8;
    match char::from_u32(symbol) {
        Some(character) => bytes.extend(character.encode_utf8(&mut [0; 4]).bytes()),
        None if symbol < FIRST_BYTE => bytes.extend([0xED, later(6), later(0)]),
        None => bytes.extend([0xF4, later(12), later(6), later(0)]),
    }
}

/// The letter that `bytes` start with, and its length. No library reads extended UTF-8.
#[inline(always)]
pub(crate) fn first_letter(bytes: &[u8], is_extended: bool) -> (u32, usize) {
    let add = |high: u32, low: u8| high << 6 | u32::from(low & 0x3F);
    let (symbol, len, least) = match *bytes {
        [a @ 0..0x80, ..] => return (a.into(), 1),
        [a @ 0xC2..0xE0, b @ 0x80..0xC0, ..] => return (add((a & 0x1F).into(), b), 2),
        [a @ 0xE0..0xF0, b @ 0x80..0xC0, c @ 0x80..0xC0, ..] => {
            (add(add((a & 0xF).into(), b), c), 3, 0x800)
        }
        [a @ 0xF0..0xF5, b @ 0x80..0xC0, c @ 0x80..0xC0, d @ 0x80..0xC0, ..] => {
            (add(add(add((a & 7).into(), b), c), d), 4, 0x1_0000)
        }
        _ => (0, 0, 1),
    };
    let is_valid = symbol >= least && (!is_stray(symbol) || is_extended && symbol <= ESCAPE);
    if is_valid { (symbol, len) } else { (of_byte(bytes[0]), 1) }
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
