//! From UTF-8 to one letter for each character.
//!
//! Nearly all text has at most 128 distinct characters beyond ASCII. It is then converted in place and stays at a
//! byte per letter. A first pass finds out.

use std::ops::Range;

use bytemuck::Pod;
use lcs_runtime::Isa;
use lcs_runtime::workers::Workers;
use packed_text::{Alphabet, Layout, Letters, PackedText};

use crate::encoding::stray::{self, ESCAPE};
use crate::error::Error;

/// The bytes of a task.
const PIECE_LEN: usize = 256 << 10;
/// Text is widened in this many steps at most, and in each a thread has as many tasks at least.
const WAVES: usize = 8;

/// How the bytes of one string are read.
#[derive(Clone, Copy)]
pub(crate) struct Rules {
    pub(crate) is_extended: bool,
    /// Whether CR is a character like any other. If not, every line end is read as LF.
    pub(crate) keeps_returns: bool,
}

/// What has become of one string.
#[derive(Default)]
pub(crate) struct Converted {
    records: Vec<Range<usize>>,
    /// The letters that follow a character which makes none, such as the CR of a CRLF.
    pub(crate) skipped: Vec<usize>,
    /// The number of its stray letters, and the position of the first.
    pub(crate) strays: Option<(usize, usize)>,
}

#[derive(Default)]
struct Survey {
    letters: usize,
    skipped: usize,
    /// Those of its letters that are not their own bytes.
    symbols: Vec<u32>,
}

/// The characters of `text`, whose letters are bytes, and what has become of each string. `claim` is asked for memory.
pub(crate) fn decode(
    text: PackedText,
    rules: &[Rules],
    workers: Workers,
    piece_len: Option<usize>,
    mut claim: impl FnMut(usize) -> Result<(), Error>,
) -> Result<(PackedText, Vec<Converted>), Error> {
    let piece_len = piece_len.unwrap_or(PIECE_LEN);
    let (layout, mut raw) = (text.layout().clone(), text.into_letters());
    let whole = |string| Piece {
        string,
        records: layout.records()[layout.records_of(string)].to_vec(),
        goes_on: false,
    };
    let strings = (0..rules.len()).map(whole);
    let pieces = Vec::from_iter(strings.clone().flat_map(|it| it.cut(raw.as_bytes(), piece_len)));
    let surveys = workers.map(pieces.iter().collect(), |piece| {
        rules[piece.string].survey(raw.as_bytes(), &piece.records)
    });
    let mut symbols = Vec::from_iter(
        (0..0x80).chain(surveys.iter().flat_map(|survey| survey.symbols.iter().copied())),
    );
    symbols.sort_unstable();
    symbols.dedup();
    let mut codes = vec![0; 1 + symbols.iter().copied().map(stray::slot).max().unwrap_or(0)];
    symbols.iter().zip(0..).for_each(|(&symbol, code)| codes[stray::slot(symbol)] = code);
    let width = ((symbols.len() - 1).ilog(256) as usize + 1).next_power_of_two();
    let len: usize = surveys.iter().map(|survey| survey.letters).sum();
    let skipped: usize = surveys.iter().map(|survey| survey.skipped).sum();
    claim(if width > 1 { width * len } else { 0 } + 3 * size_of::<usize>() * skipped)?;

    let (conversion, sizes) = (Conversion { rules, codes, workers }, pieces.iter().zip(&surveys));
    let (letters, converted) = match width {
        1 => {
            let mut is_plain = vec![true; rules.len()];
            sizes.for_each(|(piece, survey)| is_plain[piece.string] &= survey.symbols.is_empty());
            let converted = conversion.in_place(&mut raw, &Vec::from_iter(strings), &is_plain);
            (raw, converted)
        }
        2 => conversion.widened::<u16>(raw, sizes.collect(), len),
        _ => conversion.widened::<u32>(raw, sizes.collect(), len),
    };
    let string_ends = Vec::from_iter((0..rules.len()).map(|string| layout.records_of(string).end));
    let layout = Layout::new(
        converted.iter().flat_map(|it| it.records.iter().cloned()).collect(),
        &string_ends,
        Vec::new(),
    );
    Ok((PackedText::new(Alphabet::from_symbols(symbols), letters, layout), converted))
}

/// Neighbouring records of a string. The first `goes_on` with the last of the piece before, if that was cut.
struct Piece {
    string: usize,
    records: Vec<Range<usize>>,
    goes_on: bool,
}

impl Piece {
    fn span(&self) -> Range<usize> {
        self.records.first().zip(self.records.last()).map_or(0..0, |(a, b)| a.start..b.end)
    }

