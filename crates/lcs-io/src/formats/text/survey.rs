//! From the bytes of text files to one letter for each character.
//!
//! Nearly all text has at most 128 distinct characters beyond ASCII. It is then converted in place
//! and stays at a byte per letter; long ASCII stretches are only moved. The bytes stay untouched
//! until every input is known to be valid, so they can still be compared as they are.

use std::ops::Range;

use packed_text::workers::Workers;
use packed_text::{Alphabet, Letters, memory};

use crate::byte_map::ByteMap;
use crate::encoding::{self, Decoder, Encoding, Token};
use crate::feeds::STRETCH_LEN;

/// Where an input stops being valid.
#[derive(Clone, Copy, Debug)]
pub(super) struct Invalid {
    pub(super) encoding: Encoding,
    pub(super) line: usize,
    pub(super) byte: usize,
}

/// What a first pass over the inputs has found.
pub(super) struct Survey {
    inputs: Vec<Surveyed>,
    /// The characters beyond ASCII, in order.
    characters: Vec<u32>,
}

struct Surveyed {
    range: Range<usize>,
    encoding: Encoding,
    mark_len: usize,
    keeps_returns: bool,
    /// Whether its bytes are its letters.
    is_plain: bool,
    /// The letters that take other than one unit, which its byte map lists.
    odd_letters: usize,
    plain_pages: Vec<bool>,
    invalid: Option<Invalid>,
}

impl Survey {
    /// Checks the inputs at `ranges` of `bytes`. Each has an encoding, and a mark of some length.
    pub(super) fn of(
        bytes: &[u8],
        ranges: &[Range<usize>],
        plain_pages: Vec<Vec<bool>>,
        encodings: Vec<(Encoding, usize)>,
        keep_returns: impl Iterator<Item = bool>,
        workers: Workers,
    ) -> Self {
        let inputs = ranges.iter().cloned().zip(plain_pages).zip(encodings).zip(keep_returns);
        let inputs =
            inputs.map(|(((range, plain_pages), (encoding, mark_len)), keeps_returns)| Surveyed {
                range,
                encoding,
                mark_len,
                keeps_returns,
                is_plain: mark_len == 0,
                odd_letters: 0,
                plain_pages,
                invalid: None,
            });
        let mut inputs = Vec::from_iter(inputs);
        let mut characters =
            workers.map(inputs.iter_mut().collect(), |input| input.check(bytes)).concat();
        characters.sort_unstable();
        characters.dedup();
        Self { inputs, characters }
    }

    /// For each input, where it stops being valid. If it does, it is converted to no letters at all.
    pub(super) fn faults(&self) -> impl Iterator<Item = Option<Invalid>> {
        self.inputs.iter().map(|input| input.invalid)
    }

    /// The memory that [`Survey::convert`] takes beside the bytes.
    pub(super) fn conversion_bytes(&self) -> usize {
        let widened = if self.letter_bytes() > 1 { self.letter_bytes() } else { 0 };
        let of = |input: &Surveyed| {
            widened * input.range.len() + 2 * (input.odd_letters + input.range.len() / 256)
        };
        self.inputs.iter().map(of).sum::<usize>()
            + size_of::<u32>() * self.characters.last().map_or(0, |&last| last as usize)
    }

    /// The bytes that a letter will take.
    fn letter_bytes(&self) -> usize {
        match 0x80 + self.characters.len() {
            ..=0x100 => 1,
            0x101..=0x1_0000 => 2,
            _ => 4,
        }
    }

    /// Converts the bytes that were surveyed. The byte maps say where the letters of each input are.
    pub(super) fn convert(
        self,
        mut raw: Letters,
        workers: Workers,
    ) -> (Alphabet, Letters, Vec<ByteMap>) {
        let letter_bytes = self.letter_bytes();
        let mut codes = Vec::from_iter(0..0x80);
        codes.resize(self.characters.last().map_or(0x80, |&last| last as usize + 1), 0);
        self.characters
            .iter()
            .zip(0x80..)
            .for_each(|(&character, code)| codes[character as usize] = code);
        let alphabet = Alphabet::from_symbols((0..0x80).chain(self.characters).collect());

        // Each input keeps its place, and leaves a gap where it has shrunk.
        let mut wide =
            (letter_bytes > 1).then(|| Letters::zeroed(8 * letter_bytes as u32, raw.len()));
        let (mut bytes, mut tokens) =
            (raw.as_bytes_mut(), wide.as_mut().map(Letters::as_bytes_mut));
        let tasks = self.inputs.iter().map(|input| {
            let len = input.range.len();
            let output =
                tokens.as_mut().and_then(|tokens| tokens.split_off_mut(..len * letter_bytes));
            (input, bytes.split_off_mut(..len).expect("the ranges add up"), output)
        });
        let maps = workers.map(tasks.collect(), |(input, bytes, output)| match output {
            _ if input.invalid.is_some() => input.empty_map(),
            None => input.convert_in_place(bytes, &codes),
            Some(output) if letter_bytes == 2 => input.widen::<u16>(bytes, output, &codes),
            Some(output) => input.widen::<u32>(bytes, output, &codes),
        });
        (alphabet, wide.unwrap_or(raw), maps)
    }
}

