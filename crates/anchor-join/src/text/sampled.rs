//! Feeds a join with the anchors of a sampler.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use packed_text::PackedText;
use packed_text::hash::{self, Sieve};
use packed_text::progress::Meter;
use sync_sets::Scratch;

use super::stretches::Stretches;
use super::{Budget, Sampler, Sampling, Stop};
use crate::{Anchors, Groups, Join, Side, Source};

/// Progress is counted in steps fine enough for a partition's share to be a whole number.
const STEPS_PER_CHUNK: usize = 1 << 16;
/// Segments this close are scanned as one. Anchors between them are harmless.
const BRIDGED_GAP: usize = 8;

/// The sieve of a string up to this length stays in the second-level cache. It is built by one
/// thread, which pays only if the other string is several times longer.
const MAX_SIEVED: usize = 1 << 15;
const MIN_SIEVED_RATIO: usize = 8;
/// With this many anchors beyond their share, minimizers have cost half of a synchronising scan.
const LETTERS_PER_EXCESS_ANCHOR: usize = 24;

/// The anchors of all strings of a text, for a join.
#[derive(Debug)]
pub struct Sampled<'a> {
    text: &'a PackedText,
    sampling: &'a Sampling,
    meter: &'a Meter,
    /// The string on the build side. With none, all are, and they are joined with each other.
    built: Option<usize>,
    sides: [Stretches; 2],
    /// The keys of a short string on the build side, which a cover's anchors pass as they are made.
    sieve: Option<Sieve>,
    further_blocks: &'a [usize],
    /// Only this many top bits of a hash make the key.
    key_bits: u32,
    /// The anchors that chunks may have beyond twice their share.
    excess: Budget,
    anchors: AtomicUsize,
    is_strict: bool,
}

impl<'a> Sampled<'a> {
    /// The anchors of the segments that have `min_len` letters. If a group is of use only when it
    /// `needs_every_string`, the string with the fewest anchors screens the others.
    pub fn new(
        text: &'a PackedText,
        sampling: &'a Sampling,
        min_len: usize,
        needs_every_string: bool,
        meter: &'a Meter,
    ) -> Self {
        let layout = text.layout();
        let anchors_of = |&string: &usize| {
            (layout.string(string).len() as f64 / sampling.spacing(string)) as usize
        };
        let built =
            needs_every_string.then(|| (0..layout.string_count()).min_by_key(anchors_of)).flatten();
        // Anchors need room for their keys, and a window chooses an anchor up to its end.
        let room = match sampling.sampler {
            Sampler::Minimizers(_) => sampling.threshold(),
            _ => sampling.key_len,
        };
        // Enough chunks to even out the threads' loads.
        let max_chunk = (text.len() / 64).max(1 << 14);
        let sides = [true, false].map(|is_build| {
            let strings = (0..layout.string_count())
                .filter(|&s| built.is_none_or(|built| s == built) == is_build);
            let spacing = strings.clone().next().map_or(1.0, |string| sampling.spacing(string));
            let mut segments = strings
                .flat_map(|string| layout.segments_in(layout.string(string)))
                .filter(|segment| segment.len() >= min_len.max(room))
                .peekable();
            let starts = std::iter::from_fn(|| {
                let mut span = segments.next()?.clone();
                while let Some(next) = segments.next_if(|next| next.start <= span.end + BRIDGED_GAP)
                {
                    span.end = next.end;
                }
                Some(span.start..span.end + 1 - room)
            });
            Stretches::new(starts, spacing, max_chunk)
        });
        let is_short = sides[0].letters <= MAX_SIEVED
            && sides[0].letters * MIN_SIEVED_RATIO < sides[1].letters;
        let sieve = match (&sampling.sampler, built) {
            (Sampler::Cover(cover), Some(built)) if is_short && cover.stride(built) == 1 => {
                let starts = Vec::from_iter(sides[0].ranges.iter().cloned().flatten());
                Some(Sieve::of(
                    starts.iter().map(|&start| text.letters().hash(start, sampling.key_len)),
                ))
            }
            _ => None,
        };
        let (excess, anchors) = (Budget::new(usize::MAX), AtomicUsize::new(0));
        Self {
            text,
            sampling,
            meter,
            built,
            sides,
            sieve,
            further_blocks: &[],
            key_bits: 64,
            excess,
            anchors,
            is_strict: false,
        }
    }

    /// Adds to each key as many letters again at each of these offsets from the anchor.
    #[must_use]
    pub fn with_further_blocks(self, offsets: &'a [usize]) -> Self {
        Self { further_blocks: offsets, ..self }
    }

