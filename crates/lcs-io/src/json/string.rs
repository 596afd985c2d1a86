//! Decoding a string of JSON. Nearly all bytes of a corpus pass through here.

use crate::byte_masks::mask_of;
use crate::encoding::{Encoding, stray};

/// Appends the string in extended UTF-8. `rest` starts after its opening quote, and then after the
/// closing one. If the string is broken or cut off, the result is `None` and `rest` starts near the fault.
#[inline]
pub(super) fn decode(rest: &mut &[u8], decoded: &mut Vec<u8>) -> Option<()> {
    let mut bytes = *rest;
    let mut take_all = || {
        loop {
            if !bytes.starts_with(b"\\u") {
                decode_blocks(&mut bytes, decoded);
            }
            match *bytes.first().filter(|&&byte| byte >= b' ')? {
                b'"' => return bytes.split_off_first().map(drop),
                b'\\' if bytes.get(1) == Some(&b'u') => {
                    stray::push_extended(read_code_point(&mut bytes)?, decoded)
                }
                b'\\' => {
                    let meaning = ESCAPES[usize::from(*bytes.get(1)?)];
                    decoded.push(Some(meaning).filter(|&byte| byte > 0)?);
                    bytes = &bytes[2..];
                }
                byte => {
                    decoded.push(byte);
                    bytes = &bytes[1..];
                }
            }
        }
    };
    let outcome = take_all();
    *rest = bytes;
    outcome
}

/// The bytes of the escape that `written` starts with, and those of its character in UTF-8.
pub(crate) fn first_escape(written: &[u8]) -> (usize, usize) {
    let mut rest = written;
    let symbol = read_code_point(&mut rest);
    symbol.map_or((2, 1), |symbol| (written.len() - rest.len(), Encoding::Utf8.saved_len(symbol)))
}

/// What each letter after a backslash stands for, or 0.
const ESCAPES: [u8; 256] = {
    let (letters, meanings) = (br#""\/bfnrt"#, b"\"\\/\x08\x0C\n\r\t");
    let (mut table, mut at) = ([0; 256], 0);
    while at < letters.len() {
        table[letters[at] as usize] = meanings[at];
        at += 1;
    }
    table
};

/// Goes on up to the closing quote, a fault or a `\u`, or until less than two blocks are left.
#[inline]
fn decode_blocks(rest: &mut &[u8], decoded: &mut Vec<u8>) {
    const BLOCK: usize = 64;
    let (mut bytes, mut written) = (*rest, decoded.len());
    while let Some(window) = bytes.first_chunk::<{ 2 * BLOCK + 1 }>() {
        if decoded.len() < written + 2 * BLOCK {
            decoded.resize(written + 4 * BLOCK, 0);
        }
        let (out, block) = (&mut decoded[written..][..2 * BLOCK], &window.as_chunks().0[0]);
        let mut special = mask_of(block, |byte| (byte < b' ') | (byte == b'"') | (byte == b'\\'));
        let (mut read, mut escapes) = (0, 0);
        // Copying a whole block and writing over the excess is quicker than a copy of varying length.
        out[..BLOCK].copy_from_slice(block);
        while special != 0
            && let at = special.trailing_zeros() as usize
            && let (b'\\', meaning @ 1..) = (window[at], ESCAPES[usize::from(window[at + 1])])
        {
            let to = (at - escapes) % BLOCK;
            (out[to], read, escapes) = (meaning, at + 2, escapes + 1);
            out[to + 1..][..BLOCK].copy_from_slice(&window[read..][..BLOCK]);
            special &= (special - 1) & !(2 << at);
        }
        read = read.max(special.trailing_zeros() as usize);
        (bytes, written) = (&bytes[read..], written + read - escapes);
        if special != 0 {
            break;
        }
    }
    decoded.truncate(written);
    *rest = bytes;
}

/// Takes `\u` and four digits, or two of those if they are a surrogate pair.
fn read_code_point(bytes: &mut &[u8]) -> Option<u32> {
    let unit = |escape: &[u8]| {
        let mut digits = escape.strip_prefix(b"\\u")?.get(..4)?.iter();
        digits.try_fold(0, |unit, &digit| Some(16 * unit + char::from(digit).to_digit(16)?))
    };
    let first = unit(bytes)?;
    *bytes = &bytes[6..];
    if let 0xD800..0xDC00 = first
        && let Some(second @ 0xDC00..0xE000) = unit(bytes)
    {
        *bytes = &bytes[6..];
        return Some(0x1_0000 + ((first & 0x3FF) << 10 | second & 0x3FF));
    }
    Some(first)
}
