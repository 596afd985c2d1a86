//! A sequence as bit planes, and the step of a wavelet tree that splits it in two.

use lcs_runtime::Isa;

use crate::sides::{Choice, Sides, valid_bits};

/// This many planes are handled at once.
const GROUP: usize = 4;

/// A sequence of symbols in which word `k` of each block holds bit `k` of 64 symbols.
///
/// One word operation then compares 64 symbols with a constant, and a few more hand a bit
/// of each of them to a child. It is the node of a wavelet tree that is walked but never stored.
///
/// ```
/// use wavelet::{Planes, Sides};
///
/// let isa = lcs_runtime::Isa::best();
/// let (mut small, mut large, mut sides) = (Planes::new(isa), Planes::new(isa), Sides::new(isa));
/// small.refill(&[3, 0, 2, 1], 2);
/// let mut is_large = Vec::new();
/// small.at_least(2, &mut is_large);
/// sides.refill(&is_large, small.len());
/// small.split_off(&sides, &mut large);
/// assert_eq!([small.get(0), small.get(1), large.get(0), large.get(1)], [0, 1, 3, 2]);
/// ```
#[derive(Clone, Debug)]
pub struct Planes {
    isa: Isa,
    /// Blocks of `stride` groups, whose first `count` planes are in use.
    words: Vec<[u64; GROUP]>,
    stride: usize,
    count: usize,
    len: usize,
}

impl Planes {
    /// An empty sequence, whose kernels use `isa`.
    pub fn new(isa: Isa) -> Self {
        Self { isa, words: Vec::new(), stride: 1, count: 0, len: 0 }
    }

    /// Replaces the sequence by the lowest `bits` bits of `symbols`.
    pub fn refill(&mut self, symbols: &[u32], bits: u32) {
        self.make_room(symbols.len(), bits.min(u32::BITS) as usize);
        let blocks = self.words.chunks_exact_mut(self.stride).zip(symbols.chunks(64));
        self.isa.vectorize(
            #[inline(always)]
            || {
                for (block, symbols) in blocks {
                    let block = block.as_flattened_mut();
                    block.copy_from_slice(&transposed(symbols)[..block.len()]);
                }
            },
        );
    }

    /// The number of symbols.
    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The symbol at `position`.
    ///
    /// # Panics
    /// If the sequence is shorter.
    #[inline]
    pub fn get(&self, position: usize) -> u32 {
        assert!(position < self.len);
        let planes = self.planes(position / 64).iter().rev();
        planes.fold(0, |symbol, plane| symbol << 1 | (plane >> (position % 64) & 1) as u32)
    }

    /// Drops all but the lowest `bits` bits of each symbol, which makes every later step cheaper.
    pub fn keep_lowest(&mut self, bits: u32) {
        self.count = self.count.min(bits as usize);
    }

    /// Appends a bit for each symbol: whether it is at least `threshold`, in the bits that are kept.
    pub fn at_least(&self, threshold: u32, out: &mut Vec<u64>) {
        // From the lowest plane up, each one overrules those before it where it differs.
        let overrule = |verdict: u64, (bit, &plane): (usize, &u64)| {
            let is_set = 0u64.wrapping_sub(u64::from(threshold >> bit & 1));
            verdict & plane | (verdict | plane) & !is_set
        };
        out.extend(
            self.blocks().map(|(block, valid)| block.iter().enumerate().fold(valid, overrule)),
        );
    }

    /// Appends a bit for each symbol: whether it differs from the one before. The first does not.
    pub fn changes(&self, out: &mut Vec<u64>) {
        let mut before = None;
        out.extend(self.blocks().map(|(block, valid)| {
            let (last, valid) =
                before.replace(block).map_or((block, valid & !1), |last| (last, valid));
            let planes = block.iter().zip(last);
            planes.fold(0, |any, (plane, last)| any | plane ^ (plane << 1 | last >> 63)) & valid
        }));
    }

    /// Replaces `into` by the symbols whose bit in `sides` is set, and keeps the others.
    ///
    /// # Panics
    /// If there are not as many bits as symbols.
    pub fn split_off(&mut self, sides: &Sides, into: &mut Self) {
        assert_eq!(sides.counts[0] + sides.counts[1], self.len);
        into.make_room(sides.counts[1], self.count);
        (self.len, into.len) = (0, 0);
        self.isa.vectorize(
            #[inline(always)]
            || {
                for (block, [kept, moved]) in sides.blocks.iter().enumerate() {
                    // What stays is written over words that have been read.
                    for group in 0..self.count.div_ceil(GROUP) {
                        let planes = self.words[block * self.stride + group];
                        self.append(group, planes, kept);
                        into.append(group, planes, moved);
                    }
                    self.len += kept.chosen.count_ones() as usize;
                    into.len += moved.chosen.count_ones() as usize;
                }
            },
        );
    }

    /// Writes the chosen bits of one group of planes after the last symbol.
    #[inline(always)]
    fn append(&mut self, group: usize, mut planes: [u64; GROUP], choice: &Choice) {
        let (open, filled) = (self.len / 64 * self.stride + group, self.len % 64);
        for (plane, word) in planes.iter_mut().zip(&mut self.words[open]) {
            let bits = choice.of(*plane);
            *word = *word & !(u64::MAX << filled) | bits << filled;
            *plane = bits >> 1 >> (63 - filled);
        }
        if filled + choice.chosen.count_ones() as usize > 64 {
            self.words[open + self.stride] = planes;
        }
    }

    /// Leaves the words arbitrary.
    #[inline(always)]
    fn make_room(&mut self, len: usize, count: usize) {
        (self.len, self.count, self.stride) = (len, count, count.div_ceil(GROUP).max(1));
        let words = (len / 64 + 1) * self.stride;
        if self.words.len() < words {
            self.words.resize(words, [0; GROUP]);
        }
    }

    #[inline(always)]
    fn planes(&self, block: usize) -> &[u64] {
        &self.words[block * self.stride..].as_flattened()[..self.count]
    }

    /// The planes of each block, and which of their bits stand for symbols.
    #[inline(always)]
    fn blocks(&self) -> impl Iterator<Item = (&[u64], u64)> {
        (0..self.len.div_ceil(64)).map(|block| (self.planes(block), valid_bits(self.len, block)))
    }
}

/// The planes of up to 64 symbols. Each half of a word is a row of a square of 32 by 32 bits, which
/// is mirrored by swapping its two off-diagonal quarters, then those within each quarter, and so on.
#[inline(always)]
fn transposed(symbols: &[u32]) -> [u64; 32] {
    let mut padded = [0; 64];
    padded[..symbols.len()].copy_from_slice(symbols);
    let mut rows: [u64; 32] =
        std::array::from_fn(|row| u64::from(padded[row]) | u64::from(padded[row + 32]) << 32);
    for side in [16, 8, 4, 2, 1] {
        let low_columns = u64::MAX / ((1 << side) + 1);
        for square in rows.chunks_exact_mut(2 * side) {
            let (upper, lower) = square.split_at_mut(side);
            for (upper, lower) in upper.iter_mut().zip(lower) {
                let swapped = (*upper >> side ^ *lower) & low_columns;
                (*upper, *lower) = (*upper ^ swapped << side, *lower ^ swapped);
            }
        }
    }
    rows
}