    /// Makes only `2^bits` different keys, so that a join cuts the anchors into that many parts.
    #[must_use]
    pub fn with_key_bits(self, bits: u32) -> Self {
        Self { key_bits: bits, ..self }
    }

    /// Gives up if repetitive text makes minimizers so dense that a synchronising set would be
    /// cheaper. `free` anchors are allowed however small the text is.
    #[must_use]
    pub fn unless_dense(self, free: usize) -> Self {
        match self.sampling.sampler {
            Sampler::Minimizers(_) => Self {
                excess: Budget::new(self.text.len() / LETTERS_PER_EXCESS_ANCHOR + free),
                ..self
            },
            _ => self,
        }
    }

    /// Whether to give up, and not exceed the join's memory, if a few keys have too many anchors.
    #[must_use]
    pub fn strict(self, yes: bool) -> Self {
        Self { is_strict: yes, ..self }
    }

    /// Roughly how many anchors there are.
    pub fn expected_anchors(&self) -> usize {
        self.expected(Side::Build) + self.expected(Side::Probe)
    }

    /// How many have been sampled so far, counting each pass.
    pub fn sampled_anchors(&self) -> usize {
        self.anchors.load(Ordering::Relaxed)
    }

    /// Runs `join` on these anchors, as one stage of the meter. See [`Join::run`].
    ///
    /// # Errors
    /// If the anchors are too dense, or if the observer or `consume` ends the join.
    pub fn join<T: Default + Send>(
        &self,
        join: Join,
        consume: impl Fn(&mut T, &Groups) -> Result<(), Stop> + Sync,
    ) -> Result<Vec<T>, Stop> {
        let join = if self.built.is_some() { join } else { join.within_build_side() };
        // Sampling and grouping each count for half, though their true shares depend on the text.
        let chunks = self.chunks(Side::Build) + self.chunks(Side::Probe);
        let steps = STEPS_PER_CHUNK * chunks * join.planned_passes(self);
        self.meter.start(2 * steps)?;
        let joined = join.run(self, T::default, |state, groups| {
            consume(state, groups)?;
            Ok(self.meter.advance((groups.share() * steps as f64) as usize)?)
        })?;
        Ok(joined.states)
    }
}

impl Source for Sampled<'_> {
    type Scratch = Scratch;
    type Error = Stop;

    fn chunks(&self, side: Side) -> usize {
        self.sides[side as usize].chunk_ends.len()
    }

    fn expected(&self, side: Side) -> usize {
        let side = &self.sides[side as usize];
        (side.letters as f64 / side.spacing) as usize
    }

    fn over_memory(&self) -> Result<(), Stop> {
        if self.is_strict { Err(Stop::OverBudget) } else { Ok(()) }
    }

    fn fill(
        &self,
        side: Side,
        chunk: usize,
        scratch: &mut Scratch,
        out: &mut Anchors,
    ) -> Result<(), Stop> {
        self.meter.advance(STEPS_PER_CHUNK)?;
        let (letters, stretches) = (self.text.letters(), &self.sides[side as usize]);
        let positions = out.positions();
        for range in stretches.chunk(chunk).iter().cloned() {
            match &self.sampling.sampler {
                Sampler::Cover(cover)
                    if let Some(sieve) = self.sieve.as_ref().filter(|_| side == Side::Probe) =>
                {
                    let starts = range.start.next_multiple_of(cover.period())..range.end;
                    positions.extend(sieve.scan(
                        letters,
                        starts,
                        cover.period(),
                        self.sampling.key_len,
                    ));
                }
                Sampler::Cover(cover) => {
                    cover.extend(self.built.unwrap_or(0) ^ side as usize, range, positions)
                }
                Sampler::Minimizers(minimizers) => {
                    minimizers.sample(letters, range, scratch, positions)
                }
                Sampler::Synchronising(set) => set.sample(letters, range, scratch, positions),
            }
        }
        self.anchors.fetch_add(positions.len(), Ordering::Relaxed);
        let share =
            stretches.chunk(chunk).iter().map(Range::len).sum::<usize>() as f64 / stretches.spacing;
        if !stretches.is_charged[chunk].swap(true, Ordering::Relaxed) {
            self.excess.spend(positions.len().saturating_sub(2 * share as usize))?;
        }

        let ((positions, keys), key_len) = (out.unkeyed(), self.sampling.key_len);
        letters.hash_each(positions, key_len, keys);
        for offset in self.further_blocks {
            for (key, position) in keys.iter_mut().zip(positions) {
                let block = letters.hash((position + offset).min(letters.len() - key_len), key_len);
                *key = hash::combine(*key, block);
            }
        }
        if self.key_bits < 64 {
            keys.iter_mut().for_each(|key| *key &= !(u64::MAX >> self.key_bits));
        }
        Ok(())
    }
}
