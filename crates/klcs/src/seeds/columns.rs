//! One side of a group, laid out so that an anchor of the other is tested against eight at a time.

use super::ends::{Ends, Words};
use super::sketch::Sketcher;

/// The anchors that a test takes at once: one AVX-512 vector.
pub(super) const LANES: usize = 8;

/// The sketches and the ends of the anchors, word by word.
#[derive(Default)]
pub(super) struct Columns {
    sketches: Vec<[[u64; LANES]; 2]>,
    ends: Vec<[[u64; LANES]; 4]>,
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
    pub(super) fn sketch(&self, vector: usize, lane: usize) -> [u64; 2] {
        let [left, right] = &self.sketches[vector];
        [left[lane], right[lane]]
    }

    /// A bit for each lane that passes the sketches' quick test.
    #[inline(always)]
    pub(super) fn agree_nearby(
        &self,
        vector: usize,
        sketcher: &Sketcher<'_>,
        sketch: [u64; 2],
    ) -> u8 {
        let [left, right] = &self.sketches[vector];
        lanes(
            #[inline(always)]
            |lane| sketcher.agree_nearby(sketch, [left[lane], right[lane]]),
        )
    }

    /// A bit for each lane whose ends agree with `words`.
    #[inline(always)]
    pub(super) fn agree_at_ends(&self, vector: usize, ends: &Ends<'_>, words: Words) -> u8 {
        let [a, b, c, d] = &self.ends[vector];
        lanes(
            #[inline(always)]
            |lane| ends.agree(words, [a[lane], b[lane], c[lane], d[lane]]),
        )
    }
}

/// Lanes beyond the last anchor keep stale words.
#[inline(always)]
fn transpose<const N: usize>(
    anchors: &[usize],
    vectors: &mut Vec<[[u64; LANES]; N]>,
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

#[inline(always)]
fn lanes(test: impl Fn(usize) -> bool) -> u8 {
    let mut passed = 0;
    for lane in 0..LANES {
        passed |= u8::from(test(lane)) << lane;
    }
    passed
}
