//! From the bytes of text files to one letter for each character.
//!
//! Nearly all text has at most 128 distinct characters beyond ASCII. It is then converted in place
//! and stays at a byte per letter; long ASCII stretches are only moved.

use std::ops::Range;

use lcs_runtime::memory;
use lcs_runtime::workers::Workers;
use packed_text::{Alphabet, Letters};

use crate::byte_map::ByteMap;
use crate::encoding::{Decoder, Encoding, Token, stray};
use crate::feeds::STRETCH_LEN;
use crate::lines;

/// The [stray] letters of an input.
#[derive(Clone, Copy, Debug)]
pub(super) struct Strays {
    pub(super) count: usize,
    /// The first, and its line.
    pub(super) first: u32,
    pub(super) line: usize,
}

/// What a first pass over the inputs has found.
pub(super) struct Survey {
    inputs: Vec<Surveyed>,
    /// The symbols beyond ASCII, in order.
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
    strays: Option<Strays>,
}

impl Survey {
    /// Looks at the inputs at `ranges` of `bytes`. Each has an encoding, and a mark of some length.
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
                strays: None,
            });
        let mut inputs = Vec::from_iter(inputs);
        let mut characters =
            workers.map(inputs.iter_mut().collect(), |input| input.check(bytes)).concat();
        characters.sort_unstable();
        characters.dedup();
        Self { inputs, characters }
    }

    /// For each input, its encoding and its stray letters.
    pub(super) fn findings(&self) -> impl Iterator<Item = (Encoding, Option<Strays>)> {
        self.inputs.iter().map(|input| (input.encoding, input.strays))
    }

    /// The length of a table that has a [slot](stray::slot) for each symbol.
    fn slots(&self) -> usize {
        1 + self.characters.iter().copied().chain([0x7F]).map(stray::slot).max().unwrap_or(0)
    }

    /// The memory that [`Survey::convert`] takes beside the bytes.
    pub(super) fn conversion_bytes(&self) -> usize {
        let widened = if self.letter_bytes() > 1 { self.letter_bytes() } else { 0 };
        let of = |input: &Surveyed| {
            widened * input.range.len() + 2 * (input.odd_letters + input.range.len() / 256)
        };
        self.inputs.iter().map(of).sum::<usize>() + size_of::<u32>() * self.slots()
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
        let mut codes = vec![0; self.slots()];
        let alphabet = Alphabet::from_symbols((0..0x80).chain(self.characters).collect());
        alphabet.symbols().zip(0..).for_each(|(symbol, code)| codes[stray::slot(symbol)] = code);

        // Each input keeps its place, and leaves a gap where it has shrunk.
        let mut wide =
            (letter_bytes > 1).then(|| Letters::zeroed(8 * letter_bytes as u32, raw.len()));
        let (mut bytes, mut tokens) =
            (raw.as_bytes_mut(), wide.as_mut().map(Letters::as_bytes_mut));
        let ends = self.inputs.iter().skip(1).map(|next| next.range.start).chain([bytes.len()]);
        let tasks = self.inputs.iter().zip(ends).map(|(input, end)| {
            let len = end - input.range.start;
            let output =
                tokens.as_mut().and_then(|tokens| tokens.split_off_mut(..len * letter_bytes));
            (
                input,
                &mut bytes.split_off_mut(..len).expect("the ranges add up")[..input.range.len()],
                output,
            )
        });
        let maps = workers.map(tasks.collect(), |(input, bytes, output)| match output {
            None => input.convert_in_place(bytes, &codes),
            Some(output) if letter_bytes == 2 => input.widen::<u16>(bytes, output, &codes),
            Some(output) => input.widen::<u32>(bytes, output, &codes),
        });
        (alphabet, wide.unwrap_or(raw), maps)
    }
}

impl Surveyed {
    /// Reads its part of `bytes`, and returns its symbols beyond ASCII.
    fn check(&mut self, bytes: &[u8]) -> Vec<u32> {
        let (bytes, encoding) = (&bytes[self.range.clone()], self.encoding);
        let mut decoder = Decoder::new(encoding, self.mark_len, &self.plain_pages)
            .keeping_returns(self.keeps_returns);
        let (mut seen, mut symbols, unit_len) = (Vec::new(), Vec::new(), encoding.unit_len());
        let mut note = |symbol: u32, len| {
            self.odd_letters += usize::from(len != unit_len);
            let slot = stray::slot(symbol);
            if seen.len() <= slot {
                seen.resize(slot + 1, false);
            }
            if !seen[slot] {
                seen[slot] = true;
                symbols.extend(Some(symbol).filter(|_| symbol >= 0x80));
            }
        };
        while let Some(token) = decoder.next(bytes) {
            let Token::Letter { symbol, len } = token else { continue };
            self.is_plain = false;
            note(symbol, len);
            if stray::is_stray(symbol) {
                let line = || line_of_first_stray(&bytes[self.mark_len..], encoding);
                self.strays
                    .get_or_insert_with(|| Strays { count: 0, first: symbol, line: line() })
                    .count += 1;
            } else {
                decoder
                    .dense_stretch(bytes)
                    .for_each(|(character, len)| note(character.into(), len));
            }
        }
        symbols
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
                Token::Letter { symbol, len } => {
                    let written = map.letters().len();
                    let dense = (!stray::is_stray(symbol)).then(|| decoder.dense_stretch(bytes));
                    write((symbol, len), dense, &mut map, &mut bytes[written..], |slot| {
                        codes[slot] as u8
                    });
                }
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
                Token::Letter { symbol, len } => {
                    let dense = (!stray::is_stray(symbol)).then(|| decoder.dense_stretch(bytes));
                    write((symbol, len), dense, &mut map, output, |slot| {
                        T::try_from(codes[slot]).unwrap_or(T::zeroed())
                    });
                }
            }
        }
        map
    }
}

/// Writes the codes of a letter of some length, and of the `dense` stretch after it.
#[inline]
fn write<T>(
    (first, len): (u32, usize),
    dense: Option<impl Iterator<Item = (char, usize)>>,
    map: &mut ByteMap,
    output: &mut [T],
    code_in: impl Fn(usize) -> T,
) {
    map.push(len);
    output[0] = code_in(stray::slot(first));
    let Some(dense) = dense else { return };
    for ((character, len), letter) in dense.zip(&mut output[1..]) {
        map.push(len);
        *letter = code_in(stray::slot(character.into()));
    }
}

/// Lines count from 1.
fn line_of_first_stray(bytes: &[u8], encoding: Encoding) -> usize {
    let (mut decoder, mut line) = (Decoder::new(encoding, 0, &[]), 1);
    loop {
        line += match decoder.next(bytes) {
            Some(Token::Plain(stretch)) => lines::count(b'\n', &bytes[stretch]),
            Some(Token::Letter { symbol, .. }) if !stray::is_stray(symbol) => {
                usize::from(symbol == u32::from(b'\n'))
            }
            _ => return line,
        }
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
        let beside_codes = survey.conversion_bytes() - size_of::<u32>() * survey.slots();
        let (.., maps) = survey.convert(Letters::from_codes(8, text.bytes()), Workers::Inline);
        let taken = size_of_val(&maps[0].entries[..]) + size_of_val(&maps[0].feeds[..]);
        assert!((taken..taken + text.len() / 100).contains(&beside_codes), "{beside_codes}");
    }
}
