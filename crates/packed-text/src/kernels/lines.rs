//! Passing over the line ends of a sequence, whose lines nearly always have one length.
//!
//! That length says where each line ends, so no byte has to be searched for. A vector of letters is a
//! blend of two loads, and goes straight on to be checked and packed. That check also notices a line that
//! has ended early. It gains a fifth where reading a genome is most of a run.
//!
//! ```text
//!   first load    A C G $ T T A C        $ is a line end
//!   second load   C G $ T T A C A
//!   blend         A C G T T A C A
//! ```

use std::array::from_fn;
use std::hint::select_unpredictable;

use super::{STEP, Steps};

/// Longer lines are taken as they lie.
const MAX_LINE: usize = 256;
/// The letters of a vector. Shorter lines would end twice within one.
const VECTOR: usize = 32;
/// The bytes that a step may look at.
pub(crate) const STEP_REACH: usize = STEP + MAX_LINE;

/// From [`MAX_LINE`] on, the bytes of the second load are taken.
static BLEND: [u8; MAX_LINE + VECTOR] = {
    let mut blend = [0; _];
    blend.split_at_mut(MAX_LINE).1.copy_from_slice(&[u8::MAX; VECTOR]);
    blend
};

/// The lines that some input starts with.
#[derive(Clone, Copy)]
pub(crate) struct Lines {
    /// The letters before the first line end, and those of each line after it.
    head: u8,
    len: u8,
    has_returns: bool,
}

impl Lines {
    /// `None` unless `input` has two line ends near its start, a vector or more apart.
    pub(crate) fn of(input: &[u8]) -> Option<Self> {
        let line_end = |bytes: &[u8]| memchr::memchr(b'\n', &bytes[..bytes.len().min(MAX_LINE)]);
        let first = line_end(input)?;
        let second = line_end(&input[first + 1..])?;
        let has_returns = input[first + second] == b'\r';
        let [head, len] = [first, second].map(|end| (end as u8).checked_sub(has_returns.into()));
        Some(Self { head: head?, len: len.filter(|&len| usize::from(len) >= VECTOR)?, has_returns })
    }

    /// The letters of `input` step by step, while its lines end where they should. `GAP` must be its own.
    #[inline(always)]
    pub(crate) fn steps<const GAP: usize>(self, input: &[u8]) -> impl Steps {
        debug_assert!(GAP == self.gap());
        Joined::<GAP> { input, len: self.len, left: self.head }
    }

    /// The bytes of the input up to the end of its first `letters`.
    pub(crate) fn bytes_of(self, letters: usize) -> usize {
        letters + self.gap() * letters.saturating_sub(self.head.into()).div_ceil(self.len.into())
    }

    /// The bytes of a line end.
    pub(crate) fn gap(self) -> usize {
        1 + usize::from(self.has_returns)
    }
}

struct Joined<'a, const GAP: usize> {
    input: &'a [u8],
    len: u8,
    /// The letters before the next line end.
    left: u8,
}

impl<const GAP: usize> Iterator for Joined<'_, GAP> {
    type Item = [u8; STEP];

    #[inline(always)]
    fn next(&mut self) -> Option<[u8; STEP]> {
        let bytes = self.input.first_chunk::<STEP_REACH>()?;
        let (mut step, mut at) = ([0; STEP], 0);
        for vector in step.as_chunks_mut::<VECTOR>().0 {
            let left = usize::from(self.left);
            if bytes[at + left..][..GAP] != b"\r\n"[2 - GAP..] {
                return None;
            }
            let [before, after] = [at, at + GAP].map(|at| &bytes[at..][..VECTOR]);
            let blend = &BLEND[MAX_LINE - left..][..VECTOR];
            *vector = from_fn(|at| before[at] & !blend[at] | after[at] & blend[at]);
            let has_ended = left < VECTOR;
            let left = self.left.wrapping_sub(VECTOR as u8);
            self.left = select_unpredictable(has_ended, left.wrapping_add(self.len), left);
            at += VECTOR + GAP * usize::from(has_ended);
        }
        self.input = &self.input[at..];
        Some(step)
    }
}
