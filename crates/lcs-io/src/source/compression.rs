//! The compressed formats, by their signatures.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Compression {
    Gzip,
    Bzip2,
    Xz,
    Zstd,
}

/// The same for a writer, to which BGZF is more than gzip.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Packing {
    Gzip,
    Bzip2,
    Xz,
    Zstd,
    Bgzf,
}

impl Compression {
    pub(crate) fn packing(self, header: &[u8]) -> Packing {
        let is_bgzf =
            self == Self::Gzip && header.get(3) == Some(&4) && header.get(12..14) == Some(b"BC");
        if is_bgzf {
            Packing::Bgzf
        } else {
            [Packing::Gzip, Packing::Bzip2, Packing::Xz, Packing::Zstd][self as usize]
        }
    }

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