    /// Pieces of about `len` of these `bytes`. None starts within a character or a CRLF.
    fn cut(self, bytes: &[u8], len: usize) -> Vec<Self> {
        let is_border = |&at: &usize| {
            let is_later = |byte: &u8| byte & 0xC0 == 0x80;
            let is_inside =
                is_later(&bytes[at]) && !bytes[at.saturating_sub(3)..at].iter().all(is_later);
            !is_inside && bytes[at - 1..=at] != *b"\r\n"
        };
        let mut due = self.span().start + len;
        let mut pieces = vec![Self { records: Vec::new(), ..self }];
        for Range { mut start, end } in self.records {
            while let Some(border) = (due.max(start + 1)..end).find(is_border) {
                pieces.last_mut().into_iter().for_each(|last| last.records.push(start..border));
                pieces.push(Self { string: self.string, records: Vec::new(), goes_on: true });
                (start, due) = (border, border + len);
            }
            pieces.last_mut().into_iter().for_each(|last| last.records.push(start..end));
        }
        pieces
    }
}

/// The bytes of each of the `pieces`, which are in order.
fn share_out<'a>(
    mut bytes: &'a mut [u8],
    pieces: impl Iterator<Item = &'a Piece>,
) -> impl Iterator<Item = &'a mut [u8]> {
    let mut taken = 0;
    pieces.map(Piece::span).map(move |span| {
        let own =
            bytes.split_off_mut(..span.end.saturating_sub(taken)).expect("the pieces are in order");
        taken += own.len();
        let start = own.len() - span.len();
        &mut own[start..]
    })
}

struct Conversion<'a> {
    rules: &'a [Rules],
    /// That of each symbol's slot.
    codes: Vec<u32>,
    workers: Workers,
}

impl Conversion<'_> {
    /// Each string keeps its start, and leaves a gap where it has shrunk. One that `is_plain` stays as it is.
    fn in_place(&self, raw: &mut Letters, strings: &[Piece], is_plain: &[bool]) -> Vec<Converted> {
        let tasks = strings.iter().zip(share_out(raw.as_bytes_mut(), strings.iter()));
        self.workers.map(tasks.collect(), |(it, bytes)| match is_plain[it.string] {
            true => Converted { records: it.records.clone(), ..Converted::default() },
            false => self.rules[it.string].convert::<u8>(
                &it.records,
                bytes,
                None,
                it.span().start,
                &self.codes,
            ),
        })
    }

    /// It works from the end, and frees the bytes as the `len` letters take their place.
    fn widened<T: Pod + Default + Send + From<u8> + TryFrom<u32>>(
        &self,
        mut raw: Letters,
        pieces: Vec<(&Piece, &Survey)>,
        len: usize,
    ) -> (Letters, Vec<Converted>) {
        let (mut wide, mut waves) = (Letters::zeroed(8 * size_of::<T>() as u32, len), Vec::new());
        let mut unfilled: &mut [T] = bytemuck::cast_slice_mut(wide.as_bytes_mut());
        for wave in pieces.rchunks(pieces.len().div_ceil(WAVES).max(WAVES * self.workers.count())) {
            let bytes = Vec::from_iter(share_out(raw.as_bytes_mut(), wave.iter().map(|it| it.0)));
            let freed: usize = bytes.iter().map(|bytes| bytes.len()).sum();
            let tasks = wave.iter().zip(bytes).rev().map(|(&(piece, survey), bytes)| {
                let start = unfilled.len() - survey.letters;
                (piece, bytes, unfilled.split_off_mut(start..), start)
            });
            waves.push(self.workers.map(tasks.collect(), |(piece, bytes, output, start)| {
                (
                    piece,
                    self.rules[piece.string].convert(
                        &piece.records,
                        bytes,
                        output,
                        start,
                        &self.codes,
                    ),
                )
            }));
            raw.truncate(raw.len() - freed);
            raw.shrink_to_fit();
        }
        let mut strings = Vec::<Converted>::new();
        for (piece, converted) in waves.into_iter().flatten().rev() {
            match strings.last_mut().filter(|_| piece.goes_on) {
                Some(string) => string.append(converted),
                None => strings.push(converted),
            }
        }
        (wide, strings)
    }
}

impl Converted {
    /// The first record of `later` is the rest of its last.
    fn append(&mut self, mut later: Self) {
        self.records.pop().into_iter().for_each(|last| later.records[0].start = last.start);
        self.records.extend(later.records);
        self.skipped.extend(later.skipped);
        self.strays = self.strays.into_iter().chain(later.strays).reduce(|a, b| (a.0 + b.0, a.1));
    }
}

