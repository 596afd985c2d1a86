//! Bytes or plain text over a few distinct values, packed at one to four bits as they stream past.
//!
//! The alphabet is guessed from the start of each input. If another byte turns up later, the attempt
//! is dropped and the inputs are read again at eight bits.

use packed_text::{Alphabet, ByteClass, ByteTable, PackedText};

use super::job::Job;
use super::streamed::{self, Coding, Method, Packer, Parser, Sink};
use crate::error::{Error, ErrorKind};
use crate::kind::Kind;
use crate::preview::MAX_NARROW_SYMBOLS;
use crate::source::Source;

/// Every byte is a letter.
struct Narrow;

impl Parser for Narrow {
    fn step(&mut self, sink: &mut Sink<'_>, bytes: &[u8]) -> Result<usize, String> {
        sink.push_letters(bytes)
    }

    fn can_start_among_letters(&self) -> bool {
        true
    }
}

/// One string for each source; `None` if the alphabet is not small.
/// `kind` is bytes, or text in UTF-8.
pub(super) fn read(job: &Job<'_>, kind: Kind) -> Result<Option<PackedText>, Error> {
    let Some(alphabet) = guess_alphabet(job, kind) else { return Ok(None) };
    let table = ByteTable::of(&alphabet);
    let trimmed = match (kind, table.class(b'\n')) {
        (Kind::Text, ByteClass::Letter(line_feed)) => Some(line_feed.into()),
        _ => None,
    };
    let method = Box::new(|_: &Source<'_>| Method::Parse(Box::new(Narrow)));
    let packer = Packer { coding: Coding { kind, alphabet, table }, method, trimmed };
    match streamed::read(job, &packer) {
        Ok((text, _)) => Ok(Some(text)),
        Err(error) if error.kind() == ErrorKind::Malformed => Ok(None),
        Err(error) => Err(error),
    }
}

fn guess_alphabet(job: &Job<'_>, kind: Kind) -> Option<Alphabet> {
    let mut samples = Vec::new();
    for source in &job.sources {
        samples.extend(source.preview.narrow_symbols.as_ref().filter(|_| !source.is_pipe())?);
        // A line end often comes only as the very last byte.
        match source.known_len() {
            _ if source.preview.is_whole => {}
            Some(len) => source.peek_at([len - 1], 1, |_, last| samples.extend(last)).ok()?,
            None => samples.push(b'\n'),
        }
    }
    let alphabet = Alphabet::of_bytes(&[samples]);
    let is_plain = |symbol| symbol < 0x80 && symbol != u32::from(b'\r');
    (alphabet.size() <= MAX_NARROW_SYMBOLS
        && (kind == Kind::Bytes || alphabet.symbols().all(is_plain)))
    .then_some(alphabet)
}
