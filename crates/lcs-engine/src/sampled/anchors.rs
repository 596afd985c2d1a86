//! Which anchors a join gets.

use std::ops::Range;

use packed_text::hash::Sieve;

use crate::common_keys::CommonKeys;
use crate::context::Context;
use crate::floods::Floods;
use crate::sampling::{Sampler, Sampling};
use crate::scope::{Pairing, Scope};
use crate::stop::Budget;
use crate::stretches::Stretches;
use crate::windows::Windows;

/// This much of the text fits in any second-level cache.
const CACHED_WORDS: usize = 16 << 10;
/// With this many anchors beyond their share, minimizers have cost half of a synchronising scan.
const LETTERS_PER_EXCESS_ANCHOR: usize = 24;
/// Splitting a group of this size takes one thread as long as a synchronising round takes them all.
const LETTERS_PER_CROWDED_ANCHOR: usize = 128;
/// The same beside a last resort that takes linear time. Only padding makes such a group.
const LETTERS_PER_HOPELESS_ANCHOR: usize = 16;

/// The anchors of a sampling, ready to be joined.
#[derive(Debug)]
pub struct Sampled<'a> {
    pub(super) context: &'a Context<'a>,
    pub(super) sampling: &'a Sampling,
    /// The side of a cover that is stored; `None` if all anchors are, and are joined with each other.
    pub(super) built: Option<usize>,
    pub(super) sides: [Stretches; 2],
    /// The keys of a short string on the build side, which a cover's anchors pass as they are made.
    pub(super) sieve: Option<Sieve>,
    /// Each key also has as many letters again at each of these offsets from the anchor, which increase.
    pub further_blocks: &'a [usize],
    /// There are only `2^key_bits` different keys, so a join cuts the anchors into that many parts.
    pub key_bits: u32,
    /// The share of anchors that are expected to meet others, which helps to plan the passes.
    pub meeting_share: f64,
    /// The anchors that chunks, and that a partition, may have beyond twice their share.
    pub(super) excess: Budget,
    pub(super) max_crowd: usize,
    /// The keys whose anchors stay out of the join, and where their windows go.
    pub(super) diverted: Option<(CommonKeys, &'a Windows)>,
    pub(super) floods: Option<&'a Floods>,
}

impl Context<'_> {
    /// The anchors of `sampling` in this context's scope, for matches of `min_len` letters.
    pub fn anchors<'s>(&'s self, sampling: &'s Sampling, min_len: usize) -> Sampled<'s> {
        Sampled::new(self, self.scope, sampling, min_len)
    }
}

impl<'a> Sampled<'a> {
    /// The anchors in those ranges of `scope` that have `min_len` letters.
    pub fn new(
        context: &'a Context<'a>,
        scope: Scope<'_>,
        sampling: &'a Sampling,
        min_len: usize,
    ) -> Self {
        // If a match needs an anchor from some part of the text, the smallest screens the others.
        let (layout, strings) = (context.layout, context.layout.string_count());
        let anchors_of =
            |side: usize| (scope.letters(side) as f64 / sampling.spacing(side)) as usize;
        let (built, span) = match scope.pairing {
            Pairing::Across => {
                let side = usize::from(anchors_of(1) < anchors_of(0));
                (Some(side), scope.sides()[side].clone())
            }
            Pairing::Quorum(quorum) if quorum == strings => (
                Some(0),
                (0..strings)
                    .map(|string| layout.string(string))
                    .min_by_key(Range::len)
                    .unwrap_or_default(),
            ),
            Pairing::Quorum(_) | Pairing::Within => (None, 0..layout.end()),
        };
        // Anchors need room for their keys, and a window chooses an anchor up to its end.
        let room = if let Sampler::Minimizers(_) = sampling.sampler {
            sampling.threshold()
        } else {
            sampling.key_len
        };
        let parts = [(0, [span.clone(), 0..0]), (1, [0..span.start, span.end..layout.end()])];
        let sides = parts.map(|(side, spans)| {
            let ranges = spans.into_iter().flat_map(|span| scope.ranges_in(span));
            let spacing =
                built.map_or(sampling.joint_spacing(), |built| sampling.spacing(built ^ side));
            // Enough chunks to even out the threads' loads, but none too short to be worth a task.
            let task = context.tuning.task_anchors;
            let chunk_len =
                ((task as f64 * spacing.max(1.0)) as usize).min((layout.end() / 64).max(4 * task));
            // A scan's anchors are keyed while its letters are still in the cache.
            let is_scan = matches!(sampling.sampler, Sampler::Minimizers(_));
            let chunk_len = if is_scan {
                chunk_len.min(CACHED_WORDS * context.letters.per_word())
            } else {
                chunk_len
            };
            Stretches::of(
                ranges.filter(|range| range.len() >= min_len.max(room)),
                room,
                spacing,
                chunk_len,
            )
        });
        let [build, probe] = &sides;
        let sieve = built
            .is_some_and(|side| sampling.sieves(side, [build.letters, probe.letters]))
            .then(|| {
                let starts = Vec::from_iter(
                    build.chunks.iter().flat_map(|chunk| &chunk.0).cloned().flatten(),
                );
                Sieve::of(
                    starts.into_iter().map(|start| context.letters.hash(start, sampling.key_len)),
                )
            });
        let (excess, max_crowd) = (Budget::new(usize::MAX), usize::MAX);
        Self {
            context,
            sampling,
            built,
            sides,
            sieve,
            further_blocks: &[],
            key_bits: 64,
            meeting_share: 0.0,
            excess,
            max_crowd,
            diverted: None,
            floods: None,
        }
    }

    /// For a goal whose last resort takes linear time: gives up on a group that would take longer.
    #[must_use]
    pub fn with_last_resort(self) -> Self {
        let Context { letters, tuning, .. } = self.context;
        Self {
            max_crowd: letters.len() / LETTERS_PER_HOPELESS_ANCHOR + tuning.free_anchors,
            ..self
        }
    }

    /// If there is a fallback, gives up when repetitive text makes minimizers so dense, or a group
    /// so large, that a synchronising set would be cheaper.
    #[must_use]
    pub fn with_fallback(self, has_fallback: bool) -> Self {
        let allowed = |letters_each| {
            self.context.letters.len() / letters_each + self.context.tuning.free_anchors
        };
        let excess = if let Sampler::Minimizers(_) = self.sampling.sampler {
            allowed(LETTERS_PER_EXCESS_ANCHOR)
        } else {
            usize::MAX
        };
        if has_fallback {
            Self {
                excess: Budget::new(excess),
                max_crowd: allowed(LETTERS_PER_CROWDED_ANCHOR),
                ..self
            }
        } else {
            self
        }
    }

    /// May leave the anchors in long runs out of the join. Afterwards, `floods` tells whether it has.
    #[must_use]
    pub fn draining(self, floods: Option<&'a Floods>) -> Self {
        Self { floods, ..self }
    }

    /// Leaves the anchors with very common keys out of the join, so that no group is huge. The
    /// windows that may be found through them are added to `windows`.
    #[must_use]
    pub fn diverting_to(self, windows: &'a Windows) -> Self {
        let diverted =
            CommonKeys::of(self.context, self.sampling.key_len).map(|keys| (keys, windows));
        Self { diverted, ..self }
    }
}
