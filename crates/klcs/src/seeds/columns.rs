//! One side of a group, laid out so that an anchor of the other is tested against eight at a time.

use std::ops::Range;

use packed_text::counts::{LANES, Vector};

use super::ends::{Ends, Words};
use super::sketch::Sketcher;

/// The anchors whose verdicts fill a word. A batch starts at a multiple of this.
pub(super) const BATCH: usize = 64;

/// The sketches and the ends of the anchors, word by word.
#[derive(Default)]
pub(super) struct Columns {
    sketches: Vec<Vector<2>>,
    ends: Vec<Vector<4>>,
}

impl Columns {
    #[inline(always)]
    pub(super) fn fill(
        &mut self,
        anchors: &[usize],
        sketcher: &Sketcher<'_>,
        ends: Option<&Ends<'_>>,
    ) {
        transpose(
            anchors,
            &mut self.sketches,
            #[inline(always)]
            |anchor| sketcher.sketch(anchor),
        );
        if let Some(ends) = ends {
            transpose(
                anchors,
                &mut self.ends,
                #[inline(always)]
                |anchor| ends.words(anchor),
            );
        }
    }

    #[inline(always)]
    pub(super) fn sketch(&self, index: usize) -> [u64; 2] {
        let [left, right] = &self.sketches[index / LANES];
        [left[index % LANES], right[index % LANES]]
    }

    /// A bit for each of a batch of anchors that passes the sketches' quick test.
    #[inline(always)]
    pub(super) fn agree_nearby(
        &self,
        batch: &Range<usize>,
        sketcher: &Sketcher<'_>,
        sketch: &[u64; 2],
    ) -> u64 {
        sketcher.lanes_agree_nearby(
            sketch,
            &self.sketches[vectors(batch)],
            u64::MAX >> (BATCH - batch.len()),
        )
    }

    /// Those of the `wanted` anchors of a batch whose ends agree with `words`.
    #[inline(always)]
    pub(super) fn agree_at_ends(
        &self,
        batch: &Range<usize>,
        wanted: u64,
        ends: &Ends<'_>,
        words: &Words,
    ) -> u64 {
        ends.lanes_agree(words, &self.ends[vectors(batch)], wanted)
    }
}

#[inline(always)]
fn vectors(batch: &Range<usize>) -> Range<usize> {
    batch.start / LANES..batch.end.div_ceil(LANES)
}

/// Lanes beyond the last anchor keep stale words.
#[inline(always)]
fn transpose<const N: usize>(
    anchors: &[usize],
    vectors: &mut Vec<Vector<N>>,
    words: impl Fn(usize) -> [u64; N],
) {
    vectors.resize(vectors.len().max(anchors.len().div_ceil(LANES)), [[0; LANES]; N]);
    for (vector, anchors) in vectors.iter_mut().zip(anchors.chunks(LANES)) {
        for (lane, &anchor) in anchors.iter().enumerate() {
            for (column, word) in vector.iter_mut().zip(words(anchor)) {
                column[lane] = word;
            }
        }
    }
}
