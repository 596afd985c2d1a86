//! Splitting a group of misperiods, so that thousands of long runs are not compared pair by pair.
//!
//! A match is sought through the aligned misperiods that are nearest to its exact piece, after the
//! piece if it has such. Those nearer still are mismatches. Any further pair that it aligns is
//! equally far from both anchors, which makes a class of each distance. What is left has two bounds:
//!
//! - By *counts*. With no further pair, every other misperiod is a mismatch, so the two copies
//!   share `k` of them. This suits text that stays nearly periodic.
//! - By *blocks*. With no pair across the run, either both anchors have nearly the whole length on
//!   that side, or the match goes on outwards for `k + 1` blocks, of which one is exact. This suits
//!   paddings between irregular text.

use packed_text::Direction::{self, Forward};
use smallvec::SmallVec;

use crate::problem::Problem;

pub(super) struct Misperiod {
    pub(super) position: usize,
    /// The misperiods between it and its run.
    pub(super) nearer: usize,
    /// The distances to the stops across the run and beyond it, as far as `k - nearer` mismatches
    /// can reach. Neither list is empty.
    pub(super) across: SmallVec<[usize; 4]>,
    pub(super) beyond: SmallVec<[usize; 4]>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Class {
    Across(usize),
    Beyond(usize),
    /// The misperiods in the first string's copy.
    Count(usize),
    NearlyLongEnough,
    /// The number of a block beyond the anchor, and its hash.
    Block(usize, u64),
}

/// Splits groups whose runs lie opposite to `outwards`, for matches of `threshold` letters.
#[derive(Clone, Copy)]
pub(super) struct Splitter<'a> {
    pub(super) problem: &'a Problem<'a>,
    pub(super) outwards: Direction,
    pub(super) threshold: usize,
}

impl Splitter<'_> {
    /// The classes that have the fewest pairs, each in order. That may be the group as a whole.
    pub(super) fn split(self, group: &[Misperiod]) -> Vec<Vec<usize>> {
        let whole = super::in_order(group.iter().map(|misperiod| misperiod.position).collect());
        if self.pairs(&whole) <= self.problem.tuning.direct_pairs * whole.len() {
            return vec![whole];
        }
        let by_counts = self.classes(group, |misperiod| self.by_counts(misperiod));
        let by_blocks = self.classes(group, |misperiod| self.by_blocks(misperiod));
        let pairs = |classes: &Vec<Vec<usize>>| {
            classes.iter().map(|class| self.pairs(class)).sum::<usize>()
        };
        [vec![whole], by_counts, by_blocks].into_iter().min_by_key(pairs).unwrap_or_default()
    }

    fn pairs(self, anchors: &[usize]) -> usize {
        let [firsts, seconds] = self.problem.sides(anchors);
        firsts.len() * seconds.len()
    }

    fn classes<'m, I: Iterator<Item = Class>>(
        self,
        group: &'m [Misperiod],
        bound: impl Fn(&'m Misperiod) -> I,
    ) -> Vec<Vec<usize>> {
        let mut entries = Vec::from_iter(group.iter().flat_map(|misperiod| {
            // A pair across the run would be after the piece, and so make the anchors itself.
            let across = misperiod.across.iter().filter(|_| self.outwards == Forward);
            let classes = across.map(|&distance| Class::Across(distance)).chain(bound(misperiod));
            classes.map(|class| (class, misperiod.position))
        }));
        entries.sort_unstable();
        entries.dedup();
        let classes = entries.chunk_by(|a, b| a.0 == b.0);
        let classes = classes.map(|class| Vec::from_iter(class.iter().map(|entry| entry.1)));
        classes.filter(|class| self.pairs(class) > 0).collect()
    }

    fn by_counts(self, misperiod: &Misperiod) -> impl Iterator<Item = Class> {
        let (k, threshold) = (self.problem.k, self.threshold);
        let is_first = misperiod.position < self.problem.text.layout().string(1).start;
        let counts =
            (misperiod.nearer..=k).filter(move |&count| misperiod.longest(count) >= threshold);
        let counts =
            counts.map(move |count| Class::Count(if is_first { count } else { k - count }));
        misperiod.beyond.iter().map(|&distance| Class::Beyond(distance)).chain(counts)
    }

    fn by_blocks(
        self,
        &Misperiod { position, ref across, .. }: &Misperiod,
    ) -> impl Iterator<Item = Class> {
        let (letters, block_len) = (self.problem.text.letters(), self.problem.tuning.outer_block);
        let blocks = self.problem.k + 1;
        let is_long = across[across.len() - 1] + blocks * block_len > self.threshold;
        let room = if self.outwards == Forward { letters.len() - position } else { position };
        let hashed = (0..blocks.min(room / block_len)).map(move |block| {
            let ends =
                [block, block + 1].map(|end| self.outwards.advance(position, end * block_len));
            Class::Block(block, letters.hash(ends[0].min(ends[1]), block_len))
        });
        hashed.chain(is_long.then_some(Class::NearlyLongEnough))
    }
}

impl Misperiod {
    /// The longest stretch over it and its run that has `count` other misperiods.
    fn longest(&self, count: usize) -> usize {
        let reach = |stops: &[usize], passed: usize| stops[passed.min(stops.len() - 1)];
        let spare = count - self.nearer;
        let lengths = (0..=spare)
            .map(|across| reach(&self.across, across) + reach(&self.beyond, spare - across));
        lengths.max().unwrap_or(0)
    }
}
