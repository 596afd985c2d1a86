//! A copy of the text with each letter cut down to two bits, kept in two planes.
//!
//! Three operations then compare 64 letters of any alphabet. Letters whose bits differ are a
//! mismatch; one in four of the others is too, so counts can only be too low.

use lcs_runtime::memory;
use lcs_runtime::workers::Workers;
use packed_text::{Letters, hash};

/// Bit `i` of each plane belongs to letter `i`.
pub(super) type Word = [u64; 2];

pub(super) struct Planes {
    /// With a blank word at the front and two at the back, so that reads need no test.
    words: Vec<Word>,
}

impl Planes {
    pub(super) fn of(letters: &Letters, workers: Workers) -> Self {
        const WORDS_PER_TASK: usize = 1 << 14;
        let count = letters.len().div_ceil(64);
        let mut words = memory::large_zeroed(count + 3);
        workers.map(
            words[1..=count].chunks_mut(WORDS_PER_TASK).enumerate().collect(),
            |(task, words)| {
                for (word, start) in
                    words.iter_mut().zip((64 * WORDS_PER_TASK * task..).step_by(64))
                {
                    *word = project(letters, start);
                }
            },
        );
        Self { words }
    }

    /// The 64 letters from `position` on.
    #[inline(always)]
    pub(super) fn from(&self, position: usize) -> Word {
        self.before(position + 64)
    }

    /// The 64 letters before `position`, the nearest on top.
    #[inline(always)]
    pub(super) fn before(&self, position: usize) -> Word {
        let pair = &self.words[position / 64..][..2];
        [0, 1].map(|plane| {
            ((u128::from(pair[1][plane]) << 64 | u128::from(pair[0][plane])) >> (position % 64))
                as u64
        })
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, position: usize) {
        memory::prefetch(&self.words, position / 64);
        memory::prefetch(&self.words, position / 64 + 3);
    }
}

/// A bit for each letter in which two words differ.
#[inline(always)]
pub(super) fn differences(a: Word, b: Word) -> u64 {
    (a[0] ^ b[0]) | (a[1] ^ b[1])
}

/// The letters from `start` on. Bases and bytes are taken a word at a time.
fn project(letters: &Letters, start: usize) -> Word {
    let in_steps = |step: usize, bits: &dyn Fn(usize) -> Word| {
        let steps = (0..64.min(letters.len() - start)).step_by(step);
        steps.fold([0; 2], |[low, high], offset| {
            let bits = bits(start + offset);
            [low | bits[0] << offset, high | bits[1] << offset]
        })
    };
    match letters.width() {
        2 => in_steps(32, &|at| [0, 1].map(|plane| even_bits(letters.word_at(at) >> plane))),
        8 => in_steps(8, &|at| {
            // The multiplier gathers the low bit of each byte in the top one.
            let word = letters.word_at(at);
            let mixed = word ^ word >> 2 ^ word >> 4 ^ word >> 6;
            [0, 1].map(|plane| {
                (mixed >> plane & 0x0101_0101_0101_0101).wrapping_mul(0x0102_0408_1020_4080) >> 56
            })
        }),
        _ => {
            in_steps(1, &|at| [62, 63].map(|bit| hash::scramble(letters.get(at).into()) >> bit & 1))
        }
    }
}

fn even_bits(word: u64) -> u64 {
    let steps = [
        (1, 0x3333_3333_3333_3333),
        (2, 0x0F0F_0F0F_0F0F_0F0F),
        (4, 0x00FF_00FF_00FF_00FF),
        (8, 0x0000_FFFF_0000_FFFF),
        (16, 0xFFFF_FFFF),
    ];
    steps
        .into_iter()
        .fold(word & 0x5555_5555_5555_5555, |bits, (by, mask)| (bits | bits >> by) & mask)
}
