//! Cutting a file into pieces, without reading it.

use std::ops::Range;

use crate::error::Error;
use crate::source::Source;

/// A piece is cut after the first line end within this many bytes of its planned border.
const BORDER_SEARCH: usize = 4096;

/// The part of an input that one task packs.
pub(super) struct Piece<'a> {
    pub(super) source: &'a Source<'a>,
    /// `None` for all of it.
    pub(super) part: Option<Range<usize>>,
    pub(super) starts_line: bool,
}

impl<'a> Piece<'a> {
    pub(super) fn whole(source: &'a Source<'a>) -> Self {
        Self { source, part: None, starts_line: true }
    }

    /// Pieces of about `piece_len` bytes, if the input can be cut.
    pub(super) fn cut(source: &'a Source<'a>, piece_len: usize) -> Result<Vec<Self>, Error> {
        let Some(len) = source.known_len() else { return Ok(vec![Self::whole(source)]) };
        let count = ((len + piece_len / 2) / piece_len).max(1);
        let mut pieces = Vec::new();
        let (mut start, mut starts_line) = (0, true);
        if count > 1 {
            let planned = (1..count).map(|index| len / count * index);
            source.peek_at(planned, BORDER_SEARCH.min(len / count), |planned, window| {
                let line_end = memchr::memchr2(b'\n', b'\r', window);
                let border = planned + line_end.map_or(window.len(), |at| at + 1);
                pieces.push(Self { source, part: Some(start..border), starts_line });
                (start, starts_line) = (border, line_end.is_some());
            })?;
        }
        pieces.push(Self { source, part: Some(start..len), starts_line });
        Ok(pieces)
    }

    /// The offset of its first byte.
    pub(super) fn start(&self) -> usize {
        self.part.as_ref().map_or(0, |part| part.start)
    }

    /// This piece, and all of the input after it.
    pub(super) fn to_end(&self) -> Self {
        Self { part: self.source.known_len().map(|len| self.start()..len), ..*self }
    }
}
