//! Cutting the places that are sampled into chunks of even work.

use std::ops::Range;
use std::sync::atomic::AtomicBool;

/// Ranges this close are scanned as one. Anchors between them are harmless.
const BRIDGED_GAP: usize = 8;

/// The places of one side at which anchors, or their windows, may start.
#[derive(Debug, Default)]
pub(crate) struct Stretches {
    /// Each chunk's ranges. Every pass samples a chunk again, so a flag says if it has been seen.
    pub(crate) chunks: Vec<(Vec<Range<usize>>, AtomicBool)>,
    pub(crate) letters: usize,
    /// The expected distance between anchors.
    pub(crate) spacing: f64,
}

impl Stretches {
    /// The places in `ranges` that have `room` letters from them on, `chunk_len` to a chunk.
    pub(crate) fn of<'a>(
        ranges: impl Iterator<Item = &'a Range<usize>>,
        room: usize,
        spacing: f64,
        chunk_len: usize,
    ) -> Self {
        let (mut stretches, mut ranges) = (Self { spacing, ..Self::default() }, ranges.peekable());
        while let Some(&Range { mut start, mut end }) = ranges.next() {
            while let Some(next) = ranges.next_if(|next| next.start <= end + BRIDGED_GAP) {
                end = next.end;
            }
            while start + room <= end {
                let (chunk, filled) =
                    (stretches.letters / chunk_len, stretches.letters % chunk_len);
                let len = (end + 1 - room - start).min(chunk_len - filled);
                stretches.chunks.resize_with(chunk + 1, Default::default);
                stretches.chunks[chunk].0.push(start..start + len);
                (start, stretches.letters) = (start + len, stretches.letters + len);
            }
        }
        stretches
    }
}
