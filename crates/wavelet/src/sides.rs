//! Which symbols go which way, prepared for moving their bits together.
//!
//! Processors have an instruction for that, but on many it is slower than these six steps, which
//! also handle several words at once.

use lcs_runtime::Isa;

/// A bit for each symbol of a sequence, for [`Planes::split_off`](crate::Planes::split_off).
#[derive(Clone, Debug)]
pub struct Sides {
    isa: Isa,
    /// For each 64 symbols: those with a zero, and those with a one.
    pub(crate) blocks: Vec<[Choice; 2]>,
    pub(crate) counts: [usize; 2],
}

/// Some bits of a word.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Choice {
    pub(crate) chosen: u64,
    /// Those that move down by 1, then by 2, 4 and so on.
    moves: [u64; 6],
}

impl Sides {
    /// No bits yet. The kernels use `isa`.
    pub fn new(isa: Isa) -> Self {
        Self { isa, blocks: Vec::new(), counts: [0; 2] }
    }

    /// Replaces the bits by the first `len` of `words`, lowest first.
    ///
    /// # Panics
    /// If there are fewer.
    pub fn refill(&mut self, words: &[u64], len: usize) {
        self.blocks.clear();
        self.isa.vectorize(
            #[inline(always)]
            || {
                let mut ones = 0;
                for (block, &word) in words[..len.div_ceil(64)].iter().enumerate() {
                    let chosen = [!word & valid_bits(len, block), word & valid_bits(len, block)];
                    ones += chosen[1].count_ones() as usize;
                    self.blocks.push(Choice::both(chosen));
                }
                self.counts = [len - ones, ones];
            },
        );
    }
}

impl Choice {
    #[inline(always)]
    fn both(chosen: [u64; 2]) -> [Self; 2] {
        let mut both = chosen.map(|chosen| Self { chosen, moves: [0; 6] });
        // A bit moves by the number of gaps below it. The parity of that number is its lowest binary
        // digit, and dropping every other gap brings up the next.
        let (mut places, mut gaps) = (chosen, [!chosen[0], !chosen[1]]);
        for digit in 0..6 {
            for side in 0..2 {
                let is_odd = (0..6).fold(gaps[side], |parity, step| parity ^ parity << (1 << step));
                let moving = places[side] & is_odd;
                both[side].moves[digit] = moving;
                places[side] = places[side] ^ moving | moving >> (1 << digit);
                gaps[side] &= !is_odd;
            }
        }
        both
    }

    /// The chosen bits of `word`, together at its low end.
    #[inline(always)]
    pub(crate) fn of(&self, word: u64) -> u64 {
        let step = |bits: u64, (digit, moving): (usize, &u64)| {
            bits & !moving | (bits & moving) >> (1 << digit)
        };
        self.moves.iter().enumerate().fold(word & self.chosen, step)
    }
}

/// The bits of a block that stand for one of `len` symbols.
#[inline(always)]
pub(crate) fn valid_bits(len: usize, block: usize) -> u64 {
    !u64::MAX.unbounded_shl((len - 64 * block).min(64) as u32)
}
