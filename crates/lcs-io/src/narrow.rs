//! Bytes or plain text over a few distinct values, packed at one to four bits as they stream past.
//!
//! The alphabet is guessed from the start of each input. If another byte turns up later, the attempt
//! is dropped and the inputs are read again at eight bits.

use packed_text::workers::Workers;
use packed_text::{Alphabet, ByteClass, ByteTable, PackedText, TextBuilder};

use crate::memory_limit::{MAX_RESERVED, MemoryLimit};
use crate::source::Source;
use crate::{Error, Kind};

/// Above four bits, packing would save less than half.
const MAX_SYMBOLS: usize = 16;
/// Ordinary text shows more than that many symbols within this many bytes.
const GLANCE: usize = 512;

enum Failure {
    UnknownByte,
    Unreadable(Error),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Unreadable(error)
    }
}

/// One string for each source; `None` if the alphabet is not small.
/// `kind` is bytes, or text in UTF-8.
pub(crate) fn read(
    sources: &[Source<'_>],
    kind: Kind,
    limit: &MemoryLimit,
    workers: Workers,
) -> Result<Option<PackedText>, Error> {
    let Some(alphabet) = guess_alphabet(sources, kind) else { return Ok(None) };
    let table = ByteTable::of(&alphabet);
    let known: usize = sources.iter().filter_map(Source::known_len).sum();
    let packed = workers.map(sources.iter().enumerate().collect(), |(index, source)| {
        let mut builder = TextBuilder::new(alphabet.clone());
        // The first builder becomes the whole text, and need not move if it has the room.
        let room = if index == 0 { known } else { source.known_len().unwrap_or(0) };
        builder.reserve(room.min(MAX_RESERVED));
        source.for_each_block(None, |block| {
            limit.claim(&source.label, block.len() * alphabet.width() as usize / 8)?;
            (builder.push_bytes(&table, block) == block.len())
                .then_some(())
                .ok_or(Failure::UnknownByte)
        })?;
        if let (Kind::Text, ByteClass::Letter(line_feed)) = (kind, table.class(b'\n')) {
            builder.trim_end(line_feed.into());
        }
        builder.end_record();
        builder.end_string();
        Ok(builder)
    });
    match packed.into_iter().collect::<Result<Vec<_>, _>>() {
        Ok(builders) => {
            // Each builder but the first is held twice while it is appended.
            let largest =
                builders.iter().zip(sources).skip(1).max_by_key(|(builder, _)| builder.len());
            if let Some((builder, source)) = largest {
                limit.claim(&source.label, builder.len() * alphabet.width() as usize / 8)?;
            }

            let joined = builders.into_iter().reduce(|mut text, next| {
                text.append(&next);
                text
            });
            Ok(joined.map(TextBuilder::finish))
        }
        Err(Failure::Unreadable(error)) => Err(error),
        Err(Failure::UnknownByte) => {
            limit.reset();
            Ok(None)
        }
    }
}

fn guess_alphabet(sources: &[Source<'_>], kind: Kind) -> Option<Alphabet> {
    let glances: Vec<&[u8]> =
        sources.iter().map(|source| &source.head()[..source.head().len().min(GLANCE)]).collect();
    if sources.iter().any(Source::is_pipe) || Alphabet::of_bytes(&glances).size() > MAX_SYMBOLS {
        return None;
    }
    let mut samples: Vec<Vec<u8>> = sources.iter().map(|source| source.head().to_vec()).collect();
    // A line end often comes only as the very last byte.
    for source in sources.iter().filter(|source| !source.is_short()) {
        let mut last = vec![b'\n'];
        if let Some(len) = source.known_len() {
            source.read_at(len - 1, &mut last).ok()?;
        }
        samples.push(last);
    }
    let alphabet = Alphabet::of_bytes(&samples);
    let is_plain = |symbol| symbol < 0x80 && symbol != u32::from(b'\r');
    (alphabet.size() <= MAX_SYMBOLS && (kind == Kind::Bytes || alphabet.symbols().all(is_plain)))
        .then_some(alphabet)
}
