//! Driving a parser through one piece.

use std::ops::Range;
use std::sync::Arc;

use packed_text::{Alphabet, ByteTable, TextBuilder};

use super::piece::Piece;
use super::sink::Sink;
use crate::error::Error;
use crate::formats::format::BYTES_PER_RANGE;
use crate::kind::Kind;
use crate::lines::LineCounter;
use crate::memory::MemoryLimit;
use crate::names::RawNames;
use crate::source::Source;

/// The syntax of a format. It is handed bytes in blocks that may end anywhere.
pub(crate) trait Parser {
    /// Takes one or more of `bytes` and returns how many, or says what is wrong with the first.
    fn step(&mut self, sink: &mut Sink<'_>, bytes: &[u8]) -> Result<usize, String>;

    /// Is told that the piece has ended, and says what is wrong with that.
    fn finish(&mut self, _: &mut Sink<'_>) -> Result<(), String> {
        Ok(())
    }

    /// Whether the file may be cut: whether a new parser, started among letters, finds its way.
    fn can_start_among_letters(&self) -> bool {
        false
    }

    /// Whether it is among letters now, as the parser of the next piece has assumed.
    fn is_among_letters(&self, _: &Sink<'_>) -> bool {
        true
    }
}

/// How bytes become letters.
pub(crate) struct Packer<'a> {
    pub(crate) kind: Kind,
    pub(crate) alphabet: Alphabet,
    pub(crate) table: ByteTable,
    pub(crate) limit: &'a Arc<MemoryLimit>,
    pub(crate) parser: fn(&Source<'_>) -> Box<dyn Parser>,
    /// A code that is dropped from the end of each input.
    pub(crate) trimmed: Option<u32>,
}

pub(super) struct Packed {
    pub(super) builder: TextBuilder,
    pub(super) names: RawNames,
    pub(super) ends_among_letters: bool,
}

pub(super) enum Fault {
    /// Only a pipe has its lines counted as it is read. A file is read again for that, if need be.
    Syntax {
        offset: usize,
        lines: Option<LineCounter>,
        cause: String,
        is_at_line_end: bool,
    },
    Other(Error),
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self::Other(error)
    }
}

impl Packer<'_> {
    pub(super) fn builder(&self) -> TextBuilder {
        TextBuilder::new(self.alphabet.clone())
    }

    /// Appends the piece to `builder`.
    pub(super) fn pack(
        &self,
        piece: &Piece<'_>,
        mut builder: TextBuilder,
    ) -> Result<Packed, Fault> {
        let (source, mut offset) = (piece.source, piece.start());
        builder.reserve(piece.part.as_ref().map_or(0, Range::len));
        let mut sink = Sink::new(self.kind, &self.table, builder, offset > 0, piece.starts_line);
        let (mut parser, mut lines) =
            ((self.parser)(source), source.is_pipe().then(LineCounter::default));
        let mark_len = if self.kind == Kind::Bytes { 0 } else { source.glance.mark_len };
        let mut claimed = self.footprint(&sink);
        source.for_each_block(piece.part.clone(), |block| {
            let (mut done, mut outcome) =
                (mark_len.saturating_sub(offset).min(block.len()), Ok(()));
            while done < block.len() && outcome.is_ok() {
                outcome = parser.step(&mut sink, &block[done..]).map(|taken| {
                    done += taken;
                    sink.previous = block[done - 1];
                });
            }
            lines.iter_mut().for_each(|lines| lines.add(&block[..done]));
            offset += done;
            outcome.map_err(|cause| Fault::Syntax {
                offset,
                lines,
                cause,
                is_at_line_end: false,
            })?;
            let footprint = self.footprint(&sink);
            Ok::<_, Fault>(
                self.limit
                    .claim(&source.label, footprint - std::mem::replace(&mut claimed, footprint))?,
            )
        })?;
        let (ends_among_letters, is_at_line_end) =
            (parser.is_among_letters(&sink), sink.is_at_line_start());
        parser.finish(&mut sink).map_err(|cause| Fault::Syntax {
            offset,
            lines,
            cause,
            is_at_line_end,
        })?;
        Ok(Packed { builder: sink.builder, names: sink.names, ends_among_letters })
    }

    fn footprint(&self, sink: &Sink<'_>) -> usize {
        let builder = &sink.builder;
        builder.len() * self.alphabet.width() as usize / 8
            + BYTES_PER_RANGE * builder.range_count()
            + sink.names.heap_size()
    }
}

impl Fault {
    pub(super) fn into_error(self, source: &Source<'_>) -> Error {
        match self {
            Self::Syntax { offset, lines, cause, is_at_line_end } => {
                match lines.map_or_else(|| lines_before(source, offset), Ok) {
                    Ok(lines) => Error::at_line(
                        &source.label,
                        (lines.line() - usize::from(is_at_line_end)).max(1),
                        cause,
                    ),
                    Err(error) => error,
                }
            }
            Self::Other(error) => error,
        }
    }
}

fn lines_before(source: &Source<'_>, mut offset: usize) -> Result<LineCounter, Error> {
    let mut lines = LineCounter::default();
    let counted = source.for_each_block(None, |block| {
        lines.add(&block[..offset.min(block.len())]);
        offset = offset.saturating_sub(block.len());
        if offset > 0 { Ok(()) } else { Err(None) }
    });
    counted.err().flatten().map_or(Ok(lines), Err)
}
