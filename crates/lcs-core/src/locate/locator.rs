//! The search by keys.
//!
//! An occurrence holds the key at every offset of its pattern, so it is enough to look up one
//! position in many. Periodic patterns can make that propose a candidate at every position. A chunk
//! on which it wastes too much is searched again with a rolling hash, in linear time.

use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use lce_index::Fragment;
use lcs_engine::{Budget, Context};
use lcs_runtime::memory;
use lcs_runtime::workers::Workers;
use packed_text::Direction;

use super::hash_index::HashIndex;
use super::rolling::RollingIndex;

/// Keys this long are rare in any text but a repetitive one.
const MAX_KEY_BITS: usize = 512;
/// A wave ends after one in this many of the letters.
const WAVES: [usize; 5] = [256, 64, 16, 4, 1];

/// A pattern at a position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Hit {
    pub(crate) start: usize,
    pub(crate) pattern: usize,
}

pub(crate) struct Locator<'a> {
    context: &'a Context<'a>,
    /// The start of one copy of each pattern.
    patterns: Vec<usize>,
    len: usize,
    key_len: usize,
    /// The distance between look-ups, and the number of keys of each pattern.
    step: usize,
    keys: HashIndex<(u32, u32)>,
    pub(super) rolling: OnceLock<RollingIndex>,
    /// How many chunks in a row have needed the rolling hash.
    pub(super) hard_chunks: AtomicUsize,
}

impl<'a> Locator<'a> {
    /// Pattern `i` is the `len` letters at `patterns[i]`.
    pub(crate) fn new(context: &'a Context<'a>, patterns: Vec<usize>, len: usize) -> Self {
        let letters = context.letters;
        // Two thirds of a pattern leave a long step, but a key under a quarter of a word is too common.
        let key_len = (2 * len)
            .div_ceil(3)
            .max(len.min(letters.per_word() / 4))
            .min(MAX_KEY_BITS / letters.width() as usize);
        // Indexing a key costs about as much as sixteen look-ups.
        let step =
            (context.letters.len() / (16 * patterns.len())).isqrt().clamp(1, len + 1 - key_len);
        let mut keys = memory::large_vec(patterns.len() * step);
        for (&start, pattern) in patterns.iter().zip(0..) {
            let key = |offset| (letters.hash(start + offset, key_len), (pattern, offset as u32));
            keys.extend((0..step).map(key));
        }
        Self {
            context,
            patterns,
            len,
            key_len,
            step,
            keys: HashIndex::new(keys),
            rolling: OnceLock::new(),
            hard_chunks: 0.into(),
        }
    }

    /// One of `starts` for each distinct substring of `len` letters, and for each of `starts` the number of that.
    pub(crate) fn distinct(
        context: &Context<'_>,
        starts: &[usize],
        len: usize,
    ) -> (Vec<usize>, Vec<usize>) {
        // One with a hole equals no other.
        let clear = |position| context.ruler().until_hole(Direction::Forward, position).min(len);
        let fragments = Vec::from_iter(
            starts.iter().map(|&position| Fragment { position, len: clear(position) }),
        );
        let sorted = context.extender.sort(Direction::Forward, &fragments, context.workers);
        let (mut distinct, mut numbers) = (Vec::new(), vec![0; starts.len()]);
        for (&item, &shared) in sorted.order().iter().zip(sorted.lcps()) {
            distinct.extend((shared < len).then_some(starts[item as usize]));
            numbers[item as usize] = distinct.len() - 1;
        }
        (distinct, numbers)
    }

    /// The earliest hit within `range`; at one position, that of the first pattern.
    pub(crate) fn first(&self, range: Range<usize>, workers: Workers) -> Option<Hit> {
        let earliest = AtomicUsize::new(usize::MAX);
        let found = workers.fold(self.chunk_count(&range), Vec::new, |hits, chunk| {
            let starts = self.chunk(&range, chunk);
            if starts.start < earliest.load(Ordering::Relaxed) {
                self.search(starts, true, hits);
                hits.iter().for_each(|hit| _ = earliest.fetch_min(hit.start, Ordering::Relaxed));
            }
        });
        found.into_iter().flatten().min()
    }

    /// All hits within `ranges`, in order; `None` if there are more than `limit`.
    pub(crate) fn all(&self, ranges: &[Range<usize>], limit: usize) -> Option<Vec<Hit>> {
        let chunks = ranges
            .iter()
            .flat_map(|range| (0..self.chunk_count(range)).map(|chunk| self.chunk(range, chunk)));
        let (chunks, budget) = (Vec::from_iter(chunks), Budget::new(limit));
        let found = self.context.workers.try_fold(chunks.len(), Vec::new, |hits, chunk| {
            let before = hits.len();
            self.search(chunks[chunk].clone(), false, hits);
            budget.spend(hits.len() - before)
        });
        let mut hits = found.ok()?.concat();
        hits.sort_unstable();
        Some(hits)
    }

    /// Calls `each` for all hits within `range`, from any thread, and returns their number.
    pub(crate) fn for_each(&self, range: Range<usize>, each: impl Fn(Hit) + Sync) -> usize {
        let count = AtomicUsize::new(0);
        self.context.workers.fold(self.chunk_count(&range), Vec::new, |hits, chunk| {
            self.search(self.chunk(&range, chunk), false, hits);
            count.fetch_add(hits.len(), Ordering::Relaxed);
            hits.drain(..).for_each(&each);
        });
        count.into_inner()
    }

