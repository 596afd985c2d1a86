//! What every part of one search shares.

use std::ops::Range;

use anchor_join::Join;
use anchor_join::text::{Memory, Sampled, Sampling, Stop};
use lce_index::Extender;
use packed_text::progress::Meter;
use packed_text::workers::Workers;
use packed_text::{Layout, Letters, PackedText};

use crate::Error;
use crate::longest::Longest;
use crate::members::MEMBER_BYTES;
use crate::round::Journal;
use crate::tuning::Tuning;

/// The strings, how many of them a substring must occur in, and the best found so far.
pub(crate) struct Problem<'a> {
    pub(crate) text: &'a PackedText,
    pub(crate) letters: &'a Letters,
    pub(crate) layout: &'a Layout,
    pub(crate) quorum: usize,
    pub(crate) extender: Extender<'a>,
    pub(crate) memory: Memory,
    pub(crate) workers: Workers,
    pub(crate) tuning: &'a Tuning,
    pub(crate) longest: Longest,
    pub(crate) journal: Journal,
    pub(crate) meter: &'a Meter,
}

impl<'a> Problem<'a> {
    pub(crate) fn new(
        text: &'a PackedText,
        quorum: usize,
        tuning: &'a Tuning,
        meter: &'a Meter,
        memory: Memory,
    ) -> Self {
        Self {
            text,
            meter,
            letters: text.letters(),
            layout: text.layout(),
            quorum,
            extender: tuning.extender(text.letters(), memory.beside_join()),
            memory,
            workers: tuning.workers(text.len()),
            tuning,
            longest: Longest::default(),
            journal: Journal::default(),
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.letters.len()
    }

    pub(crate) fn strings(&self) -> usize {
        self.layout.string_count()
    }

    pub(crate) fn segments_of(&self, string: usize) -> &'a [Range<usize>] {
        self.layout.segments_in(self.layout.string(string))
    }

    /// No answer is longer: a quorum of strings has a segment this long.
    pub(crate) fn longest_possible(&self) -> usize {
        let longest = |string| self.segments_of(string).iter().map(Range::len).max().unwrap_or(0);
        let mut lengths: Vec<usize> = (0..self.strings()).map(longest).collect();
        *lengths.select_nth_unstable(self.strings() - self.quorum).1
    }

    /// The anchors of `sampling`, for matches of `threshold` letters.
    pub(crate) fn sampled<'s>(&'s self, sampling: &'s Sampling, threshold: usize) -> Sampled<'s> {
        Sampled::new(self.text, sampling, threshold, self.quorum == self.strings(), self.meter)
            .within(self.memory, self.workers)
    }

    /// How many members a cheap round may sort: a third of what a synchronising set would have.
    pub(crate) fn member_budget(&self, threshold: usize) -> usize {
        self.len() / (threshold / 2).clamp(8, 4 * self.tuning.max_tau.max(2))
            + self.tuning.free_members
    }

    /// Checks that a join's threads can each sort this many members.
    pub(crate) fn fit_beside_join(&self, members: usize) -> Result<(), Stop> {
        let fits = members * MEMBER_BYTES <= self.memory.beside_join() / self.workers.count();
        if fits { Ok(()) } else { Err(Stop::OverMemory) }
    }

    /// The error for a round whose anchors, or a group of them, did not fit.
    pub(crate) fn shortage(&self, sampling: &Sampling) -> Error {
        let anchors = (self.len() as f64 / sampling.spacing(0)) as usize;
        self.memory
            .shortage((anchors * MEMBER_BYTES).max(self.memory.alone().saturating_mul(2)))
            .into()
    }

    /// A join with this search's threads and memory, for groups that can hold a quorum.
    pub(crate) fn join(&self) -> Join {
        let join = self.memory.join(self.workers).min_size(self.quorum);
        self.tuning.join_memory.map_or(join, |bytes| join.memory(bytes))
    }
}
