//! The hashes of a table's keys.
//!
//! A hash is a sum of products, one for each word of the key. Its high bits are the best mixed.

use packed_text::Letters;

/// The letters must go on for this many bits after the last key.
pub(in crate::queries) const SLACK_BITS: usize = 8 * 8 * (MAX_WORDS + 1);
const MAX_WORDS: usize = 4;
/// Odd constants with no pattern: the fractional bits of the square roots of 2, 3, 5 and 7.
const MULTIPLIERS: [u64; MAX_WORDS] =
    [0x6A09_E667_F3BC_C909, 0xBB67_AE85_84CA_A73B, 0x3C6E_F372_FE94_F82B, 0xA54F_F53A_5F1D_36F1];

/// The keys of one length in some letters.
#[derive(Clone, Copy)]
pub(super) struct Keys<'a> {
    letters: &'a Letters,
    bits: usize,
}

/// Work that is compiled for each shape of keys.
pub(super) trait Kernel {
    fn run(self, hash: impl Fn(usize) -> u64);
}

impl<'a> Keys<'a> {
    /// The most letters of a key.
    pub(super) fn max_len(letters: &Letters) -> usize {
        MAX_WORDS * word_bits(letters.width() == 8) / letters.width() as usize
    }

    pub(super) fn new(letters: &'a Letters, len: usize) -> Self {
        Self { letters, bits: len * letters.width() as usize }
    }

    /// Appends the hash at each of `positions`.
    pub(super) fn hash_each(self, positions: &[usize], hashes: &mut Vec<u64>) {
        struct HashEach<'a>(&'a [usize], &'a mut Vec<u64>);
        impl Kernel for HashEach<'_> {
            #[inline(always)]
            fn run(self, hash: impl Fn(usize) -> u64) {
                self.1.extend(self.0.iter().map(|&position| hash(position)));
            }
        }
        self.run(HashEach(positions, hashes));
    }

    pub(super) fn run(self, kernel: impl Kernel) {
        let are_bytes = self.letters.width() == 8;
        match (self.bits.div_ceil(word_bits(are_bytes)), are_bytes) {
            (..=1, true) => self.run_with::<1, true>(kernel),
            (2, true) => self.run_with::<2, true>(kernel),
            (_, true) => self.run_with::<MAX_WORDS, true>(kernel),
            (..=1, false) => self.run_with::<1, false>(kernel),
            (2, false) => self.run_with::<2, false>(kernel),
            (_, false) => self.run_with::<MAX_WORDS, false>(kernel),
        }
    }

    fn run_with<const WORDS: usize, const ARE_BYTES: bool>(self, kernel: impl Kernel) {
        let (bytes, width, step) =
            (self.letters.as_bytes(), self.letters.width() as usize, word_bits(ARE_BYTES));
        let mask = |word: usize| {
            !u64::MAX.unbounded_shl(self.bits.saturating_sub(word * step).min(step) as u32)
        };
        let masks: [u64; WORDS] = std::array::from_fn(mask);
        self.letters.isa().vectorize(
            #[inline(always)]
            move || {
                kernel.run(
                    #[inline(always)]
                    move |position| {
                        let (byte, shift) = if ARE_BYTES {
                            (position, 0)
                        } else {
                            (position * width / 8, position * width % 8)
                        };
                        let key = &bytes[byte..byte + 8 * WORDS];
                        (0..WORDS).fold(0, |sum: u64, word| {
                            let loaded = u64::from_le_bytes(
                                *key[word * step / 8..]
                                    .first_chunk()
                                    .expect("it is within the key"),
                            );
                            sum.wrapping_add(
                                (loaded >> shift & masks[word]).wrapping_mul(MULTIPLIERS[word]),
                            )
                        })
                    },
                );
            },
        );
    }
}

/// Unless letters are bytes, they may start anywhere in a load's first byte.
const fn word_bits(are_bytes: bool) -> usize {
    if are_bytes { 64 } else { 56 }
}