impl Rules {
    /// The length of what `bytes` start with, and its symbol unless it is a stretch of bytes that are their own letters.
    #[inline(always)]
    fn step(self, bytes: &[u8]) -> (Option<u32>, usize) {
        match bytes {
            [b'\r', b'\n', ..] if !self.keeps_returns => (Some(ESCAPE), 1),
            [b'\r', ..] if !self.keeps_returns => (Some(b'\n'.into()), 1),
            [0..0x80, ..] => {
                (None, plain_len(bytes, if self.keeps_returns { 0x80 } else { b'\r' }))
            }
            _ => {
                let (symbol, len) = stray::first_letter(bytes, self.is_extended);
                (Some(symbol), len)
            }
        }
    }

    fn survey(self, all: &[u8], records: &[Range<usize>]) -> Survey {
        let (mut survey, mut seen) = (Survey::default(), Vec::new());
        for mut bytes in records.iter().map(|record| &all[record.clone()]) {
            while !bytes.is_empty() {
                let (symbol, len) = self.step(bytes);
                bytes = &bytes[len..];
                survey.letters += symbol.map_or(len, |symbol| usize::from(symbol != ESCAPE));
                survey.skipped += usize::from(symbol == Some(ESCAPE));
                if let Some(symbol) = symbol.map(|symbol| if symbol == ESCAPE { 0 } else { symbol })
                {
                    seen.resize(seen.len().max(stray::slot(symbol) + 1), false);
                    if !std::mem::replace(&mut seen[stray::slot(symbol)], true) {
                        survey.symbols.push(symbol);
                    }
                }
            }
        }
        survey
    }

    /// `bytes` are those of the `records`. Their letters take the positions from `start` on, in `output` or else in place:
    /// no character takes less than a byte, so writing never overtakes reading.
    fn convert<T: Default + From<u8> + TryFrom<u32>>(
        self,
        records: &[Range<usize>],
        bytes: &mut [u8],
        mut output: Option<&mut [T]>,
        start: usize,
        codes: &[u32],
    ) -> Converted {
        let (mut converted, mut written) = (Converted::default(), 0);
        for record in records {
            let first = start + written;
            let mut read = record.start - records[0].start;
            let end = record.end - records[0].start;
            while read < end {
                // Short stretches are still in the cache when they are moved.
                let (symbol, len) = self.step(&bytes[read..end.min(read + (16 << 10))]);
                match (symbol, &mut output) {
                    (Some(ESCAPE), _) => converted.skipped.push(start + written),
                    (Some(symbol), None) => bytes[written] = codes[stray::slot(symbol)] as u8,
                    (Some(symbol), Some(output)) => {
                        output[written] =
                            T::try_from(codes[stray::slot(symbol)]).unwrap_or_default()
                    }
                    (None, None) => bytes.copy_within(read..read + len, written),
                    (None, Some(output)) => output[written..]
                        .iter_mut()
                        .zip(&bytes[read..read + len])
                        .for_each(|(to, &byte)| *to = byte.into()),
                }
                if symbol.is_some_and(|symbol| symbol != ESCAPE && stray::is_stray(symbol)) {
                    converted.strays.get_or_insert((0, start + written)).0 += 1;
                }
                (read, written) = (
                    read + len,
                    written + symbol.map_or(len, |symbol| usize::from(symbol != ESCAPE)),
                );
            }
            converted.records.push(first..start + written);
        }
        converted
    }
}

/// The bytes before the first that is beyond ASCII, or is `odd`.
#[inline]
fn plain_len(bytes: &[u8], odd: u8) -> usize {
    #[inline(always)]
    fn whole_chunks<const LEN: usize>(bytes: &[u8], odd: u8) -> usize {
        // Without an early exit within a chunk, the test vectorises.
        let is_plain = |chunk: &&[u8; LEN]| {
            chunk.iter().fold(0, |bits, &byte| bits | byte | u8::from(byte == odd) << 7) < 0x80
        };
        LEN * bytes.as_chunks().0.iter().take_while(is_plain).count()
    }
    // Between the words of most other scripts, a stretch is a single space.
    let mut len = whole_chunks::<16>(&bytes[..bytes.len().min(64)], odd);
    if len == 64 {
        len = Isa::best().vectorize(
            #[inline(always)]
            || whole_chunks::<128>(bytes, odd),
        );
        len += whole_chunks::<16>(&bytes[len..], odd);
    }
    len + bytes[len..].iter().take_while(|&&byte| byte < 0x80 && byte != odd).count()
}
