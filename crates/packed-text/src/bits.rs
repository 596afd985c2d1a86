//! Operations on words.

/// A mask of the lowest `count` bits, for `count` up to 64.
#[inline]
pub(crate) fn low_bits(count: usize) -> u64 {
    !u64::MAX.unbounded_shl(count as u32)
}

/// The 64 bits of `high:low` from `shift` on, in a form that vectorises.
#[inline(always)]
pub(crate) fn funnel(low: u64, high: u64, shift: usize) -> u64 {
    (low >> shift) | ((high << 1) << (63 - shift))
}

/// The numbers of the bits that are set, in order.
#[inline(always)]
pub fn ones(mut mask: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (mask != 0).then_some(mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        lowest
    })
}

/// Moves the letters of `word` so that the lowest is on top, each keeping its own bit order.
#[inline]
pub(crate) fn reverse_letters(word: u64, width: u32) -> u64 {
    let swap = |word: u64, mask: u64, by: u32| (word & mask) << by | (word >> by) & mask;
    let nibbles = || swap(word.swap_bytes(), 0x0F0F_0F0F_0F0F_0F0F, 4);
    match width {
        1 => word.reverse_bits(),
        2 => swap(nibbles(), 0x3333_3333_3333_3333, 2),
        4 => nibbles(),
        8 => word.swap_bytes(),
        _ => (0..64 / width).fold(0, |reversed, index| {
            let letter = word >> (index * width) & low_bits(width as usize);
            reversed | letter << (64 - (index + 1) * width)
        }),
    }
}
