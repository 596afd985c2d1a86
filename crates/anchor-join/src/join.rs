//! The join itself: passes over ranges of keys, each storing, filtering and grouping.

use std::cmp::Reverse;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use lcs_runtime::workers::Workers;

use crate::filter::Filter;
use crate::groups::Grouper;
use crate::select::select;
use crate::store::{Format, Partition, Store};
use crate::{Anchors, Groups, Side, Source};

/// An entry, its share of the filter, and the slack of blocks.
const BYTES_PER_ANCHOR: usize = 10;

/// Each thread has a store of its own, which is worth its memory for this many anchors.
const ANCHORS_PER_STORE: usize = 200_000;

/// A pass is halved at most this often. If it still overflows, a few keys hold most of its anchors,
/// and more passes would not help.
const MAX_SPLITS: u32 = 4;
/// A filter that lets more of the probe side through costs more time than it saves.
const MAX_FILTERED_SHARE: f64 = 0.8;

/// The settings of a join.
///
/// ```
/// use anchor_join::{Anchors, Join, Side, Source};
///
/// /// The positions 0 to 5, keyed by their remainder modulo 3.
/// struct Remainders;
///
/// impl Source for Remainders {
///     type Scratch = ();
///     type Error = ();
///
///     fn chunks(&self, _: Side) -> usize { 1 }
///     fn expected(&self, _: Side) -> usize { 6 }
///     fn fill(&self, _: Side, _: usize, _: &mut (), out: &mut Anchors) -> Result<(), ()> {
///         (0..6).for_each(|position| out.push((position as u64 % 3) << 60, position));
///         Ok(())
///     }
/// }
///
/// let joined = Join::new(6).within_build_side().run(&Remainders, Vec::new, |found, groups| {
///     found.extend(groups.iter().map(<[usize]>::to_vec));
///     Ok(())
/// });
/// assert_eq!(joined.unwrap().states.concat(), [[0, 3], [1, 4], [2, 5]]);
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Join {
    universe: usize,
    workers: Workers,
    max_anchors: usize,
    min_size: usize,
    needs_both_sides: bool,
    meeting_share: f64,
}

/// What a finished join returns.
#[derive(Debug)]
#[non_exhaustive]
pub struct Joined<T> {
    /// The states that were handed to the consumer, about one for each thread.
    pub states: Vec<T>,
    /// The number of anchors on both sides.
    pub anchors: usize,
    /// The number of passes over the source that were completed.
    pub passes: usize,
}

/// The `index`th of `count` equal ranges of keys.
#[derive(Clone, Copy)]
struct Pass {
    index: u64,
    count: u64,
    splits: u32,
}

/// The layout of a pass's entries, and each side's stores.
type Stored = (Format, [Vec<Store>; 2]);

enum Ending<E> {
    Overflow,
    Failed(E),
}

/// The anchors of one pass: how many were seen in its range of keys, and how many are stored.
#[derive(Default)]
struct Tally {
    seen: AtomicUsize,
    stored: AtomicUsize,
}

impl Join {
    /// A join of positions below `universe`, on the calling thread and with no memory limit.
    ///
    /// # Panics
    /// If `universe` is above 2^48.
    pub fn new(universe: usize) -> Self {
        assert!(universe <= 1 << 48, "positions have at most 48 bits");
        Self {
            universe,
            workers: Workers::Inline,
            max_anchors: usize::MAX,
            min_size: 2,
            needs_both_sides: true,
            meeting_share: 0.0,
        }
    }

    /// Where the work runs.
    #[must_use]
    pub fn workers(self, workers: Workers) -> Self {
        Self { workers, ..self }
    }

    /// Stores about `bytes` at most, by making more passes. The anchors of one key are always held
    /// together, whatever their number.
    #[must_use]
    pub fn memory(self, bytes: usize) -> Self {
        Self { max_anchors: (bytes / BYTES_PER_ANCHOR).max(1), ..self }
    }

