//! Testing a block of bytes at once, where a branch for each would often be mispredicted.

/// A bit for each byte that passes `test`, which should have no branch.
#[inline(always)]
pub(crate) fn mask_of(block: &[u8; 64], test: impl Fn(u8) -> bool) -> u64 {
    // The product gathers the lowest bits of eight bytes in its top byte.
    let gather =
        |eight: [u8; 8]| u64::from_le_bytes(eight).wrapping_mul(0x0102_0408_1020_4080) >> 56;
    block
        .map(|byte| u8::from(test(byte)))
        .as_chunks()
        .0
        .iter()
        .rfold(0, |mask, &eight| mask << 8 | gather(eight))
}
