//! Feeds a join with the anchors of a sampler.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use packed_text::PackedText;
use packed_text::hash::{self, Sieve};
use packed_text::progress::Meter;
use packed_text::workers::Workers;
use sync_sets::Scratch;

use super::stretches::Stretches;
use super::{Budget, Memory, Sampler, Sampling, Stop};
use crate::{Anchors, Groups, Join, Side, Source};

/// Progress is counted in steps fine enough for a partition's share to be a whole number.
const STEPS_PER_CHUNK: usize = 1 << 16;

/// The sieve of a string up to this length stays in the second-level cache. It is built by one
/// thread, which pays only if the other string is several times longer.
const MAX_SIEVED: usize = 1 << 15;
const MIN_SIEVED_RATIO: usize = 8;
/// With this many anchors beyond their share, minimizers have cost half of a synchronising scan.
const LETTERS_PER_EXCESS_ANCHOR: usize = 24;
/// Splitting a group of this size takes one thread as long as a synchronising round takes them all.
const LETTERS_PER_CROWDED_ANCHOR: usize = 128;
/// The copies of an anchor while its partition is sorted and its group is split.
const BYTES_PER_GROUPED_ANCHOR: usize = 100;
/// So many anchors take a megabyte there, which a thread's own buffers have room for.
const FREE_CROWD: usize = 10_000;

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
    /// The anchors that a partition may have beyond twice its share, for time and for memory.
    max_crowd: usize,
    fitting_crowd: Option<usize>,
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
        let sides = [true, false].map(|is_build| {
            let is_on_side =
                |&string: &usize| built.is_none_or(|built| string == built) == is_build;
            Stretches::of(text, sampling, (0..layout.string_count()).filter(is_on_side), min_len)
        });
        let sieve = built.and_then(|built| sieve(text, sampling, built, &sides));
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
            max_crowd: usize::MAX,
            fitting_crowd: None,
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

    /// Gives up if repetitive text makes minimizers so dense, or a group so large, that a
    /// synchronising set would be cheaper. `free` anchors are allowed however small the text is.
    #[must_use]
    pub fn unless_dense(self, free: usize) -> Self {
        let allowed = |letters_each: usize| self.text.len() / letters_each + free;
        let excess = match self.sampling.sampler {
            Sampler::Minimizers(_) => allowed(LETTERS_PER_EXCESS_ANCHOR),
            _ => usize::MAX,
        };
        Self { excess: Budget::new(excess), max_crowd: allowed(LETTERS_PER_CROWDED_ANCHOR), ..self }
    }

    /// Gives up, and does not exceed a limit on `memory`, if a few keys have too many anchors.
    #[must_use]
    pub fn within(self, memory: Memory, workers: Workers) -> Self {
        let fitting =
            memory.beside_join() / workers.count() / BYTES_PER_GROUPED_ANCHOR + FREE_CROWD;
        Self { fitting_crowd: memory.is_limited().then_some(fitting), ..self }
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
            Ok(self.meter.advance((groups.share * steps as f64) as usize)?)
        })?;
        Ok(joined.states)
    }

    fn key(&self, positions: &[usize], keys: &mut [u64]) {
        const BATCH: usize = 256;
        let (letters, key_len) = (self.text.letters(), self.sampling.key_len);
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

/// A sieve of the keys of the string `built`, if that is short and a cover takes all its positions.
fn sieve(
    text: &PackedText,
    sampling: &Sampling,
    built: usize,
    [build, probe]: &[Stretches; 2],
) -> Option<Sieve> {
    let is_short = build.letters <= MAX_SIEVED.min(probe.letters / MIN_SIEVED_RATIO);
    let takes_all = matches!(&sampling.sampler, Sampler::Cover(cover) if cover.stride(built) == 1);
    (is_short && takes_all).then(|| {
        let starts = Vec::from_iter(build.ranges.iter().cloned().flatten());
        Sieve::of(starts.into_iter().map(|start| text.letters().hash(start, sampling.key_len)))
    })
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
        if self.fitting_crowd.is_some() { Err(Stop::OverMemory) } else { Ok(()) }
    }

    fn crowded(&self, excess: usize) -> Result<(), Stop> {
        match self.fitting_crowd {
            _ if excess > self.max_crowd => Err(Stop::OverBudget),
            Some(fitting) if excess > fitting => Err(Stop::OverMemory),
            _ => Ok(()),
        }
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

        let (positions, keys) = out.unkeyed();
        self.key(positions, keys);
        Ok(())
    }
}
