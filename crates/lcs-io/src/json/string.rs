//! Decoding a string of JSON. Nearly all bytes of a corpus pass through here.

use crate::encoding::{Encoding, stray};

/// Appends the string in extended UTF-8. `rest` starts after its opening quote, and then after the
/// closing one. If the string is broken or cut off, the result is `None` and `rest` starts near the fault.
#[inline]
pub(super) fn decode(rest: &mut &[u8], decoded: &mut Vec<u8>) -> Option<()> {
    let mut bytes = *rest;
    let mut take_all = || {
        loop {
            // Copying a whole block and dropping the excess is quicker than a copy of varying length.
            if let Some(block) = bytes.first_chunk::<16>() {
                let plain = plain_len(block);
                decoded.extend_from_slice(block);
                decoded.truncate(decoded.len() - 16 + plain);
                bytes = &bytes[plain..];
                if plain == 16 {
                    continue;
                }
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

/// The bytes before the first quote, backslash or control character.
#[inline]
fn plain_len(block: &[u8; 16]) -> usize {
    // A subtraction borrows from the top bit of the first byte that is below the limit.
    let each = |byte: u8| u64::from_ne_bytes([byte; 8]);
    let below = |word: u64, limit: u8| word.wrapping_sub(each(limit)) & !word & each(0x80);
    let special =
        |word: u64| below(word, b' ') | below(word ^ each(b'"'), 1) | below(word ^ each(b'\\'), 1);
    let block = u128::from_le_bytes(*block);
    (u128::from(special((block >> 64) as u64)) << 64 | u128::from(special(block as u64)))
        .trailing_zeros() as usize
        / 8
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
