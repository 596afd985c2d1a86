//! The record of the work that a search did.

use std::fmt;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use crate::Error;
use crate::error::Interruption;
use crate::problem::Problem;

/// What turns anchors into matches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Finder {
    Extension,
    General,
    Prefix,
    Wavelet,
    RunRoots,
    RunEnds,
    SuffixArray,
    Census,
    Listing,
    ModifiedStrings,
}

impl Finder {
    const NAMES: [&str; 10] = [
        "extension",
        "general solver",
        "prefix solver",
        "wavelet solver",
        "prefix solver on run roots",
        "prefix solver on run ends",
        "suffix array",
        "census",
        "pair listing",
        "families of modified strings",
    ];
}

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
    pub(crate) method: String,
    /// How many anchors each [`Finder`] took.
    pub(crate) solved: [usize; Finder::NAMES.len()],
    /// What lengthened the longest match last, if this round did.
    pub(crate) found_by: Option<Finder>,
    pub(crate) indexed: bool,
}

impl fmt::Display for Round {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "threshold {}, {}, {} anchors; ", self.threshold, self.method, self.anchors)?;
        let used = Finder::NAMES.iter().zip(self.solved).filter(|&(_, count)| count > 0);
        let used: Vec<String> = used.map(|(name, count)| format!("{name} {count}")).collect();
        write!(
            f,
            "solvers: {}",
            if used.is_empty() { "none".to_owned() } else { used.join(", ") }
        )?;
        if self.indexed {
            write!(f, ", with the LCE index")?;
        }
        write!(f, "; longest {}", self.longest)?;
        if let Some(finder) = self.found_by {
            write!(f, " by {}", Finder::NAMES[finder as usize])?;
        }
        let ending = if self.finished { "" } else { "; over budget" };
        write!(f, "{ending}; {:.2} ms", self.time.as_secs_f64() * 1e3)
    }
}

/// The counters of the round in progress, and the rounds before it.
#[derive(Default)]
pub(crate) struct Journal {
    anchors: AtomicUsize,
    solved: [AtomicUsize; Finder::NAMES.len()],
    rounds: Mutex<Vec<Round>>,
}

impl Journal {
    pub(crate) fn count_anchors(&self, anchors: usize) {
        self.anchors.fetch_add(anchors, Ordering::Relaxed);
    }

    pub(crate) fn count_solved(&self, finder: Finder, anchors: usize) {
        self.solved[finder as usize].fetch_add(anchors, Ordering::Relaxed);
    }

    pub(crate) fn into_rounds(self) -> Vec<Round> {
        self.rounds.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Problem<'_> {
    /// Runs `work` as a round, and returns whether it kept to its budget.
    pub(crate) fn round(
        &self,
        threshold: usize,
        method: impl fmt::Display,
        work: impl FnOnce() -> Result<(), Interruption>,
    ) -> Result<bool, Error> {
        let (started, before) = (Instant::now(), self.longest.len());
        let finished = match work() {
            Ok(()) => true,
            Err(Interruption::OverBudget) => false,
            Err(Interruption::Failed(error)) => return Err(error),
        };
        let take = |counter: &AtomicUsize| counter.swap(0, Ordering::Relaxed);
        let round = Round {
            threshold: threshold as u64,
            anchors: take(&self.journal.anchors) as u64,
            longest: self.longest.len() as u64,
            time: started.elapsed(),
            finished,
            method: method.to_string(),
            solved: self.journal.solved.each_ref().map(take),
            found_by: self.longest.found_by().filter(|_| self.longest.len() > before),
            indexed: self.extender.is_indexed(),
        };
        self.journal.rounds.lock().unwrap_or_else(PoisonError::into_inner).push(round);
        Ok(finished)
    }
}
