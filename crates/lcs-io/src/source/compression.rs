//! The compressed formats, by their signatures.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Compression {
    Gzip,
    Bzip2,
    Xz,
    Zstd,
}

impl Compression {
    /// The bytes that [`Compression::of`] looks at.
    pub(super) const MAGIC_LEN: usize = 10;

    pub(super) fn of(start: &[u8]) -> Option<Self> {
        match start {
            [0x1F, 0x8B] | [0x1F, 0x8B, 8, ..] => Some(Self::Gzip),
            // The signature alone could start a text, so the first block's is needed too.
            [b'B', b'Z', b'h', b'1'..=b'9', rest @ ..]
                if [&b"1AY&SY"[..], b"\x17\x72\x45\x38\x50\x90"]
                    .iter()
                    .any(|block| block.starts_with(&rest[..rest.len().min(6)])) =>
            {
                Some(Self::Bzip2)
            }
            [0xFD, b'7', b'z', b'X', b'Z', ..] => Some(Self::Xz),
            [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => Some(Self::Zstd),
            _ => None,
        }
    }

    pub(super) fn name(self) -> &'static str {
        ["gzip", "bzip2", "xz", "zstd"][self as usize]
    }
}
