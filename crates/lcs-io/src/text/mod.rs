//! From the bytes of text files to one letter for each character.
//!
//! Nearly all text has at most 128 distinct characters beyond ASCII. It is then converted in place
//! and stays at a byte per letter; long ASCII stretches are only moved. The bytes stay untouched
//! until every input is known to be valid, so they can still be compared as they are.

mod decode;
mod encoding;
mod fold;
mod places;

use std::ops::Range;

use packed_text::workers::Workers;
use packed_text::{Alphabet, Layout, Letters, PackedText};

pub(crate) use self::decode::plain_pages;
use self::decode::{Decoder, Token};
pub(crate) use self::encoding::{Encoding, looks_like_legacy_text, looks_like_utf16};
pub(crate) use self::fold::fold_case;
pub(crate) use self::places::ByteMap;
pub use self::places::{Place, Places};

/// Where an input stops being valid.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Invalid {
    pub(crate) input: usize,
    pub(crate) encoding: Encoding,
    pub(crate) line: usize,
    pub(crate) byte: usize,
}

/// What a first pass over valid inputs has found.
pub(crate) struct Survey {
    inputs: Vec<Surveyed>,
    /// The characters beyond ASCII, in order.
    characters: Vec<u32>,
}

struct Surveyed {
    range: Range<usize>,
    encoding: Encoding,
    mark: usize,
    /// Whether its bytes are its letters.
    is_plain: bool,
    plain_pages: Vec<bool>,
}

impl Survey {
    /// Checks the inputs at `ranges` of `bytes`. Those without a byte-order mark are in `encoding`.
    pub(crate) fn of(
        bytes: &[u8],
        ranges: &[Range<usize>],
        plain_pages: Vec<Vec<bool>>,
        encoding: Option<Encoding>,
        workers: Workers,
    ) -> Result<Self, Invalid> {
        let surveyed = workers.map(
            ranges.iter().cloned().zip(plain_pages).enumerate().collect(),
            |(input, (range, plain_pages))| {
                let bytes = &bytes[range.clone()];
                let (encoding, mark) = Encoding::of(bytes, encoding);
                let mut decoder = Decoder::new(encoding, mark, &plain_pages);
                let (mut seen, mut characters, mut is_plain) = (Vec::new(), Vec::new(), mark == 0);
                while let Some(token) = decoder.next(bytes) {
                    match token {
                        Token::Plain(_) => {}
                        Token::Character { character, .. } => {
                            is_plain = false;
                            seen.resize(seen.len().max(character as usize + 1), false);
                            if !std::mem::replace(&mut seen[character as usize], true)
                                && !character.is_ascii()
                            {
                                characters.push(u32::from(character));
                            }
                        }
                        Token::Invalid(byte) => {
                            let valid = &bytes[mark..byte];
                            let line = 1 + memchr::memchr_iter(b'\n', valid).count();
                            return Err(Invalid { input, encoding, line, byte });
                        }
                    }
                }
                Ok((Surveyed { range, encoding, mark, is_plain, plain_pages }, characters))
            },
        );
        let (inputs, characters): (Vec<_>, Vec<_>) =
            surveyed.into_iter().collect::<Result<_, _>>()?;
        let mut characters = characters.concat();
        characters.sort_unstable();
        characters.dedup();
        Ok(Self { inputs, characters })
    }

    /// The bytes that a letter will take.
    pub(crate) fn token_bytes(&self) -> usize {
        match 0x80 + self.characters.len() {
            ..=0x100 => 1,
            0x101..=0x1_0000 => 2,
            _ => 4,
        }
    }