impl Surveyed {
    /// Reads its part of `bytes`, and returns its characters beyond ASCII.
    fn check(&mut self, bytes: &[u8]) -> Vec<u32> {
        let (bytes, encoding) = (&bytes[self.range.clone()], self.encoding);
        let mut decoder = Decoder::new(encoding, self.mark_len, &self.plain_pages)
            .keeping_returns(self.keeps_returns);
        let (mut seen, mut characters, unit_len) = (Vec::new(), Vec::new(), encoding.unit_len());
        let mut note = |character: char, len| {
            self.odd_letters += usize::from(len != unit_len);
            if seen.len() <= character as usize {
                seen.resize(character as usize + 1, false);
            }
            if !seen[character as usize] {
                seen[character as usize] = true;
                characters.extend(Some(u32::from(character)).filter(|_| !character.is_ascii()));
            }
        };
        while let Some(token) = decoder.next(bytes) {
            match token {
                Token::Plain(_) => {}
                Token::Character { character, len } => {
                    self.is_plain = false;
                    note(character, len);
                    decoder.dense_stretch(bytes).for_each(|(character, len)| note(character, len));
                }
                Token::Invalid(byte) => {
                    let line = encoding::line_at(&bytes[self.mark_len..], encoding);
                    self.invalid = Some(Invalid { encoding, line, byte });
                    return Vec::new();
                }
            }
        }
        characters
    }

    fn decoder(&self) -> Decoder<'_> {
        Decoder::new(self.encoding, self.mark_len, &self.plain_pages)
            .keeping_returns(self.keeps_returns)
    }

    fn empty_map(&self) -> ByteMap {
        ByteMap::new(self.range.start, self.mark_len, self.encoding.unit_len())
    }

    /// No character takes less than a byte, so writing never overtakes reading.
    fn convert_in_place(&self, bytes: &mut [u8], codes: &[u32]) -> ByteMap {
        let (mut decoder, mut map) = (self.decoder(), self.empty_map());
        if self.is_plain {
            map.push_units(bytes.len());
            return map;
        }
        while let Some(token) = decoder.next(bytes) {
            match token {
                Token::Plain(plain) => self.move_down(bytes, plain, &mut map),
                Token::Character { character, len } => {
                    let written = map.letters().len();
                    let (dense, code) = (decoder.dense_stretch(bytes), |c| codes[c as usize] as u8);
                    write((character, len), dense, &mut map, &mut bytes[written..], code);
                }
                Token::Invalid(_) => unreachable!("the survey found none"),
            }
        }
        map
    }

    /// Moves `plain` bytes to the end of the letters so far.
    #[inline]
    fn move_down(&self, bytes: &mut [u8], plain: Range<usize>, map: &mut ByteMap) {
        for start in plain.clone().step_by(STRETCH_LEN) {
            let part = start..plain.end.min(start + STRETCH_LEN);
            for at in part.clone().step_by(memory::CACHE_LINE_BITS / 8) {
                memory::prefetch(bytes, at + 2 * STRETCH_LEN);
            }
            bytes.copy_within(part.clone(), map.letters().len());
            map.push_units(part.len());
            // Lines are far cheaper to count now, in the cache. But where CRs stay, they may end some.
            if !self.keeps_returns {
                map.count_feeds(bytes);
            }
        }
    }

    fn widen<T: bytemuck::Pod + From<u8> + TryFrom<u32>>(
        &self,
        bytes: &[u8],
        output: &mut [u8],
        codes: &[u32],
    ) -> ByteMap {
        let output: &mut [T] = bytemuck::cast_slice_mut(output);
        let (mut decoder, mut map) = (self.decoder(), self.empty_map());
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
                    let dense = decoder.dense_stretch(bytes);
                    write((character, len), dense, &mut map, output, |character| {
                        T::try_from(codes[character as usize]).unwrap_or(T::zeroed())
                    });
                }
                Token::Invalid(_) => unreachable!("the survey found none"),
            }
        }
        map
    }
}

/// Writes the codes of a character of some length, and of the `dense` stretch after it.
#[inline]
fn write<T>(
    (first, len): (char, usize),
    dense: impl Iterator<Item = (char, usize)>,
    map: &mut ByteMap,
    output: &mut [T],
    code: impl Fn(char) -> T,
) {
    map.push(len);
    output[0] = code(first);
    for ((character, len), letter) in dense.zip(&mut output[1..]) {
        map.push(len);
        *letter = code(character);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_memory_that_is_claimed_holds_the_byte_map() {
        let text = "слово и ".repeat(1000) + &"word ".repeat(1000) + "é";
        let (ranges, encodings) = (Vec::from_iter(Some(0..text.len())), vec![(Encoding::Utf8, 0)]);
        let (pages, keeps) = (vec![Vec::new()], [false].into_iter());
        let survey = Survey::of(text.as_bytes(), &ranges, pages, encodings, keeps, Workers::Inline);
        let beside_codes = survey.conversion_bytes() - size_of::<u32>() * 'с' as usize;
        let (.., maps) = survey.convert(Letters::from_codes(8, text.bytes()), Workers::Inline);
        let taken = size_of_val(&maps[0].entries[..]) + size_of_val(&maps[0].feeds[..]);
        assert!((taken..taken + text.len() / 100).contains(&beside_codes), "{beside_codes}");
    }
}
