//! Cutting the places that are sampled into chunks of even work.

use std::ops::Range;
use std::sync::atomic::AtomicBool;

use packed_text::PackedText;

use super::{Sampler, Sampling};

/// Segments this close are scanned as one. Anchors between them are harmless.
const BRIDGED_GAP: usize = 8;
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
    /// Those of the segments of `strings` that have `min_len` letters.
    pub(super) fn of(
        text: &PackedText,
        sampling: &Sampling,
        strings: impl Iterator<Item = usize> + Clone,
        min_len: usize,
    ) -> Self {
        // Anchors need room for their keys, and a window chooses an anchor up to its end.
        let room = match sampling.sampler {
            Sampler::Minimizers(_) => sampling.threshold(),
            _ => sampling.key_len,
        };
        let spacing = strings.clone().next().map_or(1.0, |string| sampling.spacing(string));
        let mut segments = strings
            .flat_map(|string| text.layout().segments_in(text.layout().string(string)))
            .filter(|segment| segment.len() >= min_len.max(room))
            .peekable();
        let starts = std::iter::from_fn(|| {
            let mut span = segments.next()?.clone();
            while let Some(next) = segments.next_if(|next| next.start <= span.end + BRIDGED_GAP) {
                span.end = next.end;
            }
            Some(span.start..span.end + 1 - room)
        });
        // Enough chunks to even out the threads' loads, but none too short to be worth a task.
        Self::new(starts, spacing, (text.len() / 64).max(1 << 14))
    }

    fn new(starts: impl Iterator<Item = Range<usize>>, spacing: f64, max_chunk: usize) -> Self {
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
