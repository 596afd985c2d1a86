//! Unpacking BGZF on all threads. Each of its blocks is a gzip member that states its size, both
//! packed and unpacked.

use std::io::BufRead;

use lcs_runtime::workers::Workers;

use crate::error::Error;
use crate::scanner::Scanner;

/// The saved bytes that a batch is taken from, and the most that it unpacks to.
const PACKED_LEN: usize = 512 << 10;
const UNPACKED_LEN: usize = 4 << 20;
const MAX_BLOCK_LEN: usize = 64 << 10;
const HEADER_LEN: usize = 18;

/// Replaces `out` by the content of the next sound blocks, and consumes those. It stops before anything
/// else, the empty last block included: the general decoder reads that, or says what is wrong with it.
pub(super) fn unpack_batch(
    packed: &mut Scanner<'_>,
    workers: Workers,
    out: &mut Vec<u8>,
) -> Result<(), Error> {
    let (mut rest, mut blocks, mut total) = (packed.peek(PACKED_LEN)?, Vec::new(), 0);
    while let Some((block, len)) = first_block(rest).filter(|(_, len)| total + len <= UNPACKED_LEN)
    {
        blocks.push((block, len));
        (rest, total) = (&rest[block.len()..], total + len);
    }
    out.resize(total, 0);
    let mut unfilled = &mut out[..];
    let place = |(block, len)| (block, unfilled.split_off_mut(..len).expect("the lengths add up"));
    let sizes = workers.map(blocks.into_iter().map(place).collect(), |(block, content)| {
        unpack_block(block, content).then_some([block.len(), content.len()])
    });
    let sound = sizes.into_iter().map_while(|sizes| sizes);
    let [read, written] =
        sound.fold([0, 0], |sums, sizes| [sums[0] + sizes[0], sums[1] + sizes[1]]);
    packed.consume(read);
    out.truncate(written);
    Ok(())
}

/// Whether `block` is one sound member, which fills `content`. With both sizes known, a decoder that does not
/// stream can take it, and that is far faster.
fn unpack_block(block: &[u8], content: &mut [u8]) -> bool {
    let outcome = libdeflater::Decompressor::new().gzip_decompress(block, content);
    // A block whose stated size takes in the next one would hide that, since the decoder ignores what
    // follows a member. But a member ends with the length of its content. So if those four bytes first
    // occur at the end of the block, nothing follows. If they occur earlier by chance, the general
    // decoder takes the block.
    let stated_len = (content.len() as u32).to_le_bytes();
    outcome == Ok(content.len())
        && memchr::memmem::find(&block[HEADER_LEN..], &stated_len)
            == Some(block.len() - HEADER_LEN - 4)
}

/// The size of the block that `header` starts, if it has the one form that all writers give it.
fn block_size(header: &[u8]) -> Option<usize> {
    let &[0x1F, 0x8B, 8, 4, _, _, _, _, _, _, 6, 0, b'B', b'C', 2, 0, low, high, ..] = header
    else {
        return None;
    };
    Some(usize::from(u16::from_le_bytes([low, high])) + 1)
}

/// A whole block, and the length that it claims for its content.
fn first_block(bytes: &[u8]) -> Option<(&[u8], usize)> {
    let block = bytes.get(..block_size(bytes)?)?;
    let len = u32::from_le_bytes(*block.last_chunk()?) as usize;
    (1..=MAX_BLOCK_LEN).contains(&len).then_some((block, len))
}

#[cfg(test)]
mod tests {
    use std::io::Read;

    use super::*;

    fn block(content: &[u8]) -> Vec<u8> {
        let (header, mut block) = (flate2::GzBuilder::new().extra(*b"BC\x02\0\0\0"), Vec::new());
        header.read(content, flate2::Compression::fast()).read_to_end(&mut block).unwrap();
        let size = block.len();
        state_size(&mut block, size);
        block
    }

    fn state_size(block: &mut [u8], size: usize) {
        block[16..HEADER_LEN].copy_from_slice(&u16::try_from(size - 1).unwrap().to_le_bytes());
    }

    /// The content of the first batch, and the bytes that are left to the general decoder.
    fn first_batch(blocks: &[Vec<u8>]) -> (Vec<u8>, Vec<u8>) {
        let (file, mut content, mut left) = (blocks.concat(), Vec::new(), Vec::new());
        let mut packed = Scanner::new("", Box::new(&file[..]), None);
        unpack_batch(&mut packed, Workers::Inline, &mut content).unwrap();
        packed.read_to_end(&mut left).unwrap();
        (content, left)
    }

    #[test]
    fn a_batch_ends_before_a_block_that_takes_in_the_next() {
        // With contents of one length, two blocks together end as the first does alone.
        let mut blocks = [&b"one"[..], b"two", b"six", b""].map(block);
        assert_eq!(first_batch(&blocks), (b"onetwosix".to_vec(), blocks[3].clone()));
        let both = blocks[1].len() + blocks[2].len();
        state_size(&mut blocks[1], both);
        assert_eq!(first_batch(&blocks), (b"one".to_vec(), blocks[1..].concat()));
    }
}
