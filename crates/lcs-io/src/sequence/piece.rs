//! Cutting a file of sequences into pieces, without reading it.

use std::ops::Range;

use super::Format;
use crate::source::Source;
use crate::text::Encoding;
use crate::{Error, detect};

/// A piece is cut after the first line end within this many bytes of its planned border.
const BORDER_SEARCH: usize = 4096;

/// The part of an input that one task packs.
#[derive(Clone)]
pub(super) struct Piece<'a> {
    pub(super) source: &'a Source<'a>,
    pub(super) format: Format,
    /// `None` for all of it.
    pub(super) part: Option<Range<usize>>,
    pub(super) starts_line: bool,
}

impl<'a> Piece<'a> {
    pub(super) fn whole(source: &'a Source<'a>) -> Self {
        let format = detect::format(&source.head()[Encoding::of(source.head(), None).1..]);
        Self { source, format, part: None, starts_line: true }
    }

    /// Pieces of about `piece_len` bytes, if the input can be cut.
    pub(super) fn cut(source: &'a Source<'a>, piece_len: usize) -> Result<Vec<Self>, Error> {
        let whole = Self::whole(source);
        // In FASTQ, a line does not show whether it is a header or qualities.
        let Some(len) = source.known_len().filter(|_| whole.format != Format::Fastq) else {
            return Ok(vec![whole]);
        };
        let count = ((len + piece_len / 2) / piece_len).max(1);
        let mut pieces = Vec::new();
        let (mut start, mut starts_line) = (0, true);
        for planned in (1..count).map(|index| len / count * index) {
            let mut window = vec![0; BORDER_SEARCH.min(len / count)];
            source.read_at(planned, &mut window)?;
            let line_end = memchr::memchr2(b'\n', b'\r', &window);
            let border = planned + line_end.map_or(window.len(), |at| at + 1);
            pieces.push(Self { part: Some(start..border), starts_line, ..whole });
            (start, starts_line) = (border, line_end.is_some());
        }
        pieces.push(Self { part: Some(start..len), starts_line, ..whole });
        Ok(pieces)
    }

    pub(super) fn is_first(&self) -> bool {
        self.part.as_ref().is_none_or(|part| part.start == 0)
    }

    /// This piece, and all of the input after it.
    pub(super) fn to_end(&self) -> Self {
        let part =
            self.part.as_ref().zip(self.source.known_len()).map(|(part, len)| part.start..len);
        Self { part, ..*self }
    }
}
