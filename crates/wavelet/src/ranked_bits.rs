//! A bit vector with rank and select.

use bitvec::prelude::*;

/// One count for each cache line adds an eighth to the bits.
const BLOCK_WORDS: usize = 8;
const BLOCK_BITS: usize = 64 * BLOCK_WORDS;

#[derive(Clone, Debug)]
pub(crate) struct RankedBits {
    bits: BitVec<u64, Lsb0>,
    /// The ones before each block, and after the last.
    ones_before: Vec<usize>,
}

impl RankedBits {
    pub(crate) fn new(words: Vec<u64>) -> Self {
        let mut ones_before = vec![0];
        for (block, words) in words.chunks(BLOCK_WORDS).enumerate() {
            ones_before.push(ones_before[block] + count_ones(words));
        }
        Self { bits: BitVec::from_vec(words), ones_before }
    }

    pub(crate) fn bits(&self) -> &BitSlice<u64, Lsb0> {
        &self.bits
    }

    pub(crate) fn words(&self) -> &[u64] {
        self.bits.as_raw_slice()
    }

    /// How many bits before `end` equal `bit`.
    pub(crate) fn rank(&self, bit: bool, end: usize) -> usize {
        let (block, words) = (end / BLOCK_BITS, self.words());
        let partial = words.get(end / 64).map_or(0, |word| word & !(u64::MAX << (end % 64)));
        let whole = count_ones(&words[block * BLOCK_WORDS..end / 64]);
        let ones = self.ones_before[block] + whole + partial.count_ones() as usize;
        if bit { ones } else { end - ones }
    }

    /// Where the bit equal to `bit` lies that has `rank` such bits before it. It must exist.
    pub(crate) fn select(&self, bit: bool, rank: usize) -> usize {
        let (mut block, mut end) = (0, self.ones_before.len() - 1);
        while end - block > 1 {
            let middle = block.midpoint(end);
            if self.rank(bit, middle * BLOCK_BITS) <= rank { block = middle } else { end = middle }
        }
        let mut skip = rank - self.rank(bit, block * BLOCK_BITS);
        for (index, &word) in self.words().iter().enumerate().skip(block * BLOCK_WORDS) {
            let word = if bit { word } else { !word };
            match skip.checked_sub(word.count_ones() as usize) {
                Some(rest) => skip = rest,
                None => {
                    return 64 * index
                        + (0..skip).fold(word, |w, _| w & (w - 1)).trailing_zeros() as usize;
                }
            }
        }
        unreachable!("the caller knows that the bit exists")
    }
}

fn count_ones(words: &[u64]) -> usize {
    words.iter().map(|word| word.count_ones() as usize).sum()
}
