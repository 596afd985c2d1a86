//! Decoding that keeps track of bytes, and never replaces bad input. Unless it is told otherwise, it
//! reads every line end as LF.

use std::collections::VecDeque;
use std::ops::Range;

use encoding_rs::DecoderResult;

use super::label::Encoding;
use crate::lines;

/// Small enough that most pages of source code or English are plain.
const PAGE_LEN: usize = 4096;
/// A dense stretch grows by this many bytes at a time.
const CHUNK_LEN: usize = 16;

pub(crate) enum Token {
    /// Bytes that are ASCII characters other than CR.
    Plain(Range<usize>),
    /// One letter, and the bytes that it takes in the file.
    Character { character: char, len: usize },
    /// The offset of bytes that are no character.
    Invalid(usize),
}

/// It is handed the bytes anew for each token, so that the caller can overwrite those it has passed.
pub(crate) struct Decoder<'a> {
    /// Which pages are known to be plain, and need not be read.
    plain_pages: &'a [bool],
    encoding: Encoding,
    keeps_returns: bool,
    /// The first byte that is not decoded yet.
    offset: usize,
    legacy: Option<encoding_rs::Decoder>,
    /// Characters that are decoded but not handed out, with their lengths.
    pending: VecDeque<(char, usize)>,
    /// A copy of the last [dense stretch](Self::dense_stretch).
    dense: String,
}

impl<'a> Decoder<'a> {
    pub(crate) fn new(encoding: Encoding, offset: usize, plain_pages: &'a [bool]) -> Self {
        let legacy = match encoding {
            Encoding::Legacy(legacy) => Some(legacy.new_decoder_without_bom_handling()),
            _ => None,
        };
        Self {
            plain_pages,
            encoding,
            keeps_returns: false,
            offset,
            legacy,
            pending: VecDeque::new(),
            dense: String::new(),
        }
    }

    /// Makes CR a character like any other.
    pub(crate) fn keeping_returns(self, keeps_returns: bool) -> Self {
        Self { keeps_returns, ..self }
    }

    #[inline]
    pub(crate) fn next(&mut self, bytes: &[u8]) -> Option<Token> {
        let ascii_is_itself = match self.encoding {
            Encoding::Legacy(legacy) => legacy.is_ascii_compatible(),
            other => other == Encoding::Utf8,
        };
        if ascii_is_itself
            && self.pending.is_empty()
            && bytes.get(self.offset).is_some_and(is_plain)
        {
            let stretch = self.offset..self.plain_end(bytes);
            self.offset = stretch.end;
            return Some(Token::Plain(stretch));
        }
        let (character, len) = match self.character(bytes) {
            Ok(decoded) => decoded?,
            Err(offset) => return Some(Token::Invalid(offset)),
        };
        if character != '\r' || self.keeps_returns {
            return Some(Token::Character { character, len });
        }
        Some(match self.character(bytes) {
            Ok(Some(('\n', more))) => Token::Character { character: '\n', len: len + more },
            Ok(next) => {
                next.into_iter().for_each(|next| self.pending.push_front(next));
                Token::Character { character: '\n', len }
            }
            // What is left of a file that was cut may be the start of the LF.
            Err(offset) if bytes.len() - offset < self.encoding.unit_len() => {
                Token::Invalid(offset)
            }
            // The line has ended all the same, and the next call meets the fault again.
            Err(_) => {
                self.legacy = Self::new(self.encoding, 0, &[]).legacy;
                Token::Character { character: '\n', len }
            }
        })
    }

