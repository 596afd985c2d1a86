//! Text in portions of bounded size, each of which can be decoded alone.

use std::sync::atomic::Ordering::Relaxed;

use super::content::Source;
use super::lookahead::BLOCK_LEN;
use crate::encoding::{self, Border, Encoding, LOOKAHEAD};
use crate::error::Error;
use crate::lines::LineCounter;

#[derive(Clone, Copy)]
pub(crate) struct Cutter {
    /// The most bytes of a portion, unless there is no place for a cut within them.
    pub(crate) len: usize,
    /// Whether a portion may start with this character in the middle of a line.
    pub(crate) may_start: fn(char) -> bool,
}

impl Cutter {
    /// Cuts between any two characters.
    pub(crate) fn anywhere(len: usize) -> Self {
        Self { len, may_start: |_| true }
    }

    /// Hands portions from the front of `bytes` to `consume`, and returns the rest, which is too
    /// short to cut or has no place for it.
    pub(crate) fn cut<E>(
        self,
        mut bytes: &[u8],
        encoding: Encoding,
        mut consume: impl FnMut(&[u8], Border) -> Result<(), E>,
    ) -> Result<&[u8], E> {
        while let Some(border) = self.border(bytes, encoding) {
            consume(&bytes[..border.offset], border)?;
            bytes = &bytes[border.offset..];
        }
        Ok(bytes)
    }

    fn border(self, bytes: &[u8], encoding: Encoding) -> Option<Border> {
        std::iter::successors(Some(self.len), |len| len.checked_mul(2))
            .take_while(|len| len.saturating_add(LOOKAHEAD) <= bytes.len())
            .find_map(|len| encoding::last_border(bytes, encoding, len, self.may_start))
    }
}

impl Source<'_> {
    /// Hands the content after its mark to `consume`, with its encoding and the border at which
    /// the portion ends. The last has none.
    pub(crate) fn for_each_portion<E: From<Error>>(
        &self,
        cutter: Cutter,
        mut consume: impl FnMut(&[u8], Encoding, Option<Border>) -> Result<(), E>,
    ) -> Result<(), E> {
        let (mut buffer, mut mark_len, mut next_try) = (Vec::new(), self.glance.mark_len, 0);
        let mut held = self.limit.loan_of_unknown_size();
        // A legacy encoding gives way to UTF-8 if the text is valid as that.
        let mut encoding = self.glance.encoding;
        let mut is_settled = !matches!(encoding, Encoding::Legacy(_));
        self.for_each_block(None, |mut block| {
            mark_len -= block.split_off(..mark_len.min(block.len())).map_or(0, <[u8]>::len);
            let capacity = buffer.capacity();
            buffer.extend(block);
            held.grow(&self.label, buffer.capacity() - capacity)?;
            if !is_settled && !block.is_ascii() {
                is_settled = true;
                encoding = if self.is_utf8(&buffer)? { Encoding::Utf8 } else { encoding };
            }
            if buffer.len() >= next_try {
                let rest = cutter
                    .cut(&buffer, encoding, |text, border| consume(text, encoding, Some(border)))?;
                buffer.drain(..buffer.len() - rest.len());
                // A stretch with no place for a cut is not searched again for every block.
                let is_stuck = buffer.len() > cutter.len.saturating_add(LOOKAHEAD);
                next_try = if is_stuck { 2 * buffer.len() } else { 0 };
            }
            Ok::<_, E>(())
        })?;
        let rest =
            cutter.cut(&buffer, encoding, |text, border| consume(text, encoding, Some(border)))?;
        consume(rest, encoding, None)
    }

    /// Hands the content after its mark to `consume` in blocks, in UTF-8 if it is in UTF-16 or UTF-32.
    pub(crate) fn for_each_bytewise_block<E: From<Error>>(
        &self,
        mut consume: impl FnMut(&[u8]) -> Result<(), E>,
    ) -> Result<(), E> {
        if !self.glance.encoding.is_wide() {
            let mut mark_len = self.glance.mark_len;
            return self.for_each_block(None, |mut block| {
                mark_len -= block.split_off(..mark_len.min(block.len())).map_or(0, <[u8]>::len);
                consume(block)
            });
        }
        let mut lines = LineCounter::default();
        self.for_each_portion(Cutter::anywhere(BLOCK_LEN), |wide, encoding, _| {
            let (utf8, is_valid) = encoding::to_utf8(wide, encoding);
            lines.add(&utf8);
            if !is_valid {
                return Err(Error::at_line(
                    &self.label,
                    lines.line(),
                    format!("not valid {encoding}"),
                )
                .into());
            }
            consume(&utf8)
        })
    }

    /// Whether it is UTF-8, given its `start` up to some bytes beyond ASCII. A file that starts so is read
    /// to its end for that. Of a pipe, only the start can be known.
    fn is_utf8(&self, start: &[u8]) -> Result<bool, Error> {
        let starts_so = valid_len(start).is_some_and(|len| !start[..len].is_ascii());
        if !starts_so || self.is_pipe() {
            return Ok(starts_so);
        }
        let (mut unchecked, read) = (Vec::new(), self.bytes_read());
        let checked = self.for_each_block(None, |block| {
            unchecked.extend(block);
            valid_len(&unchecked).map(|len| drop(unchecked.drain(..len))).ok_or(None)
        });
        self.read.store(read, Relaxed);
        checked
            .map(|()| unchecked.is_empty())
            .or_else(|error: Option<Error>| error.map_or(Ok(false), Err))
    }

    /// Whether all of it is valid in its encoding. It must not be a pipe.
    pub(crate) fn is_valid_text(&self) -> Result<bool, Error> {
        let checked = self.for_each_portion(Cutter::anywhere(BLOCK_LEN), |text, encoding, _| {
            encoding::first_invalid(text, encoding).map_or(Ok(()), |_| Err(None))
        });
        checked.map(|()| true).or_else(|error: Option<Error>| error.map_or(Ok(false), Err))
    }
}

/// The bytes of its whole characters, if it is UTF-8. It may end within one.
fn valid_len(bytes: &[u8]) -> Option<usize> {
    match str::from_utf8(bytes) {
        Ok(_) => Some(bytes.len()),
        Err(error) => error.error_len().is_none().then(|| error.valid_up_to()),
    }
}
