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
//! Two scans keep the same positions: [`rows`] for any letters and processor, and `avx2` for bases and bytes.
//! With that one, two source trees of 100 MB are compared in two thirds of the time.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod limits;
mod ranking;
mod rows;
mod scan;
#[cfg(target_arch = "x86_64")]
mod steps;

pub(crate) use ranking::{BLOCK, Ranking};
pub(crate) use scan::CoarseScan;