    /// Takes up to a page of the characters that follow, with their lengths, where a token for each would
    /// be slow: in UTF-16, and in UTF-8 of another script than Latin. There may be none. The stretch ends
    /// before a CR, and before a character that is cut or wrong; the next token deals with those.
    #[inline]
    pub(crate) fn dense_stretch(
        &mut self,
        bytes: &[u8],
    ) -> impl Iterator<Item = (char, usize)> + use<'_> {
        let page = &bytes[self.offset..bytes.len().min(self.offset + PAGE_LEN)];
        let is_utf8 = self.encoding == Encoding::Utf8;
        let len = move |c: char| if is_utf8 { c.len_utf8() } else { 2 * c.len_utf16() };
        self.dense.clear();
        match self.encoding {
            _ if !self.pending.is_empty() => {}
            Encoding::Utf8 => {
                self.dense.push_str(dense_utf8(page));
                self.offset += self.dense.len();
            }
            Encoding::Utf16 { big_endian } => {
                for character in utf16(page, big_endian).take_while(|&c| c != '\r') {
                    self.dense.push(character);
                    self.offset += len(character);
                }
            }
            _ => {}
        }
        self.dense.chars().map(move |character| (character, len(character)))
    }

    /// Where the plain bytes from the offset on end.
    #[inline]
    fn plain_end(&self, bytes: &[u8]) -> usize {
        let mut end = self.offset;
        loop {
            let page_end = bytes.len().min((end + 1).next_multiple_of(PAGE_LEN));
            let is_known = self.plain_pages.get(end / PAGE_LEN) == Some(&true);
            end = if is_known { page_end } else { end + plain_len(&bytes[end..page_end]) };
            if end < page_end || end == bytes.len() {
                return end;
            }
        }
    }

    #[inline]
    fn character(&mut self, bytes: &[u8]) -> Result<Option<(char, usize)>, usize> {
        let rest = &bytes[self.offset..];
        if !self.pending.is_empty() || rest.is_empty() {
            return Ok(self.pending.pop_front());
        }
        let decoded = match self.encoding {
            Encoding::Utf8 => {
                let len = rest[0].leading_ones().max(1) as usize;
                rest.get(..len)
                    .and_then(|bytes| str::from_utf8(bytes).ok()?.chars().next())
                    .map(|c| (c, len))
            }
            Encoding::Utf16 { big_endian } => {
                utf16(rest, big_endian).next().map(|c| (c, 2 * c.len_utf16()))
            }
            Encoding::Utf32 { big_endian } => {
                let read = if big_endian { u32::from_be_bytes } else { u32::from_le_bytes };
                rest.first_chunk().and_then(|&unit| char::from_u32(read(unit))).map(|c| (c, 4))
            }
            Encoding::Legacy(_) => return self.legacy_character(rest),
        };
        let (character, len) = decoded.ok_or(self.offset)?;
        self.offset += len;
        Ok(Some((character, len)))
    }

    /// Feeds the library byte by byte, as that is the only way to learn a character's length.
    fn legacy_character(&mut self, rest: &[u8]) -> Result<Option<(char, usize)>, usize> {
        let decoder = self.legacy.as_mut().expect("a legacy encoding has a decoder");
        let mut output = [0; 16];
        for len in 1..=rest.len() {
            let (result, _, written) = decoder.decode_to_utf8_without_replacement(
                &rest[len - 1..len],
                &mut output,
                len == rest.len(),
            );
            let decoded = str::from_utf8(&output[..written])
                .ok()
                .filter(|_| result == DecoderResult::InputEmpty);
            // A few byte pairs of Big5 make two characters; the first is given all the bytes.
            self.pending.extend(decoded.ok_or(self.offset)?.chars().zip([len, 0]));
            if written > 0 {
                self.offset += len;
                return Ok(self.pending.pop_front());
            }
        }
        self.offset += rest.len();
        Ok(None)
    }
}

#[inline(always)]
fn is_plain(byte: &u8) -> bool {
    byte.is_ascii() & (*byte != b'\r')
}

/// The characters of `bytes`, up to the first fault.
#[inline]
fn utf16(bytes: &[u8], big_endian: bool) -> impl Iterator<Item = char> {
    let read =
        move |&unit| if big_endian { u16::from_be_bytes(unit) } else { u16::from_le_bytes(unit) };
    char::decode_utf16(bytes.as_chunks().0.iter().map(read)).map_while(Result::ok)
}

/// What is valid of the dense chunks that `bytes` start with.
#[inline]
fn dense_utf8(bytes: &[u8]) -> &str {
    let mut len =
        CHUNK_LEN * bytes.as_chunks().0.iter().take_while(|chunk| is_dense(chunk)).count();
    while len > 0 {
        match simdutf8::compat::from_utf8(&bytes[..len]) {
            Ok(valid) => return valid,
            Err(fault) => len = fault.valid_up_to(),
        }
    }
    ""
}

/// Whether a quarter of the bytes are beyond ASCII, and none is a CR.
#[inline(always)]
fn is_dense(chunk: &[u8; CHUNK_LEN]) -> bool {
    let beyond_ascii: u8 = chunk.iter().map(|byte| byte >> 7).sum();
    usize::from(beyond_ascii) >= CHUNK_LEN / 4
        && !chunk.iter().fold(false, |any, &byte| any | (byte == b'\r'))
}

/// Without an early exit within a chunk, the test vectorises.
#[inline(always)]
fn is_all_plain<const LEN: usize>(chunk: &&[u8; LEN]) -> bool {
    chunk.iter().fold(0, |bits, &byte| bits | byte | u8::from(byte == b'\r') << 7) < 0x80
}

fn plain_len(bytes: &[u8]) -> usize {
    // Between the words of most other scripts, a stretch is a single space.
    let near = bytes.iter().take(16).take_while(|byte| is_plain(byte)).count();
    if near < 16 {
        return near;
    }
    let chunks = bytes.as_chunks::<256>().0.iter();
    let whole = 256
        * packed_text::Isa::best().vectorize(
            #[inline(always)]
            || chunks.take_while(is_all_plain).count(),
        );
    let chunks = bytes[whole..].as_chunks::<CHUNK_LEN>().0.iter();
    let whole = whole + CHUNK_LEN * chunks.take_while(is_all_plain).count();
    whole + bytes[whole..].iter().take_while(|byte| is_plain(byte)).count()
}

