//! Driving a format through one piece.

use std::ops::Range;

use packed_text::TextBuilder;

use super::piece::Piece;
use super::sink::{Coding, Outlet, Part, Sink};
use crate::error::Error;
use crate::kind::Kind;
use crate::lines::LineCounter;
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

/// How one source is read.
pub(crate) enum Method {
    /// Its bytes are pushed through a parser.
    Parse(Box<dyn Parser>),
    /// A function reads it whole, and words its own errors.
    Pull(Box<Puller>),
}

type Puller = dyn Fn(&Source<'_>, &mut Sink<'_>) -> Result<(), Error>;
type Chooser = dyn Fn(&Source<'_>) -> Method + Sync;

/// How sources become letters.
pub(crate) struct Packer {
    pub(crate) coding: Coding,
    pub(crate) method: Box<Chooser>,
    /// A code that is dropped from the end of each input.
    pub(crate) trimmed: Option<u32>,
}

pub(super) struct Packed {
    pub(super) part: Part,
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

impl Packer {
    pub(super) fn builder(&self) -> TextBuilder {
        TextBuilder::new(self.coding.alphabet.clone())
    }

    pub(super) fn can_cut(&self, source: &Source<'_>) -> bool {
        !self.decodes(source)
            && matches!((self.method)(source), Method::Parse(parser) if parser.can_start_among_letters())
    }

    /// Whether a parser gets other bytes than the source has.
    fn decodes(&self, source: &Source<'_>) -> bool {
        self.coding.kind != Kind::Bytes && source.preview.encoding.is_wide()
    }

    /// Appends the piece to `builder`, and returns what the `outlet` has not taken of it.
    pub(super) fn pack<'a>(
        &'a self,
        piece: &Piece<'a>,
        mut builder: TextBuilder,
        outlet: Option<Outlet<'a>>,
    ) -> Result<Packed, Fault> {
        builder.reserve(piece.part.as_ref().map_or(0, Range::len));
        let mut sink = Sink::new(&self.coding, piece, builder, outlet);
        let ends_among_letters = match (self.method)(piece.source) {
            Method::Parse(mut parser) => self.parse(piece, &mut *parser, &mut sink)?,
            Method::Pull(pull) => pull(piece.source, &mut sink).map(|()| true)?,
        };
        sink.settle()?;
        Ok(Packed { part: sink.part, ends_among_letters })
    }

    /// Returns whether the piece ends among letters.
    fn parse(
        &self,
        piece: &Piece<'_>,
        parser: &mut dyn Parser,
        sink: &mut Sink<'_>,
    ) -> Result<bool, Fault> {
        let (source, mut offset, is_decoded) =
            (piece.source, piece.start(), self.decodes(piece.source));
        let mut lines = (source.is_pipe() || is_decoded).then(LineCounter::default);
        let mark_len =
            if self.coding.kind == Kind::Bytes || is_decoded { 0 } else { source.preview.mark_len };
        let is_streamed = sink.has_outlet();
        let take = |block: &[u8]| {
            let (mut done, mut outcome) =
                (mark_len.saturating_sub(offset).min(block.len()), Ok(()));
            while done < block.len() && outcome.is_ok() {
                outcome = parser.step(sink, &block[done..]).map(|taken| {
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
            Ok::<_, Fault>(sink.settle()?)
        };
        if is_decoded {
            source.for_each_bytewise_block(take)
        } else if is_streamed {
            // The search of each part overlaps with reading already.
            source.for_each_block(piece.part.clone(), take)
        } else {
            source.for_each_block_with_overlap(piece.part.clone(), take)
        }?;
        let (ends_among_letters, is_at_line_end) =
            (parser.is_among_letters(sink), sink.is_at_line_start());
        parser.finish(sink).map_err(|cause| Fault::Syntax {
            offset,
            lines,
            cause,
            is_at_line_end,
        })?;
        Ok(ends_among_letters)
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