    /// Drops groups of fewer than `size` positions. The least size, and the default, is 2.
    #[must_use]
    pub fn min_size(self, size: usize) -> Self {
        Self { min_size: size.max(2), ..self }
    }

    /// Groups the build side with itself, and ignores the probe side.
    /// By default, a group needs an anchor from each.
    #[must_use]
    pub fn within_build_side(self) -> Self {
        Self { needs_both_sides: false, ..self }
    }

    /// Says that this share of the probe side's anchors will find their key on the build side. That
    /// helps to plan the passes, and changes no result. By default, hardly any are expected to.
    #[must_use]
    pub fn meeting_share(self, share: f64) -> Self {
        Self { meeting_share: share, ..self }
    }

    /// Hands every group to `consume` exactly once, in batches, with a state made by `init`.
    ///
    /// # Errors
    /// The first error of the source or the consumer.
    ///
    /// # Panics
    /// If a position that is stored is not below the universe, or the source gives one without a key.
    pub fn run<S: Source, T: Send>(
        &self,
        source: &S,
        init: impl Fn() -> T + Sync,
        consume: impl Fn(&mut T, &Groups) -> Result<(), S::Error> + Sync,
    ) -> Result<Joined<T>, S::Error> {
        let count = self.planned_passes(source) as u64;
        let mut pending: Vec<Pass> =
            (0..count).map(|index| Pass { index, count, splits: 0 }).collect();
        let mut joined = Joined { states: Vec::new(), anchors: 0, passes: 0 };
        while let Some(pass) = pending.pop() {
            let tally = Tally::default();
            let (format, [build, probe]) = match self.store_both_sides(source, pass, &tally) {
                Ok(stored) => stored,
                Err(Ending::Failed(error)) => return Err(error),
                Err(Ending::Overflow) => {
                    // If the very first pass overflows, the plan was too hopeful for all of them.
                    let is_first = joined.passes == 0 && pass.splits == 0;
                    let others = if is_first { std::mem::take(&mut pending) } else { Vec::new() };
                    pending.extend(others.into_iter().chain([pass]).flat_map(Pass::halves));
                    continue;
                }
            };
            let share = tally.stored.load(Ordering::Relaxed) / format.partitions();
            let size = |index| {
                Partition { stores: &build, index }.len()
                    + Partition { stores: &probe, index }.len()
            };
            let mut order =
                Vec::from_iter((0..format.partitions()).map(|index| (size(index), index)));
            order.sort_by_key(|&(size, _)| Reverse(size));
            if let excess @ 1.. = order[0].0.saturating_sub(2 * share) {
                source.crowded(excess)?;
            }
            // The largest start early, so that no thread is left with one when the others are done. But the
            // smallest third goes before them, since what a consumer finds there can make them far cheaper.
            order.rotate_right(format.partitions() / 3);
            let idle = Mutex::new(std::mem::take(&mut joined.states));
            let resume = || idle.lock().expect("nothing panics under this lock").pop();
            let finished = self.workers.try_fold(
                format.partitions(),
                || (Grouper::default(), resume().unwrap_or_else(&init)),
                |(grouper, state), turn| {
                    let (_, index) = order[turn];
                    let [build, probe] = [&build, &probe].map(|stores| Partition { stores, index });
                    let groups = if self.needs_both_sides {
                        grouper.across(format, [build, probe], self.is_filtered(), self.min_size)
                    } else {
                        grouper.within(format, build, self.min_size)
                    };
                    groups.share = 1.0 / (pass.count as f64 * format.partitions() as f64);
                    consume(state, groups)
                },
            )?;
            joined.states.extend(std::iter::from_fn(resume));
            joined.states.extend(finished.into_iter().map(|(_, state)| state));
            joined.anchors += tally.seen.into_inner();
            joined.passes += 1;
        }
        Ok(joined)
    }

    /// The passes that it expects to make. A pass that overflows all the same is split.
    #[doc(hidden)]
    pub fn planned_passes(&self, source: &impl Source) -> usize {
        self.passes_for(source.expected(Side::Build) + self.stored_probes(source))
    }

