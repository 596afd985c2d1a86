//! Joining the anchors of a sampling on their keys.
//!
//! A [`Sampling`] leaves an anchor near the start of every fragment of its threshold, at the same
//! offset in all copies of the fragment, and with its key inside. So the copies meet in one group.

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;

use anchor_join::{Anchors, Groups, Side, Source};
use packed_text::Letters;
use packed_text::hash::{self, Sieve};
use sync_sets::Scratch;

use crate::common_keys::CommonKeys;
use crate::context::Context;
use crate::sampling::{Sampler, Sampling};
use crate::scope::{Pairing, Scope};
use crate::stop::{Budget, Stop};
use crate::stretches::Stretches;
use crate::windows::Windows;

/// Progress is counted in steps fine enough for a partition's share to be a whole number.
const STEPS_PER_CHUNK: usize = 1 << 16;
/// The sieve of a string up to this length stays in the second-level cache. It is built by one
/// thread, which pays only if the other string is several times longer.
const MAX_SIEVED: usize = 1 << 15;
/// With this many anchors beyond their share, minimizers have cost half of a synchronising scan.
const LETTERS_PER_EXCESS_ANCHOR: usize = 24;
/// Splitting a group of this size takes one thread as long as a synchronising round takes them all.
const LETTERS_PER_CROWDED_ANCHOR: usize = 128;

/// The anchors of a sampling, ready to be joined.
#[derive(Debug)]
pub struct Sampled<'a> {
    context: &'a Context<'a>,
    sampling: &'a Sampling,
    /// The side of a cover that is stored; `None` if all anchors are, and are joined with each other.
    built: Option<usize>,
    sides: [Stretches; 2],
    /// The keys of a short string on the build side, which a cover's anchors pass as they are made.
    sieve: Option<Sieve>,
    /// Each key also has as many letters again at each of these offsets from the anchor.
    pub further_blocks: &'a [usize],
    /// There are only `2^key_bits` different keys, so a join cuts the anchors into that many parts.
    pub key_bits: u32,
    /// The share of anchors that are expected to meet others, which helps to plan the passes.
    pub meeting_share: f64,
    /// The anchors that chunks, and that a partition, may have beyond twice their share.
    excess: Budget,
    max_crowd: usize,
    /// The keys whose anchors stay out of the join, and where their windows go.
    diverted: Option<(CommonKeys, &'a Windows)>,
}

/// Some of a join's groups. Each is a list of positions in increasing order.
#[derive(Clone, Copy, Debug)]
pub struct Batch<'a>(&'a Groups, &'a Letters);

