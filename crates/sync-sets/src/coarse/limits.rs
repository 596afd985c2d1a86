//! From the least rank of each block to its limit.

use super::band::Band;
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
        band: Band,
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

        // The last rank wins only as the first of a window that has no other, and then the run starts
        // with its block or the next. So a stretch of padding is not kept whole.
        let ahead = &lanes.as_slice()[run..];
        for (limit, (&own, &next)) in limits.iter_mut().zip(ahead.iter().zip(&ahead[1..])) {
            *limit = own.max(next);
        }
        lanes.widen_overlapping(run + 1, |lane, _| lane, i16::max);
        // A limit below all ranks that count becomes the lowest, so that its block is not ranked again.
        let (least_limit, least_rank) = (band.least_limit(), band.least_rank());
        for (limit, &around) in limits.iter_mut().zip(lanes.as_slice()) {
            let highest = around.min(LAST - 1).max(*limit).max(least_limit);
            *limit = if highest < least_rank { i16::MIN } else { highest };
        }
    }
}
