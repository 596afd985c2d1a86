//! The buffers of all scans.

use std::ops::Range;

use crate::coarse;
use crate::lanes::Lanes;

/// Buffers that a scan reuses from block to block. Give each thread its own.
#[derive(Debug, Default)]
pub struct Scratch {
    pub(crate) narrow: Lanes<u16>,
    pub(crate) wide: Lanes<u32>,
    pub(crate) coarse: coarse::CoarseScan,
    pub(crate) ids: Vec<u32>,
    /// The spans of a block's periodic stretches.
    pub(crate) periodic: Vec<Range<usize>>,
}