    fn stored_probes(&self, source: &impl Source) -> usize {
        let share = if self.is_filtered() { self.meeting_share } else { 1.0 };
        (share * source.expected(Side::Probe) as f64) as usize
    }

    /// The passes in which it would store so many `anchors`, with an eighth of the memory in reserve.
    #[doc(hidden)]
    pub fn passes_for(&self, anchors: usize) -> usize {
        (anchors / 8 * 9).div_ceil(self.max_anchors).max(1)
    }

    fn is_filtered(&self) -> bool {
        self.meeting_share <= MAX_FILTERED_SHARE
    }

    fn store_both_sides<S: Source>(
        &self,
        source: &S,
        pass: Pass,
        tally: &Tally,
    ) -> Result<Stored, Ending<S::Error>> {
        let expected =
            source.expected(Side::Build).max(self.stored_probes(source)) / pass.count as usize;
        let workers = self.workers.at_most(
            2 + source.expected(Side::Build).max(source.expected(Side::Probe)) / ANCHORS_PER_STORE,
        );
        let threads = workers.count();
        let format = Format::new(self.universe, expected);
        let store = |side, filter: Option<&Filter>| {
            let init = || {
                (
                    Store::new(format, expected / threads, filter.is_some()),
                    Anchors::default(),
                    S::Scratch::default(),
                )
            };
            let states = workers.try_fold(
                source.chunks(side),
                init,
                |(store, anchors, scratch), chunk| {
                    anchors.clear();
                    source.fill(side, chunk, scratch, anchors).map_err(Ending::Failed)?;
                    assert_eq!(
                        anchors.keys.len(),
                        anchors.positions.len(),
                        "every position needs a key"
                    );
                    pass.sift(anchors);
                    tally.seen.fetch_add(anchors.keys.len(), Ordering::Relaxed);
                    if let Some(filter) = filter {
                        filter.sift(anchors);
                    }
                    let last = anchors.positions.iter().max();
                    assert!(last < Some(&self.universe), "a position is outside the universe");
                    let added = anchors.keys.len();
                    let stored = tally.stored.fetch_add(added, Ordering::Relaxed) + added;
                    if stored > self.max_anchors {
                        if pass.splits < MAX_SPLITS {
                            return Err(Ending::Overflow);
                        }
                        source.over_memory().map_err(Ending::Failed)?;
                    }
                    store.add(anchors);
                    Ok(())
                },
            )?;
            Ok(states.into_iter().map(|(store, ..)| store).collect::<Vec<_>>())
        };
        let build = store(Side::Build, None)?;
        let keys = tally.stored.load(Ordering::Relaxed);
        if !self.needs_both_sides || keys == 0 {
            return Ok((format, [build, Vec::new()]));
        }
        let filter = self.is_filtered().then(|| Filter::of(&build, keys, format, self.workers));
        let probe = store(Side::Probe, filter.as_ref())?;
        Ok((format, [build, probe]))
    }
}

impl Pass {
    fn halves(self) -> [Self; 2] {
        [0, 1].map(|half| Self {
            index: 2 * self.index + half,
            count: 2 * self.count,
            splits: self.splits + 1,
        })
    }

    /// Keeps the anchors in this range, and stretches their keys over all 64 bits again.
    fn sift(self, anchors: &mut Anchors) {
        if self.count > 1 {
            let border = |index: u64| (u128::from(index) << 64).div_ceil(self.count.into()) as u64;
            let (first, len) =
                (border(self.index), border(self.index + 1).wrapping_sub(border(self.index)));
            lcs_runtime::Isa::best().vectorize(
                #[inline(always)]
                || {
                    anchors.sift(
                        #[inline(always)]
                        |keys, out| select(keys, 0, |key| key.wrapping_sub(first) < len, out),
                        |key| key.wrapping_mul(self.count),
                    )
                },
            );
        }
    }
}
