//! Cutting the places that are sampled into chunks of even work.

use std::ops::Range;
use std::sync::atomic::AtomicBool;

/// A chunk is sized for this many anchors, which stay in the cache between sampling and storing.
const CHUNK_ANCHORS: usize = 4096;

/// The places of one side at which anchors, or their windows, may start.
#[derive(Debug, Default)]
pub(super) struct Stretches {
    pub(super) ranges: Vec<Range<usize>>,
    /// Where each chunk's ranges end.
    pub(super) chunk_ends: Vec<usize>,
    /// Every pass samples a chunk again, but its excess counts once.
    pub(super) is_charged: Vec<AtomicBool>,
    pub(super) letters: usize,
    pub(super) spacing: f64,
}

impl Stretches {
    pub(super) fn new(
        starts: impl Iterator<Item = Range<usize>>,
        spacing: f64,
        max_chunk: usize,
    ) -> Self {
        let chunk = ((CHUNK_ANCHORS as f64 * spacing) as usize).min(max_chunk);
        let mut stretches = Self { spacing, ..Self::default() };
        for mut range in starts {
            while !range.is_empty() {
                let room = chunk - stretches.letters % chunk;
                let piece = range.start..range.end.min(range.start + room);
                (range.start, stretches.letters) = (piece.end, stretches.letters + piece.len());
                stretches.ranges.push(piece);
                if stretches.letters.is_multiple_of(chunk) {
                    stretches.chunk_ends.push(stretches.ranges.len());
                }
            }
        }
        if !stretches.letters.is_multiple_of(chunk) {
            stretches.chunk_ends.push(stretches.ranges.len());
        }
        stretches.is_charged.resize_with(stretches.chunk_ends.len(), AtomicBool::default);
        stretches
    }

    pub(super) fn chunk(&self, chunk: usize) -> &[Range<usize>] {
        &self.ranges[chunk.checked_sub(1).map_or(0, |before| self.chunk_ends[before])
            ..self.chunk_ends[chunk]]
    }
}
