//! Making the anchors of a sampling chunk by chunk, as a join asks for them.

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;

use anchor_join::{Anchors, Side, Source};
use packed_text::{hash, ones};
use sync_sets::{Cover, Scratch, Share};

use super::Sampled;
use crate::sampling::Sampler;
use crate::stop::Stop;

/// Progress is counted in steps fine enough for a partition's share to be a whole number.
pub(super) const STEPS_PER_CHUNK: usize = 1 << 16;
const RANGES_AHEAD: usize = 4;

/// All anchors, or one of so many shares of them.
pub(super) struct Feed<'a> {
    pub(super) all: &'a Sampled<'a>,
    /// The share of each side.
    pub(super) share: Option<[Share; 2]>,
    pub(super) shares: usize,
}

impl Source for Feed<'_> {
    type Scratch = Scratch;
    type Error = Stop;

    fn chunks(&self, side: Side) -> usize {
        self.all.sides[side as usize].chunks.len()
    }

    fn expected(&self, side: Side) -> usize {
        let side = &self.all.sides[side as usize];
        (side.letters as f64 / side.spacing) as usize / self.shares
    }

    fn over_memory(&self) -> Result<(), Stop> {
        if self.all.context.memory.allows_overrun() { Ok(()) } else { Err(Stop::Crowded) }
    }

    fn crowded(&self, excess: usize) -> Result<(), Stop> {
        // While it is sorted and split, an anchor takes half as much as a member. A megabyte of
        // them fits in a thread's own buffers.
        if excess > self.all.max_crowd {
            Err(Stop::OverBudget)
        } else {
            self.all.context.fit_beside_join(excess.saturating_sub(10_000) / 2)
        }
    }

    fn fill(
        &self,
        side: Side,
        chunk: usize,
        scratch: &mut Scratch,
        out: &mut Anchors,
    ) -> Result<(), Stop> {
        self.all.context.meter.advance(STEPS_PER_CHUNK)?;
        let (letters, stretches, positions) =
            (self.all.context.letters, &self.all.sides[side as usize], out.positions());
        let ((ranges, is_seen), sieve) =
            (&stretches.chunks[chunk], self.all.sieve.as_ref().filter(|_| side == Side::Probe));
        for (index, range) in ranges.iter().cloned().enumerate() {
            // The processor foresees a long range, but not the jumps between short ones.
            if let Some(coming) = ranges.get(index + RANGES_AHEAD) {
                letters.prefetch_all(coming.start, self.all.sampling.key_len);
            }
            match (&self.all.sampling.sampler, sieve) {
                _ if let Some(share) = self.share => {
                    share[side as usize].sample(letters, range, scratch, positions)
                }
                (Sampler::Cover(cover), Some(sieve)) => {
                    let starts = range.start.next_multiple_of(cover.period())..range.end;
                    positions.extend(sieve.scan(
                        letters,
                        starts,
                        cover.period(),
                        self.all.sampling.key_len,
                    ));
                }
                (Sampler::Cover(cover), None) => self.all.cover(cover, side, range, positions),
                (Sampler::Chosen { side: chosen, positions: bits, .. }, _)
                    if *chosen == self.all.built.unwrap_or(0) ^ side as usize =>
                {
                    let words = range.start / 64..range.end.div_ceil(64);
                    for (&word, index) in bits[words.clone()].iter().zip(words) {
                        let set = ones(word).map(|bit| 64 * index + bit);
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
        if let Some(floods) = self.all.floods {
            floods.drain_chunk(letters, positions);
        }
        self.all.context.journal.count_anchors(positions.len());
        if !is_seen.swap(true, Relaxed) {
            let share = ranges.iter().map(Range::len).sum::<usize>() as f64 / stretches.spacing;
            self.all.excess.spend(positions.len().saturating_sub(2 * share as usize))?;
        }
        let (positions, keys) = out.unkeyed();
        self.all.key(positions, keys);
        self.all.divert(out);
        Ok(())
    }
}

impl Sampled<'_> {
    /// Appends the positions in `range` that `cover` gives to a side of the join.
    pub(super) fn cover(
        &self,
        cover: &Cover,
        side: Side,
        range: Range<usize>,
        out: &mut Vec<usize>,
    ) {
        match self.built {
            Some(built) => cover.extend(built ^ side as usize, range, out),
            None => cover.extend_both(range, out),
        }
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

    /// The bits of the word at an anchor that belong to its key.
    pub(super) fn key_mask(&self) -> u64 {
        let bits =
            |letters: usize| (letters * self.context.letters.width() as usize).min(64) as u32;
        let block = !u64::MAX.unbounded_shl(bits(self.sampling.key_len));
        self.further_blocks
            .iter()
            .fold(block, |mask, &offset| mask | block.unbounded_shl(bits(offset)))
    }

    fn key(&self, positions: &[usize], keys: &mut [u64]) {
        const BATCH: usize = 256;
        let (letters, key_len) = (self.context.letters, self.sampling.key_len);
        let width = letters.width() as usize;
        let further_blocks = match self.further_blocks {
            // Blocks that lie in one word are picked from it together.
            [.., last] if (last + key_len) * width <= 64 => {
                letters.hash_each_masked(positions, self.key_mask(), keys);
                &[]
            }
            blocks => {
                letters.hash_each(positions, key_len, keys);
                blocks
            }
        };
        for offset in further_blocks {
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
