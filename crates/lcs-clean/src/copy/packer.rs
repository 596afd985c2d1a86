//! Compressing one file on all threads, while its writer goes on.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, Read, Write};
use std::sync::mpsc::{self, Receiver};

use flate2::{Compress, Crc, FlushCompress};
use lcs_io::Packing;
use lcs_runtime::workers;

/// A thread packs this much at a time.
pub(super) const CHUNK_LEN: usize = 1 << 20;
/// The levels are quick ones, since packing takes longer than the search.
const GZIP_LEVEL: u32 = 2;
const ZSTD_LEVEL: i32 = 3;
const XZ_LEVEL: u32 = 1;
const BGZF_BLOCK_LEN: usize = 0xFF00;
const GZIP_HEADER: &[u8] = b"\x1F\x8B\x08\0\0\0\0\0\0\xFF";
const BGZF_HEADER: &[u8] = b"\x1F\x8B\x08\x04\0\0\0\0\0\xFF\x06\0BC\x02\0";

/// With the checksum of what it was.
type PackedChunk = (Vec<u8>, Crc);

/// Some programs read only the first member of gzip or frame of zstd, so those files have one.
pub(super) enum Packer {
    Plain(File),
    Zstd(zstd::Encoder<'static, File>),
    Chunks {
        file: File,
        packing: Packing,
        helpers: usize,
        pending: VecDeque<Receiver<io::Result<PackedChunk>>>,
        sum: Crc,
    },
}

impl Packer {
    /// So many chunks may be with other threads.
    pub(super) fn new(
        mut file: File,
        packing: Option<Packing>,
        helpers: usize,
    ) -> io::Result<Self> {
        let Some(packing) = packing else { return Ok(Self::Plain(file)) };
        if packing == Packing::Zstd {
            let mut encoder = zstd::Encoder::new(file, ZSTD_LEVEL)?;
            encoder.include_checksum(true)?;
            // With one worker or with many, the bytes are the same.
            encoder.multithread(helpers.max(1) as u32)?;
            encoder.set_parameter(zstd::zstd_safe::CParameter::JobSize(2 * CHUNK_LEN as u32))?;
            return Ok(Self::Zstd(encoder));
        }
        file.write_all(if packing == Packing::Gzip { GZIP_HEADER } else { b"" })?;
        Ok(Self::Chunks { file, packing, helpers, pending: VecDeque::new(), sum: Crc::new() })
    }

    pub(super) fn write(&mut self, chunk: Vec<u8>) -> io::Result<()> {
        match self {
            Self::Plain(file) => file.write_all(&chunk),
            Self::Zstd(encoder) => encoder.write_all(&chunk),
            &mut Self::Chunks { packing, helpers, ref mut pending, .. } => {
                let (sender, receiver) = mpsc::channel();
                pending.push_back(receiver);
                let task = move || _ = sender.send(pack(packing, &chunk));
                if helpers > 0 {
                    rayon::spawn(task)
                } else {
                    task()
                }
                self.catch_up(helpers)
            }
        }
    }

    pub(super) fn finish(mut self) -> io::Result<File> {
        self.catch_up(0)?;
        match self {
            Self::Plain(file) => Ok(file),
            Self::Zstd(encoder) => encoder.finish(),
            Self::Chunks { mut file, packing, sum, .. } => {
                let end = match packing {
                    Packing::Gzip => [&[3, 0][..], &trailer(&sum)].concat(),
                    Packing::Bgzf => bgzf_block(&[3, 0], &[]),
                    _ => Vec::new(),
                };
                file.write_all(&end).map(|()| file)
            }
        }
    }

    /// Writes packed chunks until only so many are `left`.
    fn catch_up(&mut self, left: usize) -> io::Result<()> {
        let Self::Chunks { file, pending, sum, .. } = self else { return Ok(()) };
        pending.drain(..pending.len().saturating_sub(left)).try_for_each(|next| {
            let (packed, own) = workers::help_until(&next).ok_or(io::ErrorKind::Interrupted)??;
            sum.combine(&own);
            file.write_all(&packed)
        })
    }
}

/// A stream of its own, or for gzip, blocks that end at a byte and their checksum.
fn pack(packing: Packing, chunk: &[u8]) -> io::Result<(Vec<u8>, Crc)> {
    let (mut packed, mut sum) = (Vec::new(), Crc::new());
    match packing {
        Packing::Gzip => {
            sum.update(chunk);
            packed = deflate(chunk, FlushCompress::Sync)?;
        }
        Packing::Bgzf => {
            for block in chunk.chunks(BGZF_BLOCK_LEN) {
                packed.extend(bgzf_block(&deflate(block, FlushCompress::Finish)?, block));
            }
        }
        Packing::Bzip2 => {
            _ = bzip2::read::BzEncoder::new(chunk, bzip2::Compression::best())
                .read_to_end(&mut packed)?
        }
        Packing::Xz | Packing::Zstd => {
            _ = liblzma::read::XzEncoder::new(chunk, XZ_LEVEL).read_to_end(&mut packed)?
        }
    }
    Ok((packed, sum))
}

fn deflate(content: &[u8], flush: FlushCompress) -> io::Result<Vec<u8>> {
    // What does not shrink is stored, with five bytes for each block.
    let mut packed = Vec::with_capacity(content.len() + content.len() / 8 + 64);
    Compress::new(flate2::Compression::new(GZIP_LEVEL), false).compress_vec(
        content,
        &mut packed,
        flush,
    )?;
    Ok(packed)
}

fn bgzf_block(packed: &[u8], content: &[u8]) -> Vec<u8> {
    let (mut sum, last) = (Crc::new(), (BGZF_HEADER.len() + 2 + packed.len() + 8 - 1) as u16);
    sum.update(content);
    [BGZF_HEADER, &last.to_le_bytes(), packed, &trailer(&sum)].concat()
}

fn trailer(sum: &Crc) -> Vec<u8> {
    [sum.sum(), sum.amount()].map(u32::to_le_bytes).concat()
}
