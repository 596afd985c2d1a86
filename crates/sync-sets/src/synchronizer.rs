//! Tau-synchronising sets, after Kempa and Kociumaka.
//!
//! Every window of tau letters gets an id from its content. Position `i` is in the set if the
//! least id among the windows at `i..=i + tau` belongs to the first or the last of them. Windows
//! with a period of at most tau/3 take no part, since their ids would tie. The windows just beside
//! them get the smallest ids, which keeps the set sparse at the borders of periodic stretches.
//! Only values are compared, never places, so collisions can cost size but not correctness.

use std::ops::Range;

use lcs_runtime::workers::Workers;
use packed_text::Letters;

use crate::lanes::{Gram, blocks};
use crate::periods::{Sought, for_each_stretch};
use crate::scratch::Scratch;

/// The id of a periodic window.
const EXCLUDED: u32 = u32::MAX;
/// Set in the id of a window that is not beside a periodic stretch.
const ORDINARY: u32 = 1 << 30;

/// Builds tau-synchronising sets: positions `i` with `i + 2 * tau <= len` such that
///
/// - (consistency) whether `i` is in the set depends only on the `2 * tau` letters from `i` on;
/// - (density) `i..i + tau` misses the set exactly if the `3 * tau - 1` letters from `i` on have
///   a period of at most `tau / 3`.
///
/// About `2 / tau` of the positions are kept. A scan takes O(log tau) vector passes.
///
/// ```
/// use packed_text::{PackedText, workers::Workers};
///
/// let text = PackedText::from_bytes(&["the same phrase; the same phrase"]);
/// let set = sync_sets::Synchronizer::new(4).positions(text.letters(), Workers::Inline);
/// assert!(set[0] < 4 && set.contains(&(set[0] + 17)));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Synchronizer {
    tau: usize,
    hash_bits: u32,
}

impl Synchronizer {
    /// # Panics
    /// If `tau` is zero.
    pub fn new(tau: usize) -> Self {
        assert!(tau > 0, "tau is positive");
        Self { tau, hash_bits: ORDINARY.ilog2() }
    }

    /// Narrows the hash to `bits` bits. The set grows, and stays a synchronising set.
    #[must_use]
    #[doc(hidden)]
    pub fn with_hash_bits(self, bits: u32) -> Self {
        Self { hash_bits: self.hash_bits.min(bits), ..self }
    }

    /// The parameter of the set.
    pub fn tau(self) -> usize {
        self.tau
    }

    /// The whole set, in order.
    pub fn positions(self, letters: &Letters, workers: Workers) -> Vec<usize> {
        // A task of many blocks reuses its buffers.
        let pieces = blocks(0..letters.len(), 16 * self.block()).collect();
        let sample = |piece| {
            let mut positions = Vec::new();
            self.sample(letters, piece, &mut Scratch::default(), &mut positions);
            positions
        };
        workers.map(pieces, sample).concat()
    }

    /// Appends, in order, the positions of the set that lie in `range`.
    pub fn sample(
        self,
        letters: &Letters,
        range: Range<usize>,
        scratch: &mut Scratch,
        out: &mut Vec<usize>,
    ) {
        let end = range.end.min((letters.len() + 1).saturating_sub(self.tau.saturating_mul(2)));
        for block in blocks(range.start..end, self.block()) {
            letters.isa().vectorize(
                #[inline(always)]
                || {
                    let span = block.start..block.end - 1 + 2 * self.tau;
                    self.find_periodic_stretches(letters, span.clone(), scratch);
                    if scratch.periodic.first() != Some(&span) {
                        self.hash_windows(letters, span, scratch);
                        self.mark_periodic_windows(block.start, scratch);
                        self.select(block.start, scratch, out);
                    }
                },
            );
        }
    }

    /// Small enough for the cache, yet long beside the `2 * tau` letters that blocks share.
    fn block(self) -> usize {
        self.tau.clamp(256, 1 << 40) * 8
    }

    #[inline(always)]
    fn hash_windows(self, letters: &Letters, span: Range<usize>, scratch: &mut Scratch) {
        let gram = Gram::of(letters, self.tau);
        let Scratch { narrow, wide, .. } = scratch;
        let lanes = wide.reset(span.len() + 1 - gram.letters).iter_mut();
        if letters.width() > 16 {
            lanes.zip(span).for_each(|(lane, position)| *lane = letters.get(position));
        } else {
            gram.load(letters, span, narrow);
            lanes
                .zip(narrow.as_slice())
                .for_each(|(lane, &bits)| *lane = (bits & gram.mask).into());
        }
        // The shift makes the hash non-linear; Thue-Morse strings defeat every linear one.
        let scramble = |hash: u32| (hash ^ hash >> 15 ^ 0x5BD1_E995).wrapping_mul(0x9E37_79B1);
        let blend = |near: u32, far: u32| near.rotate_left(16).wrapping_add(far);
        let mut covered = gram.letters;
        while covered < self.tau {
            covered = wide.widen_once(
                covered,
                self.tau,
                #[inline(always)]
                |[a, b, c, d], _| scramble(blend(a, b).wrapping_sub(blend(c, d).rotate_left(8))),
            );
        }
        wide.pass([0], |[hash]| {
            ORDINARY | hash.wrapping_mul(0x85EB_CA6B) >> 2 >> (30 - self.hash_bits)
        });
    }

    #[inline(always)]
    fn find_periodic_stretches(self, letters: &Letters, span: Range<usize>, scratch: &mut Scratch) {
        let Scratch { narrow, periodic, .. } = scratch;
        let sought = Sought { max_period: self.tau / 3, min_len: self.tau - 1 };
        periodic.clear();
        for_each_stretch(letters, span, sought, narrow, |stretch| periodic.push(stretch.span));
    }

    #[inline(always)]
    fn mark_periodic_windows(self, start: usize, scratch: &mut Scratch) {
        let ids = scratch.wide.as_mut_slice();
        for stretch in &scratch.periodic {
            let windows = stretch.start - start..stretch.end + 1 - self.tau - start;
            for beside in [windows.start.wrapping_sub(1), windows.end] {
                if let Some(id) = ids.get_mut(beside) {
                    *id &= !ORDINARY;
                }
            }
            ids[windows].fill(EXCLUDED);
        }
    }

    #[inline(always)]
    fn select(self, start: usize, scratch: &mut Scratch, out: &mut Vec<usize>) {
        const GROUP: usize = 32;
        let Scratch { wide, ids, .. } = scratch;
        ids.clear();
        ids.extend_from_slice(wide.as_slice());
        ids.resize(ids.len() + GROUP, EXCLUDED);
        wide.window_minima(self.tau + 1, |id, _| id);
        let count = wide.as_slice().len();
        let minima = wide.with_spare().0.as_chunks::<GROUP>().0;
        let ends = ids.as_chunks::<GROUP>().0.iter().zip(ids[self.tau..].as_chunks::<GROUP>().0);
        for ((offset, minima), (first, last)) in (0..count).step_by(GROUP).zip(minima).zip(ends) {
            let mut chosen = 0u32;
            for lane in 0..GROUP {
                let at_an_end = first[lane].min(last[lane]) == minima[lane];
                chosen |= u32::from(at_an_end & (minima[lane] != EXCLUDED)) << lane;
            }
            chosen &= !u32::MAX.unbounded_shl(GROUP.min(count - offset) as u32);
            for bit in packed_text::ones(chosen.into()) {
                out.push(start + offset + bit);
            }
        }
    }
}
