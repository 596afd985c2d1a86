//! What every part of one search shares.
//!
//! Within a round, no decision depends on what other threads have found so far, unless the result
//! cannot depend on it either. That is what makes the pair that is shown the same in every run.

use std::ops::Range;
use std::time::Instant;

use anchor_join::text::{Memory, Stop};
use packed_text::PackedText;
use packed_text::progress::{Cancelled, Meter};
use packed_text::workers::Workers;
use sync_sets::Runs;

use crate::ruler::{Found, Ruler};
use crate::tuning::Tuning;
use crate::{Error, Round};

pub(crate) struct Problem<'a> {
    pub(crate) text: &'a PackedText,
    pub(crate) ruler: Ruler<'a>,
    /// The mismatches allowed, at most the length of a match.
    pub(crate) k: usize,
    pub(crate) tuning: &'a Tuning,
    pub(crate) meter: &'a Meter,
    pub(crate) memory: Memory,
    pub(crate) workers: Workers,
    pub(crate) best: Found,
    /// No longer match is left to find.
    pub(crate) ceiling: usize,
    pub(crate) rounds: Vec<Round>,
    /// Whether a round has given up for lack of memory.
    pub(crate) lacks_memory: bool,
}

/// What a round, or one thread's part of it, has found and done.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Harvest {
    pub(crate) best: Found,
    pub(crate) anchors: usize,
    pub(crate) extended: usize,
    pub(crate) in_families: usize,
}

impl Harvest {
    pub(crate) fn merge(self, other: Self) -> Self {
        Self {
            best: self.best.max(other.best),
            anchors: self.anchors + other.anchors,
            extended: self.extended + other.extended,
            in_families: self.in_families + other.in_families,
        }
    }
}

impl<'a> Problem<'a> {
    pub(crate) fn new(
        text: &'a PackedText,
        k: usize,
        tuning: &'a Tuning,
        meter: &'a Meter,
        memory: Memory,
    ) -> Self {
        let layout = text.layout();
        let longest_records = [0, 1].map(|string| {
            let records = layout.records()[layout.records_of(string)].iter().rev();
            records.max_by_key(|record| record.len()).cloned().unwrap_or_default()
        });
        let ceiling = longest_records.iter().map(Range::len).min().unwrap_or(0);
        let k = k.min(ceiling);
        // Any `k` letters match any others.
        let best = Found::new(longest_records.map(|record| record.start), k);
        let workers =
            if tuning.force_threads { Workers::Pool } else { Workers::for_letters(text.len()) };
        Self {
            text,
            ruler: Ruler::new(text, memory.beside_join()),
            memory,
            k,
            tuning,
            meter,
            workers,
            best,
            ceiling,
            rounds: Vec::new(),
            lacks_memory: false,
        }
    }

    /// Runs `work`, which finds the best match if it has `threshold` letters.
    /// Returns whether it kept to its budget. If not, what it found by then is dropped.
    pub(crate) fn round(
        &mut self,
        threshold: usize,
        method: String,
        work: impl FnOnce(&Self) -> Result<Harvest, Stop>,
    ) -> Result<bool, Cancelled> {
        let started = Instant::now();
        let (Harvest { best, anchors, extended, in_families }, finished) = match work(self) {
            Ok(harvest) => (harvest, true),
            Err(Stop::OverBudget) => (Harvest::default(), false),
            Err(Stop::OverMemory) => {
                self.lacks_memory = true;
                (Harvest::default(), false)
            }
            Err(Stop::Cancelled) => return Err(Cancelled),
        };
        // A round that gave up may have left a group of stages open.
        self.meter.end_group();
        if best.len > self.best.len {
            self.best = best;
        }
        if finished {
            self.ceiling = self.ceiling.min(threshold - 1);
        }
        let (longest, time) = (self.best.len, started.elapsed());
        self.rounds.push(Round {
            threshold,
            method,
            anchors,
            extended,
            in_families,
            longest,
            finished,
            time,
        });
        Ok(finished)
    }

    pub(crate) fn runs(&self, tau: usize) -> Result<Runs, Stop> {
        self.memory.runs(self.text, tau, self.workers).or(Err(Stop::OverMemory))
    }

    /// The error for rounds that did not fit. How much they lacked is not known.
    pub(crate) fn shortage(&self) -> Error {
        self.memory.shortage(self.memory.alone().saturating_mul(2)).into()
    }

    /// Splits anchors, which are in order, into those of the first string and of the second.
    #[inline]
    pub(crate) fn sides<'g>(&self, anchors: &'g [usize]) -> [&'g [usize]; 2] {
        let border = self.text.layout().string(1).start;
        anchors.split_at(anchors.partition_point(|&position| position < border)).into()
    }
}
