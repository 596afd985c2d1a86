//! Handing a source's content on, block by block.

use std::io::Read;
use std::ops::Range;

use lcs_runtime::workers::Workers;

use super::content::Source;
use super::lookahead::{BLOCK_LEN, read_some};
use crate::error::Error;

/// Unpacking this much takes far longer than waking a thread.
const OVERLAPPED_LEN: usize = 256 << 10;

impl Source<'_> {
    /// Hands the content, or `part` of it, to `consume` in blocks that are never empty.
    pub(crate) fn for_each_block<E: From<Error>>(
        &self,
        part: Option<Range<usize>>,
        mut consume: impl FnMut(&[u8]) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut buffer = vec![0; self.known_len().map_or(BLOCK_LEN, |len| BLOCK_LEN.min(len + 1))];
        let mut stream = self.stream(part)?;
        loop {
            match read_some(&mut stream, &mut buffer)
                .map_err(|error| Error::io(&self.label, error))?
            {
                0 => return Ok(()),
                len => consume(&buffer[..len])?,
            }
        }
    }

    /// The same, but while a block of a compressed file is consumed, an idle thread unpacks the next.
    pub(crate) fn for_each_block_with_overlap<E: From<Error>>(
        &self,
        part: Option<Range<usize>>,
        mut consume: impl FnMut(&[u8]) -> Result<(), E>,
    ) -> Result<(), E> {
        let is_large = self.likely_len().is_some_and(|len| len > 4 * OVERLAPPED_LEN);
        if self.compression.is_none() || !is_large || self.limit.unpackers() == Workers::Inline {
            return self.for_each_block(part, consume);
        }
        let mut stream = self.stream(part)?;
        let [mut current, mut next] = [(); 2].map(|()| Vec::with_capacity(OVERLAPPED_LEN));
        let mut outcome = Ok(1);
        while let Ok(1..) = outcome {
            next.clear();
            rayon::in_place_scope(|scope| {
                scope.spawn(|_| {
                    outcome = (&mut stream).take(OVERLAPPED_LEN as u64).read_to_end(&mut next)
                });
                current.chunks(BLOCK_LEN).try_for_each(&mut consume)
            })?;
            std::mem::swap(&mut current, &mut next);
        }
        // What has come before a fault may hold an earlier one.
        current.chunks(BLOCK_LEN).try_for_each(consume)?;
        Ok(outcome.map(drop).map_err(|error| Error::io(&self.label, error))?)
    }
}