    /// As [`Locator::for_each`], but it may leave out the hits of a pattern from a position on at
    /// which that `is_done`.
    ///
    /// The patterns with most hits are done first. So the range is searched in growing waves, and
    /// one whose hits cost more than the keys did is followed by keys for the remaining patterns.
    pub(crate) fn for_each_until(
        mut self,
        range: Range<usize>,
        is_done: impl Fn(usize, usize) -> bool,
        each: impl Fn(Hit) + Sync,
    ) {
        let patterns = self.patterns.clone();
        let (mut open, mut from) = (Vec::from_iter(0..patterns.len()), range.start);
        for to in WAVES.map(|share| range.start + range.len() / share) {
            let wave = from..range.end.min(to + self.len - 1);
            let hits = self.for_each(wave, |hit| each(Hit { pattern: open[hit.pattern], ..hit }));
            if to < range.end && hits > open.len() * self.step {
                open.retain(|&pattern| !is_done(pattern, to));
                if open.is_empty() {
                    return;
                }
                let remaining = open.iter().map(|&pattern| patterns[pattern]).collect();
                self = Self::new(self.context, remaining, self.len);
            }
            from = to;
        }
    }

    /// A rolling hash reads a whole pattern's length before its first start, so chunks are no
    /// shorter. They also hold enough look-ups to be worth a task.
    fn chunk_len(&self) -> usize {
        (16 * self.context.tuning.task_anchors).max(self.len).max(64 * self.step)
    }

    fn chunk_count(&self, range: &Range<usize>) -> usize {
        (range.len() + 1).saturating_sub(self.len).div_ceil(self.chunk_len())
    }

    fn chunk(&self, range: &Range<usize>, chunk: usize) -> Range<usize> {
        let start = range.start + chunk * self.chunk_len();
        start..(start + self.chunk_len()).min(range.end + 1 - self.len)
    }

    /// Appends the hits that start in `starts`, or at least the earliest if `only_first`.
    fn search(&self, starts: Range<usize>, only_first: bool, hits: &mut Vec<Hit>) {
        let before = hits.len();
        // While keys fail, only the first, second, fourth and so on of the chunks try them. So periodic text
        // wastes little on them, and a periodic stretch does not slow down the text after it.
        let rest = if (self.hard_chunks.load(Ordering::Relaxed) + 1).is_power_of_two() {
            self.search_by_keys(starts, only_first, hits)
        } else {
            Some(starts)
        };
        let Some(rest) = rest else { return self.hard_chunks.store(0, Ordering::Relaxed) };
        self.hard_chunks.fetch_add(1, Ordering::Relaxed);
        let earlier: Vec<Hit> = hits.drain(before..).filter(|hit| hit.start < rest.start).collect();
        hits.extend(earlier);
        let letters = self.context.letters;
        let index =
            self.rolling.get_or_init(|| RollingIndex::new(letters, &self.patterns, self.len));
        for (start, patterns) in index.candidates(letters, rest) {
            let found = patterns
                .map(|pattern| Hit { start, pattern })
                .filter(|&hit| self.shared(hit) == self.len);
            hits.extend(found);
            if only_first && hits.len() > before {
                break;
            }
        }
    }

    /// As [`Locator::search`]. If it passes its budget, it returns the starts that are left.
    fn search_by_keys(
        &self,
        starts: Range<usize>,
        only_first: bool,
        hits: &mut Vec<Hit>,
    ) -> Option<Range<usize>> {
        let (letters, before) = (self.context.letters, hits.len());
        let mut budget = starts.len() / 8
            + self.context.tuning.free_anchors
            + self.len / (4 * letters.per_word());
        // A look-up serves the `step` starts up to its position. The last may serve fewer.
        let whole = starts.start..starts.end - starts.len() % self.step;
        let probes = self.keys.sieve.scan(
            letters,
            whole.start + self.step - 1..whole.end,
            self.step,
            self.key_len,
        );
        let last = (whole.end < starts.end).then_some((whole.end, starts.end - 1));
        for (first, probe) in probes.map(|probe| (probe + 1 - self.step, probe)).chain(last) {
            for (pattern, offset) in self.keys.get(letters.hash(probe, self.key_len)) {
                if offset as usize <= probe - first {
                    let hit = Hit { start: probe - offset as usize, pattern: pattern as usize };
                    let shared = self.shared(hit);
                    hits.extend((shared == self.len).then_some(hit));
                    // A step is a call, or a comparison of 16 words.
                    let steps = 1 + shared / (16 * letters.per_word());
                    let Some(left) = budget.checked_sub(steps) else {
                        return Some(first..starts.end);
                    };
                    budget = left;
                }
            }
            if only_first && hits.len() > before {
                break;
            }
        }
        None
    }

    /// How much of the pattern stands at the hit's start; nothing if it does not fit in the segment.
    fn shared(&self, hit: Hit) -> usize {
        let fits = self.context.member(hit.start).is_some_and(|member| member.right >= self.len);
        if fits {
            self.context.extender.common(
                Direction::Forward,
                hit.start,
                self.patterns[hit.pattern],
                self.len,
            )
        } else {
            0
        }
    }
}
