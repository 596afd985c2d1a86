//! The decoders, and what they hold in memory.

use std::io::{self, Read};

use liblzma::stream::Stream as XzStream;

use super::compression::Compression;
use crate::scanner::Scanner;

impl Compression {
    /// The bytes that [`Compression::window`] looks at: xz's two headers at their longest.
    pub(super) const HEADER_LEN: usize = 12 + 1024;

    /// Whether a member may start with these bytes, which may be all that is left of one.
    pub(super) fn may_start(self, start: &[u8]) -> bool {
        let signature = [&b"\x1F\x8B"[..], b"BZh", b"\xFD7zXZ", b"\x28\xB5\x2F\xFD"][self as usize];
        Self::of(start) == Some(self) || start.iter().zip(signature).all(|(a, b)| a == b)
    }

    /// How much of its output the decoder of the member at `header` remembers.
    pub(super) fn window(self, header: &[u8]) -> usize {
        match (self, header) {
            (Self::Gzip, _) => 32 << 10,
            // A block has up to 900,000 bytes, and the decoder takes four for each.
            (Self::Bzip2, _) => 4 * 900_000,
            (Self::Xz, _) => xz_window(header).unwrap_or(0),
            // RFC 8878, 3.1.1.1: without the flag for a single segment, a byte gives the window.
            (Self::Zstd, &[0x28, _, _, _, flags, window, ..]) if flags & 0x20 == 0 => {
                (8 + usize::from(window & 7)) << (7 + (window >> 3))
            }
            (Self::Zstd, _) => {
                zstd::zstd_safe::get_frame_content_size(header).ok().flatten().unwrap_or(0) as usize
            }
        }
    }
}

/// The library does not tell what it needs, but refuses a limit below that.
fn xz_window(header: &[u8]) -> Option<usize> {
    let mut probe = XzStream::new_stream_decoder(1, 0).ok()?;
    probe.process(header, &mut [0], liblzma::stream::Action::Run).err()?;
    let mut limits = std::iter::successors(Some(1u64 << 16), |limit| limit.checked_add(limit / 32));
    limits.find(|&limit| probe.set_memlimit(limit).is_ok()).map(|limit| limit as usize)
}

/// Unpacks one gzip member, bzip2 or xz stream, or zstd frame, and consumes nothing after it.
pub(super) enum Member<'a> {
    Gzip(flate2::bufread::GzDecoder<Scanner<'a>>),
    Bzip2(bzip2::bufread::BzDecoder<Scanner<'a>>),
    Xz(liblzma::bufread::XzDecoder<Scanner<'a>>),
    Zstd(zstd::Decoder<'static, Scanner<'a>>),
}

impl<'a> Member<'a> {
    pub(super) fn new(format: Compression, packed: Scanner<'a>) -> io::Result<Self> {
        Ok(match format {
            Compression::Gzip => Self::Gzip(flate2::bufread::GzDecoder::new(packed)),
            Compression::Bzip2 => Self::Bzip2(bzip2::bufread::BzDecoder::new(packed)),
            Compression::Xz => Self::Xz(liblzma::bufread::XzDecoder::new(packed)),
            Compression::Zstd => {
                let mut decoder = zstd::Decoder::with_buffer(packed)?.single_frame();
                // Genomes are often packed with `--long=31`.
                decoder.window_log_max(31).map(|()| Self::Zstd(decoder))?
            }
        })
    }

    /// Whether it is a block of BGZF: a gzip member with the extra field `BC`.
    pub(super) fn is_bgzf(&self) -> bool {
        let Self::Gzip(decoder) = self else { return false };
        let extra = decoder.header().and_then(|header| header.extra()).unwrap_or_default();
        extra.windows(4).any(|field| field == b"BC\x02\0")
    }

    /// What follows the member, once that has been read.
    pub(super) fn into_rest(self) -> Scanner<'a> {
        match self {
            Self::Gzip(decoder) => decoder.into_inner(),
            Self::Bzip2(decoder) => decoder.into_inner(),
            Self::Xz(decoder) => decoder.into_inner(),
            Self::Zstd(decoder) => decoder.finish(),
        }
    }
}

impl Read for Member<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        match self {
            Self::Gzip(decoder) => decoder.read(out),
            Self::Bzip2(decoder) => decoder.read(out),
            Self::Xz(decoder) => decoder.read(out),
            Self::Zstd(decoder) => decoder.read(out),
        }
    }
}