impl<'a> Batch<'a> {
    /// The groups, with nothing prefetched.
    pub fn groups(self) -> &'a Groups {
        self.0
    }

    /// Each group in turn, with the letters at the anchors to come on their way from memory.
    pub fn iter(self) -> impl Iterator<Item = &'a [usize]> {
        let mut coming = self.0.positions().iter();
        let mut prefetch =
            move |count| coming.by_ref().take(count).for_each(|&at| self.1.prefetch(at));
        prefetch(packed_text::memory::LOOKAHEAD);
        self.0.iter().inspect(move |group| prefetch(group.len()))
    }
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
            Stretches::of(
                ranges.filter(|range| range.len() >= min_len.max(room)),
                room,
                spacing,
                chunk_len,
            )
        });
        let [build, probe] = &sides;
        let is_short = build.letters <= MAX_SIEVED.min(probe.letters / 8);
        let sieve = (is_short
            && build.spacing == 1.0
            && matches!(sampling.sampler, Sampler::Cover(_)))
        .then(|| {
            let starts =
                Vec::from_iter(build.chunks.iter().flat_map(|chunk| &chunk.0).cloned().flatten());
            Sieve::of(starts.into_iter().map(|start| context.letters.hash(start, sampling.key_len)))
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

    /// Leaves the anchors with very common keys out of the join, so that no group is huge. The
    /// windows that may be found through them are added to `windows`.
    #[must_use]
    pub fn diverting_to(self, windows: &'a Windows) -> Self {
        let diverted =
            CommonKeys::of(self.context, self.sampling.key_len).map(|keys| (keys, windows));
        Self { diverted, ..self }
    }

    /// Roughly how many anchors there are.
    pub fn expected_anchors(&self) -> usize {
        self.expected(Side::Build) + self.expected(Side::Probe)
    }

    /// Hands every group to `consume`, as one stage of the meter. Each thread has a state, and these
    /// are returned.
    ///
    /// # Errors
    /// If the anchors are too dense, or if the observer or `consume` ends the join.
    pub fn join<T: Default + Send>(
        &self,
        consume: impl Fn(&mut T, Batch<'_>) -> Result<(), Stop> + Sync,
    ) -> Result<Vec<T>, Stop> {
        let Context { letters, memory, meter, scope, tuning, workers, .. } = self.context;
        let join = anchor_join::Join::new(letters.len())
            .workers(*workers)
            .memory(tuning.join_memory.unwrap_or(memory.for_join()))
            .min_size(scope.parties())
            .meeting_share(self.meeting_share);
        let join = if self.built.is_some() { join } else { join.within_build_side() };
        // Sampling and grouping each count for half, though their true shares depend on the text.
        let steps = STEPS_PER_CHUNK
            * (self.chunks(Side::Build) + self.chunks(Side::Probe))
            * join.planned_passes(self);
        meter.start(2 * steps)?;
        let joined = join.run(self, T::default, |state, groups| {
            consume(state, Batch(groups, letters))?;
            meter.advance((groups.share() * steps as f64) as usize)
        })?;
        Ok(joined.states)
    }

    fn divert(&self, anchors: &mut Anchors) {
        let Some((common, windows)) = &self.diverted else { return };
        // In a run every position is an anchor, so their windows are added in stretches.
        let (mut stretch, reach) = (0..0, self.sampling.window());
        // A join with no anchors on one side would not ask for the other's, so a chunk's first stays.
        let mut is_first = true;
        anchors.retain(|key, position| {
            let (is_common, first) = (common.has(key), (position + 1).saturating_sub(reach));
            if is_common && (stretch.start..=stretch.end).contains(&first) {
                stretch.end = stretch.end.max(position + 1);
            } else if is_common {
                windows.add(std::mem::replace(&mut stretch, first..position + 1));
            }
            std::mem::take(&mut is_first) || !is_common
        });
        windows.add(stretch);
    }

    fn key(&self, positions: &[usize], keys: &mut [u64]) {
        const BATCH: usize = 256;
        let (letters, key_len) = (self.context.letters, self.sampling.key_len);
        letters.hash_each(positions, key_len, keys);
        for offset in self.further_blocks {
            let (mut starts, mut blocks) = ([0; BATCH], [0; BATCH]);
            for (positions, keys) in positions.chunks(BATCH).zip(keys.chunks_mut(BATCH)) {
                for (start, position) in starts.iter_mut().zip(positions) {
                    *start = (position + offset).min(letters.len() - key_len);
                }
                letters.hash_each(&starts[..positions.len()], key_len, &mut blocks);
                keys.iter_mut()
                    .zip(blocks)
                    .for_each(|(key, block)| *key = hash::combine(*key, block));
            }
        }
        if self.key_bits < 64 {
            keys.iter_mut().for_each(|key| *key &= !(u64::MAX >> self.key_bits));
        }
    }
}

impl Source for Sampled<'_> {
    type Scratch = Scratch;
    type Error = Stop;

    fn chunks(&self, side: Side) -> usize {
        self.sides[side as usize].chunks.len()
    }

    fn expected(&self, side: Side) -> usize {
        let side = &self.sides[side as usize];
        (side.letters as f64 / side.spacing) as usize
    }

    fn over_memory(&self) -> Result<(), Stop> {
        if self.context.memory.is_limited() { Err(Stop::Crowded) } else { Ok(()) }
    }

    fn crowded(&self, excess: usize) -> Result<(), Stop> {
        // While it is sorted and split, an anchor takes half as much as a member. A megabyte of
        // them fits in a thread's own buffers.
        if excess > self.max_crowd {
            Err(Stop::OverBudget)
        } else {
            self.context.fit_beside_join(excess.saturating_sub(10_000) / 2)
        }
    }

    fn fill(
        &self,
        side: Side,
        chunk: usize,
        scratch: &mut Scratch,
        out: &mut Anchors,
    ) -> Result<(), Stop> {
        self.context.meter.advance(STEPS_PER_CHUNK)?;
        let (letters, stretches, positions) =
            (self.context.letters, &self.sides[side as usize], out.positions());
        let ((ranges, is_seen), sieve) =
            (&stretches.chunks[chunk], self.sieve.as_ref().filter(|_| side == Side::Probe));
        for range in ranges.iter().cloned() {
            match (&self.sampling.sampler, sieve) {
                (Sampler::Cover(cover), Some(sieve)) => {
                    let starts = range.start.next_multiple_of(cover.period())..range.end;
                    positions.extend(sieve.scan(
                        letters,
                        starts,
                        cover.period(),
                        self.sampling.key_len,
                    ));
                }
                (Sampler::Cover(cover), None) if self.built.is_none() => {
                    cover.extend_both(range, positions)
                }
                (Sampler::Cover(cover), None) => {
                    cover.extend(self.built.unwrap_or(0) ^ side as usize, range, positions)
                }
                (Sampler::Chosen { side: chosen, positions: bits, .. }, _)
                    if *chosen == self.built.unwrap_or(0) ^ side as usize =>
                {
                    for index in range.start / 64..range.end.div_ceil(64) {
                        let bits = std::iter::successors(Some(bits[index]), |bits| {
                            Some(bits & bits.wrapping_sub(1))
                        });
                        let set = bits
                            .take_while(|&bits| bits != 0)
                            .map(|bits| 64 * index + bits.trailing_zeros() as usize);
                        positions.extend(set.filter(|position| range.contains(position)));
                    }
                }
                (Sampler::Chosen { .. }, _) => positions.extend(range),
                (Sampler::Minimizers(minimizers), _) => {
                    minimizers.sample(letters, range, scratch, positions)
                }
                (Sampler::Synchronising(set), _) => set.sample(letters, range, scratch, positions),
            }
        }
        self.context.journal.count_anchors(positions.len());
        if !is_seen.swap(true, Relaxed) {
            let share = ranges.iter().map(Range::len).sum::<usize>() as f64 / stretches.spacing;
            self.excess.spend(positions.len().saturating_sub(2 * share as usize))?;
        }
        let (positions, keys) = out.unkeyed();
        self.key(positions, keys);
        self.divert(out);
        Ok(())
    }
}
