//! Text in portions of bounded size, each of which can be decoded alone.

use super::content::Source;
use super::lookahead::BLOCK_LEN;
use crate::encoding::{self, Border, CutRule, EVIDENCE_LEN, Encoding, LOOKAHEAD};
use crate::error::Error;

#[derive(Clone, Copy)]
pub(crate) struct Cutter {
    /// The most bytes of a portion, unless there is no place for a cut within them.
    pub(crate) len: usize,
    pub(crate) rule: CutRule,
}

impl Cutter {
    /// Hands portions from the front of `bytes` to `consume`, and returns the rest, which is too
    /// short to cut or has no place for it.
    fn cut<E>(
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
            .find_map(|len| encoding::last_border(bytes, encoding, len, self.rule))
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
        let (mut buffer, mut mark_len, mut next_try) = (Vec::new(), self.preview.mark_len, 0);
        let mut held = self.limit.loan_of_unknown_size();
        // A legacy encoding gives way to UTF-8 if the text is evidently that. From its first byte beyond
        // ASCII on, the text waits until that can be told.
        let (mut encoding, mut told_at) = (self.preview.encoding, None);
        let mut is_told = !matches!(encoding, Encoding::Legacy(_));
        let told = |text: &[u8]| {
            if encoding::is_evidently_utf8(text) { Encoding::Utf8 } else { self.preview.encoding }
        };
        self.for_each_block(None, |mut block| {
            mark_len -= block.split_off(..mark_len.min(block.len())).map_or(0, <[u8]>::len);
            let capacity = buffer.capacity();
            buffer.extend(block);
            held.grow(&self.label, buffer.capacity() - capacity)?;
            if !is_told && (told_at.is_some() || !block.is_ascii()) {
                if buffer.len() < *told_at.get_or_insert(buffer.len() + EVIDENCE_LEN) {
                    return Ok(());
                }
                (encoding, is_told) = (told(&buffer), true);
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
        let encoding = if is_told { encoding } else { told(&buffer) };
        let rest =
            cutter.cut(&buffer, encoding, |text, border| consume(text, encoding, Some(border)))?;
        consume(rest, encoding, None)
    }

    /// Hands the content after its mark to `consume` in blocks, in UTF-8 if it is in UTF-16 or UTF-32.
    pub(crate) fn for_each_bytewise_block<E: From<Error>>(
        &self,
        mut consume: impl FnMut(&[u8]) -> Result<(), E>,
    ) -> Result<(), E> {
        if !self.preview.encoding.is_wide() {
            let mut mark_len = self.preview.mark_len;
            return self.for_each_block(None, |mut block| {
                mark_len -= block.split_off(..mark_len.min(block.len())).map_or(0, <[u8]>::len);
                consume(block)
            });
        }
        let cutter = Cutter { len: BLOCK_LEN, rule: CutRule::ANYWHERE };
        self.for_each_portion(cutter, |wide, encoding, _| {
            consume(&encoding::to_utf8(wide, encoding))
        })
    }

    /// The same in any encoding. Files are often joined from several, so a legacy encoding holds only for
    /// the lines that are not UTF-8.
    pub(crate) fn for_each_utf8_block<E: From<Error>>(
        &self,
        mut consume: impl FnMut(&[u8]) -> Result<(), E>,
    ) -> Result<(), E> {
        let legacy @ Encoding::Legacy(_) = self.preview.encoding else {
            return self.for_each_bytewise_block(consume);
        };
        let cutter = Cutter { len: BLOCK_LEN, rule: CutRule::BETWEEN_LINES };
        self.for_each_portion(cutter, |text, _, _| {
            text.split_inclusive(|&byte| byte == b'\n').try_for_each(|line| {
                match encoding::is_evidently_utf8(line) {
                    true => consume(line),
                    false => consume(&encoding::to_utf8(line, legacy)),
                }
            })
        })
    }
}
