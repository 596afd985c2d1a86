//! From the least rank of each block to its limit.

use super::ranking::LAST;
use crate::lanes::Lanes;

/// The buffers of the passes over runs of blocks.
#[derive(Debug, Default)]
pub(super) struct Limiter(Lanes<i16>);

impl Limiter {
    /// Sets the first `blocks` of `limits`. `fill` gets room for as many minima as `limits` has, and must
    /// write those of the blocks.
    #[inline(always)]
    pub(super) fn set(
        &mut self,
        run: usize,
        blocks: usize,
        limits: &mut [i16],
        fill: impl FnOnce(&mut [i16]),
    ) {
        let lanes = &mut self.0;
        // Runs that reach outside the blocks get the lowest minimum, so that they raise no limit.
        let (before, minima) = lanes.reset(run + limits.len() + run + 1).split_at_mut(run);
        fill(&mut minima[..limits.len()]);
        before.fill(i16::MIN);
        minima[blocks..][..=run].fill(i16::MIN);
        lanes.reset(run + blocks + run + 1);
        lanes.window_minima(run, |lane, _| lane);

        // All positions in padding have the rank `LAST`, and keeping all of them would flood the join. A window
        // with no lower rank chooses its first position, whose run starts in the same block or the next. So only
        // those two runs may raise a block's limit to `LAST`.
        let ahead = &lanes.as_slice()[run..];
        for (limit, (&own, &next)) in limits.iter_mut().zip(ahead.iter().zip(&ahead[1..])) {
            *limit = own.max(next);
        }
        lanes.widen_overlapping(run + 1, |lane, _| lane, i16::max);
        for (limit, &around) in limits.iter_mut().zip(lanes.as_slice()) {
            *limit = around.min(LAST - 1).max(*limit);
        }
    }
}
