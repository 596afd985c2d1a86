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

        // Every position in padding has the highest rank, `LAST`, so a limit of `LAST` keeps a whole block. Of a
        // window of such ranks only the first position is the minimizer, and the window's run starts in that
        // position's block or the next. So those two runs may raise a limit to `LAST`, and all others to one less.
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
