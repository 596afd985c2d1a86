//! Decoding that keeps track of bytes, and never replaces bad input: that becomes [stray] letters. Unless
//! it is told otherwise, it reads every line end as LF.

use std::collections::VecDeque;
use std::ops::Range;

use encoding_rs::DecoderResult;

use super::label::Encoding;
use super::stray;

/// Small enough that most pages of source code or English are plain.
const PAGE_LEN: usize = 4096;
/// A dense stretch grows by this many bytes at a time.
const CHUNK_LEN: usize = 16;

pub(crate) enum Token {
    /// Bytes that are ASCII characters other than CR.
    Plain(Range<usize>),
    /// One letter, and the bytes that it takes in the file.
    Letter { symbol: u32, len: usize },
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
    /// Letters that are decoded but not handed out, with their lengths.
    pending: VecDeque<(u32, usize)>,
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
            other => !other.is_wide(),
        };
        if ascii_is_itself
            && self.pending.is_empty()
            && bytes.get(self.offset).is_some_and(is_plain)
        {
            let stretch = self.offset..self.plain_end(bytes);
            self.offset = stretch.end;
            return Some(Token::Plain(stretch));
        }
        let (symbol, len) = self.letter(bytes)?;
        if symbol != u32::from(b'\r') || self.keeps_returns {
            return Some(Token::Letter { symbol, len });
        }
        let (symbol, next) = (u32::from(b'\n'), self.letter(bytes));
        Some(match next {
            Some((next, more)) if next == symbol => Token::Letter { symbol, len: len + more },
            _ => {
                next.into_iter().for_each(|next| self.pending.push_front(next));
                Token::Letter { symbol, len }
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
        let is_utf8 = !self.encoding.is_wide();
        let len = move |c: char| if is_utf8 { c.len_utf8() } else { 2 * c.len_utf16() };
        self.dense.clear();
        match self.encoding {
            _ if !self.pending.is_empty() => {}
            Encoding::Utf8 | Encoding::Extended => {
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
    fn letter(&mut self, bytes: &[u8]) -> Option<(u32, usize)> {
        let rest = &bytes[self.offset..];
        if !self.pending.is_empty() || rest.is_empty() {
            return self.pending.pop_front();
        }
        let decoded = match self.encoding {
            Encoding::Utf8 => utf8(rest),
            Encoding::Extended => utf8(rest).or_else(|| stray::read_extended(rest)),
            Encoding::Utf16 { big_endian } => match utf16(rest, big_endian).next() {
                Some(character) => Some((character.into(), 2 * character.len_utf16())),
                None => utf16_units(rest, big_endian).next().map(|half| (half.into(), 2)),
            },
            Encoding::Utf32 { big_endian } => {
                let read = if big_endian { u32::from_be_bytes } else { u32::from_le_bytes };
                let unit = rest.first_chunk().map(|&unit| read(unit));
                unit.filter(|&unit| unit <= char::MAX.into()).map(|unit| (unit, 4))
            }
            Encoding::Legacy(_) => return self.legacy_letter(rest),
        };
        let Some((_, len)) = decoded else { return self.stray_unit(rest) };
        self.offset += len;
        decoded
    }

    /// Feeds the library byte by byte, as that is the only way to learn a character's length.
    fn legacy_letter(&mut self, rest: &[u8]) -> Option<(u32, usize)> {
        let decoder = self.legacy.as_mut().expect("a legacy encoding has a decoder");
        let mut output = [0; 16];
        for len in 1..=rest.len() {
            let (result, _, written) = decoder.decode_to_utf8_without_replacement(
                &rest[len - 1..len],
                &mut output,
                len == rest.len(),
            );
            if result != DecoderResult::InputEmpty {
                *decoder = decoder.encoding().new_decoder_without_bom_handling();
                return self.stray_unit(rest);
            }
            // A few byte pairs of Big5 make two characters; the first is given all the bytes.
            let decoded = str::from_utf8(&output[..written]).unwrap_or_default();
            self.pending.extend(decoded.chars().map(u32::from).zip([len, 0]));
            if written > 0 {
                self.offset += len;
                return self.pending.pop_front();
            }
        }
        self.offset += rest.len();
        None
    }

    /// Makes a letter of each byte of the next unit, and returns the first.
    #[cold]
    fn stray_unit(&mut self, rest: &[u8]) -> Option<(u32, usize)> {
        let unit = &rest[..rest.len().min(self.encoding.unit_len())];
        self.offset += unit.len();
        self.pending.extend(unit.iter().map(|&byte| (stray::of_byte(byte), 1)));
        self.pending.pop_front()
    }
}

#[inline(always)]
fn is_plain(byte: &u8) -> bool {
    byte.is_ascii() & (*byte != b'\r')
}

/// The character that `bytes` start with, and its length.
#[inline]
fn utf8(bytes: &[u8]) -> Option<(u32, usize)> {
    let len = bytes[0].leading_ones().max(1) as usize;
    Some((str::from_utf8(bytes.get(..len)?).ok()?.chars().next()?.into(), len))
}

#[inline]
fn utf16_units(bytes: &[u8], big_endian: bool) -> impl Iterator<Item = u16> {
    let read =
        move |&unit| if big_endian { u16::from_be_bytes(unit) } else { u16::from_le_bytes(unit) };
    bytes.as_chunks().0.iter().map(read)
}

/// The characters of `bytes`, up to the first fault.
#[inline]
fn utf16(bytes: &[u8], big_endian: bool) -> impl Iterator<Item = char> {
    char::decode_utf16(utf16_units(bytes, big_endian)).map_while(Result::ok)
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
        * lcs_runtime::Isa::best().vectorize(
            #[inline(always)]
            || chunks.take_while(is_all_plain).count(),
        );
    let chunks = bytes[whole..].as_chunks::<CHUNK_LEN>().0.iter();
    let whole = whole + CHUNK_LEN * chunks.take_while(is_all_plain).count();
    whole + bytes[whole..].iter().take_while(|byte| is_plain(byte)).count()
}

/// For each page of `bytes`, whether it is all ASCII other than CR.
pub(crate) fn plain_pages(bytes: &[u8]) -> impl Iterator<Item = bool> {
    let ((pages, rest), isa) = (bytes.as_chunks::<PAGE_LEN>(), lcs_runtime::Isa::best());
    let whole = pages.iter().map(move |page| {
        isa.vectorize(
            #[inline(always)]
            || is_all_plain(&page),
        )
    });
    whole.chain((!rest.is_empty()).then(|| plain_len(rest) == rest.len()))
}

/// `bytes` in [extended UTF-8](Encoding::Extended), with their own line ends.
pub(crate) fn to_utf8(bytes: &[u8], encoding: Encoding) -> Vec<u8> {
    let (mut decoder, mut utf8) =
        (Decoder::new(encoding, 0, &[]).keeping_returns(true), Vec::new());
    while let Some(token) = decoder.next(bytes) {
        match token {
            Token::Plain(stretch) => utf8.extend(&bytes[stretch]),
            Token::Letter { symbol, .. } => stray::push_extended(symbol, &mut utf8),
        }
    }
    utf8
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
        let bytes_as_strays =
            |bytes: &[u8]| Vec::from_iter(bytes.iter().map(|&it| stray::of_byte(it)));
        let faults: [(Encoding, &[u8], Vec<u32>); 8] = [
            (Encoding::Utf8, b"", vec![]),
            (Encoding::Utf8, b"\x80", bytes_as_strays(b"\x80")),
            (Encoding::Utf8, b"\xE8\xAA", bytes_as_strays(b"\xE8\xAA")),
            (Encoding::Utf8, b"\xED\xA0\x80", bytes_as_strays(b"\xED\xA0\x80")),
            (Encoding::Extended, b"\xED\xA0\x80", vec![0xD800]),
            (utf16, b"", vec![]),
            (utf16, b"\xD8\x00", vec![0xD800]),
            (utf16, b"\xDC\x00", vec![0xDC00]),
        ];
        for (encoding, fault, strays) in faults {
            let encode = |text: &str| match encoding {
                Encoding::Utf8 | Encoding::Extended => Vec::from(text),
                _ => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            };
            let longest = Cell::new(0);
            testkit::check(150, vec(piece.clone(), 0..12), |pieces| {
                let (valid, tail) = (pieces.concat(), "語".repeat(20));
                let bytes = [&encode(&valid), fault, &encode(&tail)].concat();
                let (mut decoder, mut text) = (Decoder::new(encoding, 0, &[]), Vec::new());
                while let Some(token) = decoder.next(&bytes) {
                    match token {
                        Token::Plain(plain) => {
                            text.extend(bytes[plain].iter().map(|&it| u32::from(it)))
                        }
                        Token::Letter { symbol, .. } => text.push(symbol),
                    }
                    let dense =
                        decoder.dense_stretch(&bytes).inspect(|&(c, _)| text.push(c.into()));
                    longest.set(longest.get().max(dense.map(|(_, len)| len).sum()));
                }
                let symbols = |text: &str| Vec::from_iter(text.chars().map(u32::from));
                let unified = valid.replace("\r\n", "\n").replace('\r', "\n");
                assert_eq!(text, [symbols(&unified), strays.clone(), symbols(&tail)].concat());
            });
            assert_eq!(longest.get(), PAGE_LEN);
        }
    }
}
