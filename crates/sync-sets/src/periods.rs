//! Finding the stretches of a block that have a short period.
//!
//! A stretch of `min_len` letters holds a piece of `2p` letters that starts at a multiple of
//! `min_len - 2p + 1`. If the stretch has a period of at most `p`, it is also the piece's smallest. So
//! only those pieces need a look, and a vector comparison of grams dismisses most of them.

use std::ops::Range;

use lcs_runtime::memory;
use packed_text::Letters;

use crate::lanes::{Gram, Lanes};

/// Starting to load grams takes as long as loading this many.
const LOAD_OVERHEAD: usize = 128;
/// Bytes are asked for this many pieces ahead, and come from memory meanwhile.
const PIECES_AHEAD: usize = 32;

/// A periodic stretch that cannot be extended within the block that was searched.
#[derive(Debug)]
pub(crate) struct Stretch {
    pub(crate) span: Range<usize>,
    pub(crate) period: usize,
}

/// The stretches that a search must find.
#[derive(Clone, Copy)]
pub(crate) struct Sought {
    pub(crate) max_period: usize,
    /// At least `3 * max_period - 1`.
    pub(crate) min_len: usize,
}

/// Reports, in order, the stretches of `block` that are sought.
#[inline(always)]
pub(crate) fn for_each_stretch(
    letters: &Letters,
    block: Range<usize>,
    Sought { max_period, min_len }: Sought,
    lanes: &mut Lanes<u16>,
    mut report: impl FnMut(Stretch),
) {
    let piece_len = 2 * max_period;
    if max_period == 0 || block.len() < piece_len {
        return;
    }
    let (gram, stride) = (Gram::of(letters, max_period), min_len - piece_len + 1);
    // Bytes are their own grams, so only the pieces that pass a look at them need loading.
    let bytes = (letters.width() == 8).then(|| letters.as_bytes());
    let loads_each_piece = bytes.is_some() || stride > piece_len + LOAD_OVERHEAD;
    if !loads_each_piece {
        gram.load(letters, block.clone(), lanes);
    }
    let mut start = block.start;
    while start + piece_len <= block.end {
        if let Some(bytes) = bytes {
            memory::prefetch(bytes, start + PIECES_AHEAD * stride);
            if !may_have_period(&bytes[start..], max_period) {
                start += stride;
                continue;
            }
        }
        if loads_each_piece {
            gram.load(letters, start..start + piece_len, lanes);
        }
        let offset = if loads_each_piece { 0 } else { start - block.start };
        let piece = Piece { grams: &lanes.as_slice()[offset..], gram, max_period };
        if piece.recurs(1..max_period + 1)
            && let Some(period) = piece.short_period(letters, start)
        {
            let left = letters.common_suffix(start, start + period, start - block.start);
            let right = letters.common_prefix(start, start + period, block.end - start - period);
            if left + period + right >= min_len {
                report(Stretch { span: start - left..start + period + right, period });
            }
            // Pieces within the stretch would find it again.
            start += (period + right - piece_len) / stride * stride;
        }
        start += stride;
    }
}

/// False only if the first `2 * max_period` of `bytes` have no period up to `max_period`.
#[inline(always)]
fn may_have_period(bytes: &[u8], max_period: usize) -> bool {
    const LANES: usize = 32;
    // Whole vectors of distances are tried. Those that are too great differ from the start.
    const TOO_GREAT: &[u8] = [[0; LANES], [0xFF; LANES]].as_flattened();
    let offsets = [0, max_period / 3, max_period - max_period / 3 - 1, max_period - 1];
    for distance in (1..max_period + 1).step_by(LANES) {
        let excess = (distance + LANES - 1).saturating_sub(max_period);
        let mut differences: [u8; LANES] =
            *TOO_GREAT[excess..].first_chunk().expect("one distance counts");
        for offset in offsets {
            let Some(later) = bytes[distance + offset..].first_chunk::<LANES>() else {
                return true;
            };
            for (difference, byte) in differences.iter_mut().zip(later) {
                *difference |= byte ^ bytes[offset];
            }
        }
        if differences.iter().fold(false, |any, &difference| any | (difference == 0)) {
            return true;
        }
    }
    false
}

/// The grams of `2 * max_period` letters.
struct Piece<'a> {
    grams: &'a [u16],
    gram: Gram,
    max_period: usize,
}

impl Piece<'_> {
    /// For each of the `distances`, whether the grams at both ends of the first half recur there. In
    /// programs and tables, one gram alone recurs far too often.
    #[inline(always)]
    fn recurrences(&self, distances: Range<usize>) -> impl Iterator<Item = bool> {
        let [first, last] = [0, self.max_period - self.gram.letters].map(|at| &self.grams[at..]);
        let later = first[distances.clone()].iter().zip(&last[distances]);
        later.map(|(a, b)| (a ^ first[0] | b ^ last[0]) & self.gram.mask == 0)
    }

    /// Without an early exit, this is vectorised.
    #[inline(always)]
    fn recurs(&self, distances: Range<usize>) -> bool {
        self.recurrences(distances).fold(false, |any, recurs| any | recurs)
    }

    /// The first distance `from` on at which they recur.
    #[inline(always)]
    fn next_recurrence(&self, mut from: usize) -> Option<usize> {
        const STEP: usize = 16;
        while from + STEP <= self.max_period && !self.recurs(from..from + STEP) {
            from += STEP;
        }
        Some(from + self.recurrences(from..self.max_period + 1).position(|recurs| recurs)?)
    }

    /// Its smallest period, if that is at most `max_period`. It lies at `start`.
    #[inline(always)]
    fn short_period(&self, letters: &Letters, start: usize) -> Option<usize> {
        let mut period = 1;
        while period <= self.max_period {
            period = self.next_recurrence(period)?;
            let needed = 2 * self.max_period - period;
            let equal = letters.common_prefix(start, start + period, needed);
            if equal == needed {
                return Some(period);
            }
            // By the periodicity lemma, a period up to `equal` would have carried this one on.
            period = period.max(equal) + 1;
        }
        None
    }
}
