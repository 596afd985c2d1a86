//! Splitting a group of misperiods, so that thousands of long runs are not compared pair by pair.
//!
//! A match is sought through the aligned misperiods that are nearest to its exact piece, after the
//! piece if it has such. Those nearer still are mismatches. Any further pair that it aligns is
//! equally far from both anchors. That allows two ways to split:
//!
//! - By *counts*. Each such distance is a class. With no further pair, every other misperiod is a
//!   mismatch, so the two copies share `k` of them. This suits text that stays nearly periodic.
//! - By *blocks*. Unless both anchors have nearly the whole length across their runs, the match
//!   goes on for `k + 1` blocks, of which one is exact: outwards, or past a pair across the run.
//!   This suits paddings between irregular text.

use packed_text::Direction::{self, Backward, Forward};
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
    /// The distance across the run at which blocks start, or zero for those that lead outwards; the
    /// number of one of them; and its hash.
    Block(usize, usize, u64),
}

/// Splits groups whose runs lie opposite to `outwards`, for matches of `threshold` letters.
#[derive(Clone, Copy)]
pub(super) struct Splitter<'a> {
    pub(super) problem: &'a Problem<'a>,
    pub(super) outwards: Direction,
    pub(super) threshold: usize,
    pub(super) block_lens: &'a [usize],
}

impl Splitter<'_> {
    /// The classes that have the fewest pairs, each in order. That may be the group as a whole.
    pub(super) fn split(self, group: &[Misperiod]) -> Vec<Vec<usize>> {
        let whole = in_order(group.iter().map(|misperiod| misperiod.position).collect());
        let few_pairs = self.problem.context.tuning.direct_pairs * whole.len();
        let pairs = |classes: &Vec<Vec<usize>>| {
            classes.iter().map(|class| self.pairs(class)).sum::<usize>()
        };
        let mut best = vec![whole];
        for block_len in self.block_lens.iter().copied().map(Some).chain([None]) {
            if pairs(&best) <= few_pairs {
                break;
            }
            let classes = match block_len {
                Some(len) => self.classes(group, |misperiod| self.by_blocks(misperiod, len)),
                None => self.classes(group, |misperiod| self.by_counts(misperiod)),
            };
            best = std::cmp::min_by_key(best, classes, pairs);
        }
        best
    }

    fn pairs(self, anchors: &[usize]) -> usize {
        let [firsts, seconds] = self.problem.sides(anchors);
        firsts.len() * seconds.len()
    }

    fn classes<'m, I: Iterator<Item = Class>>(
        self,
        group: &'m [Misperiod],
        classes_of: impl Fn(&'m Misperiod) -> I,
    ) -> Vec<Vec<usize>> {
        let entries = group
            .iter()
            .flat_map(|misperiod| classes_of(misperiod).map(|class| (class, misperiod.position)));
        let mut entries = Vec::from_iter(entries);
        entries.sort_unstable();
        entries.dedup();
        let classes = entries.chunk_by(|a, b| a.0 == b.0);
        let classes = classes.map(|class| Vec::from_iter(class.iter().map(|entry| entry.1)));
        classes.filter(|class| self.pairs(class) > 0).collect()
    }

    /// The distances to the misperiods across the run that a match through this one may align.
    ///
    /// ```text
    ///   ..x.....[ run ].....y..     a match that aligns both x and y is sought through y,
    ///   ..x...[   run   ]...y..     looking back across the run at x;
    ///
    ///   ..x.....[ run ].....y..     so one that is sought through x aligns nothing after
    ///   ..x...[   run   ]......     the run, and x need not look there.
    /// ```
    fn alignable_across(self, misperiod: &Misperiod) -> &[usize] {
        if self.outwards == Forward { &misperiod.across } else { &[] }
    }

    fn by_counts(self, misperiod: &Misperiod) -> impl Iterator<Item = Class> {
        let (k, threshold) = (self.problem.k, self.threshold);
        let is_first = self.problem.context.scope.side_of(misperiod.position) == 0;
        let counts =
            (misperiod.nearer..=k).filter(move |&count| misperiod.longest(count) >= threshold);
        let counts =
            counts.map(move |count| Class::Count(if is_first { count } else { k - count }));
        let across = self.alignable_across(misperiod).iter().copied().map(Class::Across);
        across.chain(misperiod.beyond.iter().copied().map(Class::Beyond)).chain(counts)
    }

    fn by_blocks(self, misperiod: &Misperiod, block_len: usize) -> impl Iterator<Item = Class> {
        let (letters, blocks) =
            (self.problem.context.letters, self.problem.k + 1 - misperiod.nearer);
        let hashed = move |distance: usize, direction: Direction| {
            let from = misperiod.position - distance;
            let room = if direction == Forward { letters.len() - from } else { from };
            (0..blocks.min(room / block_len)).map(move |block| {
                let ends = [block, block + 1].map(|end| direction.advance(from, end * block_len));
                Class::Block(distance, block, letters.hash(ends[0].min(ends[1]), block_len))
            })
        };
        let alignable = self.alignable_across(misperiod);
        let sides = if alignable.is_empty() { 1 } else { 2 };
        let is_long = misperiod.across[misperiod.across.len() - 1] + sides * blocks * block_len
            > self.threshold;
        let across = alignable.iter().flat_map(move |&distance| hashed(distance, Backward));
        hashed(0, self.outwards).chain(across).chain(is_long.then_some(Class::NearlyLongEnough))
    }
}

impl Misperiod {
    /// The longest stretch over it and its run that has `count` other misperiods.
    fn longest(&self, count: usize) -> usize {
        let extent = |stops: &[usize], passed: usize| stops[passed.min(stops.len() - 1)];
        let spare = count - self.nearer;
        let lengths = (0..=spare)
            .map(|across| extent(&self.across, across) + extent(&self.beyond, spare - across));
        lengths.max().unwrap_or(0)
    }
}

pub(crate) fn in_order(mut anchors: Vec<usize>) -> Vec<usize> {
    anchors.sort_unstable();
    anchors.dedup();
    anchors
}