/// For each page of `bytes`, whether it is all ASCII other than CR.
pub(crate) fn plain_pages(bytes: &[u8]) -> impl Iterator<Item = bool> {
    let ((pages, rest), isa) = (bytes.as_chunks::<PAGE_LEN>(), packed_text::Isa::best());
    let whole = pages.iter().map(move |page| {
        isa.vectorize(
            #[inline(always)]
            || is_all_plain(&page),
        )
    });
    whole.chain((!rest.is_empty()).then(|| plain_len(rest) == rest.len()))
}

/// As much of `bytes` as is valid, in UTF-8, and whether that is all.
pub(crate) fn to_utf8(bytes: &[u8], encoding: Encoding) -> (Vec<u8>, bool) {
    let (mut decoder, mut utf8) = (Decoder::new(encoding, 0, &[]), Vec::new());
    while let Some(token) = decoder.next(bytes) {
        match token {
            Token::Plain(stretch) => utf8.extend(&bytes[stretch]),
            Token::Character { character, .. } => {
                utf8.extend(character.encode_utf8(&mut [0; 4]).as_bytes())
            }
            Token::Invalid(_) => return (utf8, false),
        }
    }
    (utf8, true)
}

/// `bytes` as text, with those that are not UTF-8 written as `\xfc`.
pub(crate) fn escape_invalid(bytes: &[u8]) -> String {
    bytes
        .utf8_chunks()
        .map(|chunk| format!("{}{}", chunk.valid(), chunk.invalid().escape_ascii()))
        .collect()
}

/// The offset at which `bytes` stop being valid, if they do.
pub(crate) fn first_invalid(bytes: &[u8], encoding: Encoding) -> Option<usize> {
    if encoding == Encoding::Utf8 {
        return str::from_utf8(bytes).err().map(|error| error.valid_up_to());
    }
    let mut decoder = Decoder::new(encoding, 0, &[]);
    loop {
        if let Token::Invalid(offset) = decoder.next(bytes)? {
            return Some(offset);
        }
    }
}

/// The line, from 1, on which `bytes` stop being valid.
pub(crate) fn line_at(bytes: &[u8], encoding: Encoding) -> usize {
    let (mut decoder, mut line) = (Decoder::new(encoding, 0, &[]), 1);
    loop {
        line += match decoder.next(bytes) {
            Some(Token::Plain(stretch)) => lines::count(b'\n', &bytes[stretch]),
            Some(Token::Character { character, .. }) => usize::from(character == '\n'),
            Some(Token::Invalid(_)) | None => return line,
        }
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::sample::select;

    use super::*;

    #[test]
    fn dense_stretches_stop_at_returns_and_before_faults() {
        let repeated = |(unit, count): (&str, usize)| unit.repeat(count);
        let piece = prop_oneof![
            8 => (select(vec!["д", "語", "😀", "дa", "a"]), 0..20usize).prop_map(repeated),
            1 => (select(vec!["語", "😀", "дом "]), 1300..1400usize).prop_map(repeated),
            3 => select(vec!["\r", "\r\n", "\n"]).prop_map(str::to_owned),
        ];
        let utf16 = Encoding::Utf16 { big_endian: true };
        let faults: [(Encoding, &[u8]); 7] = [
            (Encoding::Utf8, b""),
            (Encoding::Utf8, b"\x80"),
            (Encoding::Utf8, b"\xE8\xAA"),
            (Encoding::Utf8, b"\xED\xA0\x80"),
            (utf16, b""),
            (utf16, b"\xD8\x00"),
            (utf16, b"\xDC\x00"),
        ];
        for (encoding, fault) in faults {
            let encode = |text: &str| match encoding {
                Encoding::Utf8 => Vec::from(text),
                _ => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            };
            let longest = Cell::new(0);
            testkit::check(150, vec(piece.clone(), 0..12), |pieces| {
                let (valid, tail) = (pieces.concat(), "語".repeat(20));
                let bytes = [&encode(&valid), fault, &encode(&tail)].concat();
                let (mut decoder, mut text) = (Decoder::new(encoding, 0, &[]), String::new());
                let stop = loop {
                    match decoder.next(&bytes) {
                        Some(Token::Plain(plain)) => text += str::from_utf8(&bytes[plain]).unwrap(),
                        Some(Token::Character { character, .. }) => text.push(character),
                        Some(Token::Invalid(offset)) => break Some(offset),
                        None => break None,
                    }
                    let dense = decoder.dense_stretch(&bytes).inspect(|&(c, _)| text.push(c));
                    longest.set(longest.get().max(dense.map(|(_, len)| len).sum()));
                };
                assert_eq!(stop, (!fault.is_empty()).then(|| encode(&valid).len()));
                let read = if fault.is_empty() { valid + &tail } else { valid };
                assert_eq!(text, read.replace("\r\n", "\n").replace('\r', "\n"));
            });
            assert_eq!(longest.get(), PAGE_LEN);
        }
    }
}
