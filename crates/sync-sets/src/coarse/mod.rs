//! Minimizers and a few more positions, for less than half of the work.
//!
//! Positions are taken eight at a time, as *blocks*. A window of `8m + 7` holds a *run* of `m` whole
//! blocks, and its minimizer lies in them or in a block next to them.
//!
//! ```text
//!   blocks   |........|........|........|........|........|
//!   window         [----------------------------------)
//!   run               |========|========|========|
//! ```
//!
//! The minimizer's rank is at most the run's least. So a block's *limit* is the greatest such minimum
//! of the runs that it is in or next to, and every position within its block's limit is kept. Only the
//! blocks, and not the positions, go through the passes over windows.
//!
//! Two scans keep the same positions: [`rows`] for any letters, and `avx2` for bases and bytes.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod limits;
mod ranking;
mod rows;

use std::ops::Range;

use packed_text::Letters;

pub(crate) use ranking::{Ranking, farthest};

pub(crate) const BLOCK: usize = 8;

/// The buffers of a coarse scan. Each is made when it is first needed.
#[derive(Debug, Default)]
pub(crate) struct Scan {
    rows: Option<rows::Scan>,
    #[cfg(target_arch = "x86_64")]
    avx2: Option<avx2::Scan>,
}

impl Scan {
    /// Appends some of `positions`, among them the minimizer of every `window` of them.
    pub(crate) fn sample(
        &mut self,
        letters: &Letters,
        ranking: Ranking,
        window: usize,
        positions: Range<usize>,
        out: &mut Vec<usize>,
    ) {
        #[cfg(target_arch = "x86_64")]
        if let Some(task) = avx2::Task::of(letters, ranking, window, &positions) {
            return self.avx2.get_or_insert_default().sample(task, out);
        }
        self.rows.get_or_insert_default().sample(letters, ranking, window, positions, out);
    }
}
