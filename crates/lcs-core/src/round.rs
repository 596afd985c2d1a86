//! The record of the work that a search did.

use std::fmt;
use std::time::Duration;

use lcs_engine::Entry;

/// One pass over the strings. Its `Display` form is a line for people, and may change.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Round {
    /// If it finished, it found every match of this length that was not known to be too short.
    pub threshold: u64,
    /// The number of positions that it looked at.
    pub anchors: u64,
    /// The longest match known when it ended.
    pub longest: u64,
    /// How long it took.
    pub time: Duration,
    /// False if it passed its work budget and left the job to another method.
    pub finished: bool,
    pub(crate) entry: Entry,
}

impl Round {
    pub(crate) fn of(entry: Entry) -> Self {
        let [threshold, anchors, longest] =
            [entry.threshold, entry.anchors, entry.longest].map(|number| number as u64);
        Self { threshold, anchors, longest, time: entry.time, finished: entry.finished, entry }
    }
}

impl fmt::Display for Round {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.entry.fmt(f)
    }
}
