//! From any encoding to [extended](stray) UTF-8. Bad input is never replaced: it becomes stray letters.

use std::io::{self, BufRead, Cursor, Read};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use encoding_rs::DecoderResult;

use super::guess::{EVIDENCE_LEN, is_evidently_utf8};
use super::label::Encoding;
use super::stray;
use crate::error::Error;
use crate::scanner::{BLOCK_LEN, Scanner};

pub(crate) struct Transcoder<'a> {
    input: Scanner<'a>,
    encoding: Encoding,
    /// For plain text: it is set if that is evidently UTF-8, whatever legacy encoding was named. Documents are often
    /// joined from several files, so there each line is judged.
    is_utf8: Option<&'a AtomicBool>,
    legacy: Option<encoding_rs::Decoder>,
    out: Cursor<Vec<u8>>,
}

impl<'a> Transcoder<'a> {
    pub(crate) fn new(
        input: Scanner<'a>,
        encoding: Encoding,
        is_utf8: Option<&'a AtomicBool>,
    ) -> Self {
        Self { input, encoding, is_utf8, legacy: None, out: Cursor::default() }
    }

    /// Appends some of the input to `out`, and returns how many bytes that was.
    fn convert(&mut self, out: &mut Vec<u8>) -> Result<usize, Error> {
        let bytes = self.input.peek(BLOCK_LEN + EVIDENCE_LEN)?;
        let is_last = bytes.len() < BLOCK_LEN + EVIDENCE_LEN;
        let mut push = |symbol| stray::push_extended(symbol, out);
        let whole_units = match self.encoding {
            Encoding::Utf16 { big_endian } => {
                let read = if big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
                let mut units = bytes.as_chunks().0;
                // The first half of a pair waits for the second.
                if !is_last && read(units[units.len() - 1]) >> 10 == 0x36 {
                    units.split_off_last();
                }
                let decoded = char::decode_utf16(units.iter().map(|&unit| read(unit)));
                decoded.for_each(|letter| {
                    push(letter.map_or_else(|half| half.unpaired_surrogate().into(), u32::from))
                });
                2 * units.len()
            }
            Encoding::Utf32 { big_endian } => {
                for &unit in bytes.as_chunks().0 {
                    match if big_endian {
                        u32::from_be_bytes(unit)
                    } else {
                        u32::from_le_bytes(unit)
                    } {
                        symbol @ ..stray::FIRST_BYTE => push(symbol),
                        _ => unit.into_iter().map(stray::of_byte).for_each(&mut push),
                    }
                }
                bytes.len() / 4 * 4
            }
            Encoding::Utf8 => return Ok(pass(bytes, out)),
            Encoding::Legacy(legacy) => {
                // No byte up to the space lies within a character. Without one, a few strays may be misread.
                let block = &bytes[..bytes.len().min(BLOCK_LEN)];
                let end = match self.is_utf8 {
                    None => memchr::memchr(b'\n', block),
                    Some(_) => memchr::memchr(0x1B, &block[1..]),
                };
                let end =
                    end.or_else(|| block.iter().rposition(|&byte| byte <= b' ' && byte != 0x1B));
                let block = end.map_or(block, |end| &block[..=end]);
                let is_modeless = legacy.is_ascii_compatible();
                match self.is_utf8 {
                    None if is_evidently_utf8(block) => return Ok(pass(block, out)),
                    Some(_) if self.legacy.is_none() && is_modeless && block.is_ascii() => {
                        return Ok(pass(block, out));
                    }
                    Some(is_utf8) if self.legacy.is_none() && is_evidently_utf8(bytes) => {
                        is_utf8.store(true, Relaxed);
                        self.encoding = Encoding::Utf8;
                        return Ok(pass(block, out));
                    }
                    Some(_) if !is_modeless && matches!(block, [0x1B, b'(' | b'$', _, ..]) => {
                        [stray::ESCAPE; 3].into_iter().for_each(push)
                    }
                    _ => {}
                }
                let decoder =
                    self.legacy.get_or_insert_with(|| legacy.new_decoder_without_bom_handling());
                decode(decoder, block, is_last && block.len() == bytes.len(), out);
                return Ok(block.len());
            }
        };
        let rest = if is_last { &bytes[whole_units..] } else { &[] };
        rest.iter().for_each(|&byte| push(stray::of_byte(byte)));
        Ok(whole_units + rest.len())
    }
}

fn pass(utf8: &[u8], out: &mut Vec<u8>) -> usize {
    out.extend(utf8);
    utf8.len()
}

fn decode(decoder: &mut encoding_rs::Decoder, block: &[u8], is_last: bool, out: &mut Vec<u8>) {
    let (mut done, mut buffer, mut result) = (0, [0; 4096], DecoderResult::OutputFull);
    while result != DecoderResult::InputEmpty {
        let (read, written);
        (result, read, written) =
            decoder.decode_to_utf8_without_replacement(&block[done..], &mut buffer, is_last);
        done += read;
        out.extend(&buffer[..written]);
        if let DecoderResult::Malformed(len, after) = result {
            let bad = (1..=usize::from(len))
                .rev()
                .map(|back| done.saturating_sub(back + usize::from(after)));
            bad.for_each(|at| stray::push_extended(stray::of_byte(block[at]), out));
        }
    }
}

impl Read for Transcoder<'_> {
    fn read(&mut self, to: &mut [u8]) -> io::Result<usize> {
        while self.out.fill_buf()?.is_empty() && !self.input.fill_buf()?.is_empty() {
            let mut out = std::mem::take(self.out.get_mut());
            out.clear();
            let len = self.convert(&mut out).map_err(io::Error::other)?;
            self.input.consume(len);
            self.out = Cursor::new(out);
        }
        self.out.read(to)
    }
}

/// A head or a name in extended UTF-8.
pub(crate) fn to_utf8(bytes: &[u8], encoding: Encoding) -> Vec<u8> {
    let (input, mut utf8) = (Scanner::new("", Box::new(bytes), Some(bytes.len())), Vec::new());
    Transcoder::new(input, encoding, None).read_to_end(&mut utf8).expect("memory can be read");
    utf8
}
