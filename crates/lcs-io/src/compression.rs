//! Recognising and unpacking compressed streams.

use std::io::{self, BufRead, Read};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Compression {
    Gzip,
    Bzip2,
    Xz,
    Zstd,
}

impl Compression {
    /// The bytes that [`Compression::of`] looks at.
    pub(crate) const MAGIC_LEN: usize = 10;

    pub(crate) fn of(start: &[u8]) -> Option<Self> {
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

    /// Unpacks every member, stream or frame of `packed`.
    pub(crate) fn unpack<'a>(
        self,
        packed: impl BufRead + Send + 'a,
    ) -> io::Result<impl Read + Send + 'a> {
        let (format, decoder): (_, Box<dyn Read + Send + 'a>) = match self {
            Self::Gzip => ("gzip", Box::new(flate2::bufread::MultiGzDecoder::new(packed))),
            Self::Bzip2 => ("bzip2", Box::new(bzip2::bufread::MultiBzDecoder::new(packed))),
            Self::Xz => ("xz", Box::new(liblzma::bufread::XzDecoder::new_multi_decoder(packed))),
            Self::Zstd => {
                let mut decoder = zstd::Decoder::with_buffer(packed)?;
                // Genomes are often packed with `--long=31`.
                decoder.window_log_max(31)?;
                ("zstd", Box::new(decoder))
            }
        };
        Ok(Explained { format, decoder })
    }
}

/// Words a decoder's errors for people.
struct Explained<R> {
    format: &'static str,
    decoder: R,
}

impl<R: Read> Read for Explained<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.decoder.read(buffer).map_err(|error| match error.kind() {
            _ if error.raw_os_error().is_some() => error,
            io::ErrorKind::UnexpectedEof => {
                io::Error::other(format!("the {} data is truncated", self.format))
            }
            _ => io::Error::other(format!("the {} data is corrupt ({error})", self.format)),
        })
    }
}
