//! Looking beyond the head of a file, for the two things that a head cannot tell. A pipe goes by its head.

use super::content::Source;
use crate::error::Error;
use crate::lines::is_line_end;
use crate::preview::{self, HEAD_LEN, LONG_LINE};

impl Source<'_> {
    /// The start of the FASTA part of GFF, which may come after any amount of annotations; or nothing.
    pub(super) fn fasta_part(&self) -> Result<Vec<u8>, Error> {
        let (mut part, mut previous) = (Vec::new(), b' ');
        self.look_until(|block| {
            let start =
                if part.is_empty() { preview::first_header(previous, block) } else { Some(0) };
            part.extend(start.map_or(&[][..], |start| &block[start..]));
            previous = block.last().copied().unwrap_or(previous);
            part.len() >= HEAD_LEN
        })?;
        Ok(part)
    }

    /// Whether it is a list of bare sequences: whether all its lines are short.
    pub(crate) fn is_list(&self) -> Result<bool, Error> {
        if !self.preview.has_short_lines || self.is_literal {
            return Ok(false);
        }
        let (mut letters, mut is_comment) = (0, false);
        let mut is_long = |&byte: &u8| {
            match byte {
                _ if is_line_end(byte) => (letters, is_comment) = (0, false),
                b';' | b'#' => is_comment = true,
                _ => letters += usize::from(!is_comment && !byte.is_ascii_whitespace()),
            }
            letters >= LONG_LINE
        };
        Ok(self.preview.is_whole
            || self.is_pipe()
            || !self.look_until(|block| block.iter().any(&mut is_long))?)
    }

    /// Shows `is_found` one block after the other, and returns whether it has said yes to one.
    fn look_until(&self, mut is_found: impl FnMut(&[u8]) -> bool) -> Result<bool, Error> {
        match self.for_each_bytewise_block(|block| if is_found(block) { Err(None) } else { Ok(()) })
        {
            Ok(()) => Ok(false),
            Err(error) => error.map_or(Ok(true), Err),
        }
    }
}
