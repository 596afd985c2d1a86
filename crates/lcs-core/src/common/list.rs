//! From places that start alike to the substrings of the list.

use std::cmp::Reverse;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use itertools::Itertools;
use lce_index::Fragment;
use lcs_engine::{Context, Finder, Stop};
use lcs_runtime::workers::Workers;
use packed_text::Direction::Forward;

use super::trie;
use crate::answer::{Match, Occurrence, Strand};
use crate::lists::Wanted;
use crate::strands::Coordinates;

pub(crate) const TRIE: Finder = Finder("tries of anchors");

/// A length, and the [rank](Strand::rank) of the first place in each string. They sort in the order of the output.
type Entry = (Reverse<usize>, Vec<usize>);

pub(super) struct List<'a> {
    pub(super) context: &'a Context<'a>,
    coordinates: &'a Coordinates<'a>,
    wanted: Wanted,
    /// Whether a substring that some string has twice is left out.
    is_unique: bool,
    /// With the number of their places.
    entries: Mutex<(Vec<Entry>, usize)>,
    floor: AtomicUsize,
}

impl<'a> List<'a> {
    pub(super) fn new(
        context: &'a Context<'a>,
        coordinates: &'a Coordinates<'a>,
        wanted: Wanted,
        is_unique: bool,
    ) -> Self {
        Self {
            context,
            coordinates,
            wanted,
            is_unique,
            entries: Mutex::default(),
            floor: wanted.min_len.into(),
        }
    }

    /// No shorter substring can enter.
    pub(super) fn floor(&self) -> usize {
        self.floor.load(Relaxed)
    }

    /// Each round finds those of the rounds before again.
    pub(super) fn clear(&mut self) {
        self.entries = Mutex::default();
    }

    /// Adds the substrings of `threshold` letters or more that a quorum of `starts` begin with. It is asked of one start
    /// of each whether `starts` have all of its copies.
    pub(super) fn add(
        &self,
        starts: impl Iterator<Item = usize>,
        threshold: usize,
        is_complete: impl FnMut(usize) -> bool,
    ) -> Result<(), Stop> {
        let fragment = |start| {
            self.context.member(start).map(|member| Fragment { position: start, len: member.right })
        };
        let fragments = Vec::from_iter(
            starts.filter_map(fragment).filter(|fragment| fragment.len >= threshold),
        );
        let sorted = self.context.extender.sort(Forward, &fragments, Workers::Inline);
        let starts =
            Vec::from_iter(sorted.order().iter().map(|&it| fragments[it as usize].position));
        self.add_sorted(&starts, sorted.lcps(), threshold, is_complete)
    }

    /// The same for `starts` in the order of their letters, with what each shares with the one before.
    pub(super) fn add_sorted(
        &self,
        starts: &[usize],
        lcps: &[usize],
        threshold: usize,
        mut is_complete: impl FnMut(usize) -> bool,
    ) -> Result<(), Stop> {
        let (context, least, quorum) =
            (self.context, threshold.max(self.floor()), self.context.scope.parties());
        context.journal.count_solved(TRIE, starts.len());
        let strings = Vec::from_iter(starts.iter().map(|&start| context.layout.string_at(start)));
        for (len, ranks) in trie::deepest_quorums(lcps, &strings, quorum) {
            let copies = &starts[ranks.clone()];
            let has_longer = || {
                let preceded = copies
                    .iter()
                    .zip(&strings[ranks])
                    .filter(|(copy, _)| context.member(**copy).is_some_and(|it| it.left > 0));
                let before = preceded.map(|(copy, string)| (context.letters.get(copy - 1), string));
                let mut counts =
                    before.sorted_unstable().dedup().dedup_by_with_count(|a, b| a.0 == b.0);
                counts.any(|(strings, _)| strings >= quorum)
            };
            if len >= least && !has_longer() && is_complete(copies[0]) {
                self.enter(len, copies.iter().copied())?;
            }
        }
        Ok(())
    }

    fn enter(&self, len: usize, copies: impl Iterator<Item = usize>) -> Result<(), Stop> {
        let place = |start| {
            let (forward, strand) = self.coordinates.on_forward_strand(start, len);
            (strand.rank(self.coordinates.as_given(forward)), self.context.layout.string_at(start))
        };
        let places = Vec::from_iter(copies.map(place).sorted_unstable());
        let firsts =
            Vec::from_iter(places.chunk_by(|a, b| a.1 == b.1).map(|in_string| in_string[0].0));
        // Of a substring and its reverse complement, the one that comes first stands for both.
        if Strand::of_rank(firsts[0]) == Strand::Reverse
            || self.is_unique && firsts.len() < places.len()
        {
            return Ok(());
        }
        self.context.journal.note_match(len, TRIE);
        let held = &mut *self.entries.lock().unwrap_or_else(PoisonError::into_inner);
        held.1 += firsts.len();
        held.0.push((Reverse(len), firsts));
        // The limit counts matches of two places.
        if self.wanted.top.is_some_and(|top| held.0.len() / 2 >= top)
            || held.1 / 2 > self.wanted.limit
        {
            self.rank(held);
        }
        if held.1 / 2 > self.wanted.limit { Err(Stop::TooManyResults) } else { Ok(()) }
    }

    /// Puts the entries in order, and brings the floor up to date.
    pub(super) fn settle(&self) {
        self.rank(&mut self.entries.lock().unwrap_or_else(PoisonError::into_inner));
    }

    fn rank(&self, (entries, places): &mut (Vec<Entry>, usize)) {
        entries.sort_unstable();
        if let Some(top) = self.wanted.top.filter(|&top| top <= entries.len()) {
            *places -= entries.drain(top..).map(|entry| entry.1.len()).sum::<usize>();
            self.floor.store(entries[top - 1].0.0, Relaxed);
        }
    }

    pub(super) fn into_matches(self) -> Vec<Match> {
        let (entries, _) = self.entries.into_inner().unwrap_or_else(PoisonError::into_inner);
        let matched = |(Reverse(len), ranks): Entry| {
            Match::exact(
                len,
                ranks
                    .iter()
                    .map(|&rank| Occurrence::ranked(self.coordinates.given, rank, len))
                    .collect(),
            )
        };
        entries.into_iter().map(matched).collect()
    }
}
