//! The members of one object of JSON, with its strings decoded in a single pass.
//!
//! Nearly all bytes of a corpus are in those strings. Any other value is left to `serde_json`.

use std::collections::HashMap;
use std::ops::Range;

use serde_json::value::RawValue;

/// It keeps its memory from one object to the next.
#[derive(Default)]
pub(super) struct Object {
    decoded: Vec<u8>,
    members: Vec<(Span, Span)>,
}

#[derive(Clone)]
enum Span {
    /// Within the decoded strings.
    String(Range<usize>),
    BrokenString,
    /// Within the JSON.
    Other(Range<usize>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Value<'a> {
    /// In UTF-8.
    String(&'a [u8]),
    /// It has half of a surrogate pair, which JSON allows and Unicode does not.
    BrokenString,
    /// As it is written.
    Other(&'a str),
}

impl Object {
    /// Takes the members of `json`, or says why that is no object.
    pub(super) fn parse(&mut self, json: &str) -> Result<(), String> {
        self.decoded.clear();
        self.members.clear();
        self.read_members(json).ok_or_else(|| {
            match serde_json::from_str::<HashMap<String, &RawValue>>(json) {
                Err(error) => {
                    // Its idea of the line is of no use.
                    let message = error.to_string();
                    let cause =
                        message.rsplit_once(" at line ").map_or(&message[..], |(cause, _)| cause);
                    format!(
                        "{} at column {}",
                        String::from_iter(cause.chars().take(60)),
                        error.column()
                    )
                }
                Ok(_) => "it is malformed".to_owned(),
            }
        })
    }

    /// The keys and values of the `json` that has been parsed.
    pub(super) fn members<'a>(
        &'a self,
        json: &'a str,
    ) -> impl DoubleEndedIterator<Item = [Value<'a>; 2]> {
        self.members.iter().cloned().map(move |(key, value)| {
            [key, value].map(|span| match span {
                Span::String(range) => Value::String(&self.decoded[range]),
                Span::BrokenString => Value::BrokenString,
                Span::Other(range) => Value::Other(&json[range]),
            })
        })
    }

    fn read_members(&mut self, json: &str) -> Option<()> {
        let mut rest = json.as_bytes();
        take(&mut rest, b'{')?;
        while take(&mut rest, b'}').is_none() {
            if !self.members.is_empty() {
                take(&mut rest, b',')?;
            }
            take(&mut rest, b'"')?;
            let key = self.read_string(&mut rest)?;
            take(&mut rest, b':')?;
            let value = if take(&mut rest, b'"').is_some() {
                self.read_string(&mut rest)?
            } else {
                let start = json.len() - rest.len();
                let mut values =
                    serde_json::Deserializer::from_str(&json[start..]).into_iter::<&RawValue>();
                let len = values.next()?.ok()?.get().len();
                rest = &rest[len..];
                Span::Other(start..start + len)
            };
            self.members.push((key, value));
        }
        skip_space(&mut rest);
        rest.is_empty().then_some(())
    }

    /// `rest` starts after the opening quote, and then after the closing one.
    fn read_string(&mut self, rest: &mut &[u8]) -> Option<Span> {
        let (decoded, mut bytes, mut is_broken) = (&mut self.decoded, *rest, false);
        let start = decoded.len();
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
            match *bytes.split_off_first()? {
                b'"' => break,
                b'\\' => match *bytes.split_off_first()? {
                    b'u' => match read_character(&mut bytes)? {
                        Some(character) => {
                            decoded.extend(character.encode_utf8(&mut [0; 4]).bytes())
                        }
                        None => is_broken = true,
                    },
                    letter => {
                        decoded.push(Some(ESCAPES[usize::from(letter)]).filter(|&byte| byte > 0)?)
                    }
                },
                ..b' ' => return None,
                byte => decoded.push(byte),
            }
        }
        *rest = bytes;
        Some(if is_broken { Span::BrokenString } else { Span::String(start..decoded.len()) })
    }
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

/// What follows `\u`: a character, or half of one that has no other half.
fn read_character(bytes: &mut &[u8]) -> Option<Option<char>> {
    let unit = |digits: &[u8]| {
        digits
            .get(..4)?
            .iter()
            .try_fold(0, |unit, &digit| Some(16 * unit + char::from(digit).to_digit(16)? as u16))
    };
    let (first, second) = (unit(bytes)?, bytes[4..].strip_prefix(b"\\u").and_then(unit));
    let character = char::decode_utf16([first].into_iter().chain(second)).next()?.ok();
    *bytes = &bytes
        [if character.is_some_and(|character| character.len_utf16() == 2) { 10 } else { 4 }..];
    Some(character)
}

/// Takes white space, and then `byte` if that comes next.
fn take(rest: &mut &[u8], byte: u8) -> Option<()> {
    skip_space(rest);
    *rest = rest.strip_prefix(&[byte])?;
    Some(())
}

fn skip_space(rest: &mut &[u8]) {
    *rest = &rest[rest.iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count()..];
}