    /// Converts the bytes that were surveyed. Each input becomes a string, of one record or of lines.
    pub(crate) fn convert(
        self,
        mut raw: Letters,
        by_lines: bool,
        workers: Workers,
    ) -> (PackedText, Vec<ByteMap>) {
        let token_bytes = self.token_bytes();
        let mut codes = Vec::from_iter(0..0x80);
        codes.resize(self.characters.last().map_or(0x80, |&last| last as usize + 1), 0);
        self.characters
            .iter()
            .zip(0x80..)
            .for_each(|(&character, code)| codes[character as usize] = code);
        let alphabet = Alphabet::from_symbols((0..0x80).chain(self.characters).collect());

        // Each input keeps its place, and leaves a gap where it has shrunk.
        let mut wide =
            (token_bytes > 1).then(|| Letters::zeroed(8 * token_bytes as u32, raw.len()));
        let (mut bytes, mut tokens) =
            (raw.as_bytes_mut(), wide.as_mut().map(Letters::as_bytes_mut));
        let tasks = self.inputs.iter().map(|input| {
            let len = input.range.len();
            let output =
                tokens.as_mut().and_then(|tokens| tokens.split_off_mut(..len * token_bytes));
            (input, bytes.split_off_mut(..len).expect("the ranges add up"), output)
        });
        let mut maps = workers.map(tasks.collect(), |(input, bytes, output)| match output {
            None => input.convert_in_place(bytes, &codes),
            Some(output) if token_bytes == 2 => input.widen::<u16>(bytes, output, &codes),
            Some(output) => input.widen::<u32>(bytes, output, &codes),
        });
        let letters = wide.unwrap_or(raw);

        let (mut records, mut string_ends) = (Vec::new(), Vec::new());
        for map in &mut maps {
            let mut span = map.letters();
            span.end -=
                span.clone().rev().take_while(|&at| letters.get(at) == u32::from(b'\n')).count();
            if by_lines && !span.is_empty() {
                let mut start = span.start;
                for end in places::line_feeds(&letters, span.clone()).chain([span.end]) {
                    records.extend((start < end).then_some(start..end));
                    start = end + 1;
                }
            } else {
                records.push(span);
            }
            string_ends.push(records.len());
        }
        (PackedText::new(alphabet, letters, Layout::new(records, &string_ends, Vec::new())), maps)
    }
}

impl Surveyed {
    fn start(&self) -> (Decoder<'_>, ByteMap) {
        (
            Decoder::new(self.encoding, self.mark, &self.plain_pages),
            ByteMap::new(self.range.start, self.mark, self.encoding.unit_len()),
        )
    }

    /// No character takes less than a byte, so writing never overtakes reading.
    fn convert_in_place(&self, bytes: &mut [u8], codes: &[u32]) -> ByteMap {
        let (mut decoder, mut map) = self.start();
        if self.is_plain {
            map.push_units(bytes.len());
            return map;
        }
        while let Some(token) = decoder.next(bytes) {
            let written = map.letters().len();
            match token {
                Token::Plain(stretch) => {
                    map.push_units(stretch.len());
                    bytes.copy_within(stretch, written);
                }
                Token::Character { character, len } => {
                    map.push(len);
                    bytes[written] = codes[character as usize] as u8;
                }
                Token::Invalid(_) => unreachable!("the survey found none"),
            }
        }
        map
    }

    fn widen<T: bytemuck::Pod + From<u8> + TryFrom<u32>>(
        &self,
        bytes: &[u8],
        output: &mut [u8],
        codes: &[u32],
    ) -> ByteMap {
        let output: &mut [T] = bytemuck::cast_slice_mut(output);
        let (mut decoder, mut map) = self.start();
        while let Some(token) = decoder.next(bytes) {
            let output = &mut output[map.letters().len()..];
            match token {
                Token::Plain(stretch) => {
                    map.push_units(stretch.len());
                    output
                        .iter_mut()
                        .zip(&bytes[stretch])
                        .for_each(|(letter, &byte)| *letter = byte.into());
                }
                Token::Character { character, len } => {
                    map.push(len);
                    output[0] = T::try_from(codes[character as usize]).unwrap_or(T::zeroed());
                }
                Token::Invalid(_) => unreachable!("the survey found none"),
            }
        }
        map
    }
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
