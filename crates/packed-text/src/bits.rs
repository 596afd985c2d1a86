//! Two operations on words.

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
