//! Text in portions of bounded size, each of which can be decoded alone.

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
        // A legacy encoding gives way to UTF-8 if the first bytes beyond ASCII are valid as that.
        let mut encoding = self.glance.encoding;
        let mut is_settled = !matches!(encoding, Encoding::Legacy(_));
        self.for_each_block(None, |mut block| {
            mark_len -= block.split_off(..mark_len.min(block.len())).map_or(0, <[u8]>::len);
            let capacity = buffer.capacity();
            buffer.extend(block);
            held.grow(&self.label, buffer.capacity() - capacity)?;
            if !is_settled && !block.is_ascii() {
                is_settled = true;
                encoding = if starts_as_utf8(&buffer, self.glance.is_whole) {
                    Encoding::Utf8
                } else {
                    encoding
                };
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
    pub(crate) fn for_each_narrow_block<E: From<Error>>(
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

    /// Whether all of it is valid in its encoding. It must not be a pipe.
    pub(crate) fn is_valid_text(&self) -> Result<bool, Error> {
        let checked = self.for_each_portion(Cutter::anywhere(BLOCK_LEN), |text, encoding, _| {
            encoding::first_invalid(text, encoding).map_or(Ok(()), |_| Err(None))
        });
        checked.map(|()| true).or_else(|error: Option<Error>| error.map_or(Ok(false), Err))
    }
}

/// Whether it is UTF-8 with some character beyond ASCII. Unless it `is_whole`, it may end within one.
fn starts_as_utf8(bytes: &[u8], is_whole: bool) -> bool {
    match str::from_utf8(bytes) {
        Ok(_) => true,
        Err(error) => {
            !is_whole && error.error_len().is_none() && !bytes[..error.valid_up_to()].is_ascii()
        }
    }
}
