//! From UTF-8 to one letter for each character.
//!
//! Nearly all text has at most 128 distinct characters beyond ASCII. It is then converted in place and stays at a
//! byte per letter. A first pass finds out.

use std::ops::Range;

use lcs_runtime::Isa;
use lcs_runtime::workers::Workers;
use packed_text::{Alphabet, Layout, Letters, PackedText};

use crate::encoding::stray::{self, ESCAPE};
use crate::error::Error;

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
    mut claim: impl FnMut(usize) -> Result<(), Error>,
) -> Result<(PackedText, Vec<Converted>), Error> {
    let (layout, mut raw) = (text.layout().clone(), text.into_letters());
    let strings = 0..rules.len();
    let records = |string| &layout.records()[layout.records_of(string)];
    let surveys = workers.map(strings.clone().collect(), |string| {
        rules[string].survey(raw.as_bytes(), records(string))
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

    // In place, each string keeps its start, and leaves a gap where it has shrunk.
    let mut wide = (width > 1).then(|| Letters::zeroed(8 * width as u32, len));
    let (mut bytes, mut output, mut taken, mut filled) =
        (raw.as_bytes_mut(), wide.as_mut().map(Letters::as_bytes_mut), 0, 0);
    let tasks = strings.clone().map(|string| {
        let (span, letters) = (layout.string(string), surveys[string].letters);
        let own = &mut bytes.split_off_mut(..span.end - taken).expect("the strings are in order")
            [span.start - taken..];
        let output = output.as_mut().and_then(|output| output.split_off_mut(..width * letters));
        (taken, filled) = (span.end, filled + letters);
        (string, own, if output.is_some() { filled - letters } else { span.start }, output)
    });
    let converted = workers.map(tasks.collect(), |(string, bytes, start, output)| {
        let (rules, records) = (rules[string], records(string));
        match output {
            None if surveys[string].symbols.is_empty() => {
                Converted { records: records.to_vec(), ..Converted::default() }
            }
            Some(output) if width == 4 => rules.convert::<u32>(
                records,
                bytes,
                Some(bytemuck::cast_slice_mut(output)),
                start,
                &codes,
            ),
            _ => rules.convert::<u16>(
                records,
                bytes,
                output.map(bytemuck::cast_slice_mut),
                start,
                &codes,
            ),
        }
    });
    let string_ends = Vec::from_iter(strings.map(|string| layout.records_of(string).end));
    let layout = Layout::new(
        converted.iter().flat_map(|it| it.records.iter().cloned()).collect(),
        &string_ends,
        Vec::new(),
    );
    Ok((PackedText::new(Alphabet::from_symbols(symbols), wide.unwrap_or(raw), layout), converted))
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
