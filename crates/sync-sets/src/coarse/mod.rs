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
//! Three scans keep the same positions: [`rows`] for any letters, and `avx2` and `avx512` for bases and bytes.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod band;
mod limits;
mod ranking;
mod rows;
mod scan;
#[cfg(target_arch = "x86_64")]
mod steps;

pub(crate) use band::Band;
pub(crate) use ranking::{BLOCK, Ranking, farthest};
pub(crate) use scan::Scan;
