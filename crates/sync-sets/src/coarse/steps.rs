//! When the scan with AVX2 applies, and how it cuts a range into steps.
//!
//! It keeps only the least rank of each block. The few blocks in which that is within the limit are then
//! ranked again.

use std::ops::Range;

use lcs_runtime::Level;
use packed_text::Letters;

use super::ranking::{BLOCK, Ranking};

/// The blocks of one step. Its tables fit in the first-level cache together.
pub(super) const BLOCKS: usize = 2048;
/// The bytes that are loaded beyond a range, at most.
pub(super) const OVERREAD: usize = 320;
/// Bytes are asked for this far ahead, and come from memory meanwhile.
pub(super) const AHEAD: usize = 2048;

/// The positions that a step keeps, counted from its first, and room for a vector of garbage after them.
pub(super) type Listed = [u16; BLOCK * BLOCKS + 32];

/// A scan of bases or bytes.
pub(super) struct Task<'a> {
    pub(super) letters: &'a Letters,
    /// The offset of a position's second lane.
    pub(super) far: usize,
    run: usize,
    positions: Range<usize>,
}

/// Some consecutive blocks. Limits need a run on both sides, so only the `inner` ones are settled.
pub(super) struct Step {
    pub(super) run: usize,
    pub(super) blocks: usize,
    pub(super) inner: Range<usize>,
}

impl<'a> Task<'a> {
    pub(super) fn of(
        letters: &'a Letters,
        ranking: Ranking,
        window: usize,
        positions: &Range<usize>,
    ) -> Option<Self> {
        let width = letters.width() as usize;
        let applies = letters.isa().level() >= Level::Avx2
            && matches!(width, 2 | 8)
            && ranking.has_two_lanes()
            && positions.end * width / 8 + OVERREAD <= letters.as_bytes().len();
        let (Ranking { far, .. }, run) = (ranking, window / BLOCK);
        applies.then(|| Self { letters, far, run, positions: positions.clone() })
    }

    /// Appends the positions that are kept. `list` gets each step with the text from its first block on,
    /// and returns how many positions it has listed.
    #[inline(always)]
    pub(super) fn in_steps(
        &self,
        listed: &mut Listed,
        out: &mut Vec<usize>,
        mut list: impl FnMut(&[u8], Step, &mut Listed) -> usize,
    ) {
        let Self { letters, run, ref positions, .. } = *self;
        let all = positions.start / BLOCK..positions.end.div_ceil(BLOCK);
        let mut done = all.start;
        while done < all.end {
            let first = done.saturating_sub(run).max(all.start);
            let blocks = BLOCKS.min(all.end - first);
            let end = if first + blocks == all.end { blocks } else { blocks - run };
            let step = Step { run, blocks, inner: done - first..end };
            let count = list(&letters.as_bytes()[letters.width() as usize * first..], step, listed);
            let (listed, start) = (&listed[..count], BLOCK * first);
            let place = |&offset: &u16| start + usize::from(offset);
            let early = listed.iter().take_while(|&at| place(at) < positions.start).count();
            let late = listed.iter().rev().take_while(|&at| place(at) >= positions.end).count();
            out.extend(listed[early..count - late].iter().map(place));
            done = first + end;
        }
    }
}
