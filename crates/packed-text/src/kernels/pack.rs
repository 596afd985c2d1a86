//! From one code per byte to `width` bits per code.

use crate::Isa;
use crate::bits::low_bits;

/// Packs each group of eight codes into `width` bytes of `out`, which has eight bytes to spare.
/// Those may be overwritten with zeros.
pub(crate) fn pack(isa: Isa, width: u32, groups: &[[u8; 8]], out: &mut [u8]) {
    let codes = groups.as_flattened();
    isa.vectorize(
        #[inline(always)]
        || match width {
            8 => out[..codes.len()].copy_from_slice(codes),
            // The multiplier moves the four codes next to each other in the top byte.
            2 => {
                for (byte, &four) in out.iter_mut().zip(codes.as_chunks::<4>().0) {
                    let four = u32::from_le_bytes(four) & 0x0303_0303;
                    *byte = (four.wrapping_mul(0x0104_1040) >> 24) as u8;
                }
            }
            1 => {
                for (byte, &group) in out.iter_mut().zip(groups) {
                    *byte = squeeze(u64::from_le_bytes(group), 1) as u8;
                }
            }
            4 => {
                for (byte, &two) in out.iter_mut().zip(codes.as_chunks::<2>().0) {
                    let two = u16::from_le_bytes(two) & 0x0F0F;
                    *byte = (two | two >> 4) as u8;
                }
            }
            // With a constant width, the stores of proteins need no check each.
            5 => pack_odd_width(5, groups, out),
            _ => pack_odd_width(width, groups, out),
        },
    );
}

/// The bits of up to eight codes.
#[inline]
pub(crate) fn pack_few(width: u32, codes: &[u8]) -> u64 {
    squeeze(codes.iter().rfold(0, |group, &code| group << 8 | u64::from(code)), width)
}

#[inline(always)]
fn pack_odd_width(width: u32, groups: &[[u8; 8]], out: &mut [u8]) {
    const BATCH: usize = 32;
    let ((batches, rest), bytes) = (groups.as_chunks::<BATCH>(), width as usize);
    for (index, batch) in batches.iter().enumerate() {
        // Squeezing vectorises; the overlapping stores cannot.
        let mut squeezed = [0; BATCH];
        for (word, &group) in squeezed.iter_mut().zip(batch) {
            *word = squeeze(u64::from_le_bytes(group), width);
        }
        let out = &mut out[index * BATCH * bytes..][..BATCH * bytes + 8];
        for (at, word) in squeezed.iter().enumerate() {
            out[at * bytes..][..8].copy_from_slice(&word.to_le_bytes());
        }
    }
    for (&group, at) in rest.iter().zip(batches.len() * BATCH..) {
        out[at * bytes..][..8]
            .copy_from_slice(&squeeze(u64::from_le_bytes(group), width).to_le_bytes());
    }
}

/// Closes the gaps between the eight codes of `group`: in pairs, in fours, then all.
#[inline(always)]
fn squeeze(group: u64, width: u32) -> u64 {
    let close = |word: u64, lane: u32, lanes: u64, bits: u32| {
        let mask = lanes * low_bits(bits as usize);
        (word & mask) | (word >> lane & mask) << bits
    };
    let pairs = close(group, 8, 0x0001_0001_0001_0001, width);
    let fours = close(pairs, 16, 0x0000_0001_0000_0001, 2 * width);
    close(fours, 32, 1, 4 * width)
}
