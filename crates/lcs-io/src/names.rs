//! The names of a file's records, in one buffer.

use crate::byte_strings::ByteStrings;
use crate::encoding::{self, Encoding, stray};

/// Real names are a few dozen bytes. The rest of a header may have any length.
pub(crate) const MAX_NAME_LEN: usize = 64 << 10;

pub(crate) fn check_name(name: &[u8]) -> Result<(), String> {
    if name.len() > MAX_NAME_LEN {
        return Err(format!("a record's name is longer than {MAX_NAME_LEN} bytes"));
    }
    Ok(())
}

/// Names as they are shown.
#[derive(Clone, Debug, Default)]
pub(crate) struct Names {
    text: String,
    ends: Vec<usize>,
}

impl Names {
    /// Names that are all valid UTF-8 stay so. Others are in `encoding`, and bytes that fit neither
    /// are written as `\xfc`, so that different names stay different. Also says if there are such.
    pub(crate) fn decode(saved: ByteStrings, encoding: Encoding) -> (Self, bool) {
        let (bytes, ends) = saved.into_parts();
        let bytes = match String::from_utf8(bytes) {
            Ok(text) if ends.iter().all(|&end| text.is_char_boundary(end)) => {
                return (Self { text, ends }, false);
            }
            Ok(text) => text.into_bytes(),
            Err(error) => error.into_bytes(),
        };
        let (mut names, mut has_escapes, mut start) = (Self::default(), false, 0);
        for end in ends {
            let name = &bytes[std::mem::replace(&mut start, end)..end];
            // The names of a file in UTF-16 have been decoded with all the rest.
            let own = if encoding.is_wide() { Encoding::Utf8 } else { encoding };
            let decoded = String::from_utf8(encoding::to_utf8(name, own));
            has_escapes |= decoded.is_err();
            names.text += &decoded.unwrap_or_else(|_| stray::escape_invalid(name));
            names.ends.push(names.text.len());
        }
        (names, has_escapes)
    }

    pub(crate) fn get(&self, index: usize) -> Option<&str> {
        let end = *self.ends.get(index)?;
        Some(&self.text[index.checked_sub(1).map_or(0, |before| self.ends[before])..end])
    }

    pub(crate) fn heap_size(&self) -> usize {
        self.text.len() + size_of_val(&self.ends[..])
    }
}
