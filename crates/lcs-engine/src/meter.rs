//! Counting steps for an observer.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use lcs_runtime::progress::Observer;

use crate::stop::Stop;

/// Counts the steps of the current stage for an observer, if there is one.
#[derive(Debug, Default)]
pub struct Meter {
    observer: Option<Observer>,
    stage: AtomicU64,
    done: AtomicU64,
    total: AtomicU64,
    /// How many calls of `start` make up the current stage, and how many of them are still to come.
    parts: AtomicU64,
    parts_left: AtomicU64,
}

impl Meter {
    /// A meter before its first stage.
    pub fn new(observer: Option<Observer>) -> Self {
        Self { observer, ..Self::default() }
    }

    /// Announces that the next `parts` stages take about equally long, and are to be reported as one.
    pub fn group_stages(&self, parts: usize) {
        self.stage.fetch_add(1, Relaxed);
        self.parts.store(parts as u64, Relaxed);
        self.parts_left.store(parts as u64, Relaxed);
    }

    /// Ends a group of stages, even if some of them have not run.
    pub(crate) fn end_group(&self) {
        self.parts_left.store(0, Relaxed);
    }

    /// Starts a stage of `total` steps.
    ///
    /// # Errors
    /// If the observer cancels.
    pub fn start(&self, total: usize) -> Result<(), Stop> {
        if self.parts_left.load(Relaxed) == 0 {
            self.group_stages(1);
        }
        let (parts, left) = (self.parts.load(Relaxed), self.parts_left.fetch_sub(1, Relaxed));
        self.done.store((parts - left) * total as u64, Relaxed);
        self.total.store(parts * total as u64, Relaxed);
        self.advance(0)
    }

    /// Counts `steps` more. With none, it only gives the observer a chance to cancel.
    ///
    /// # Errors
    /// If the observer cancels.
    #[inline]
    pub fn advance(&self, steps: usize) -> Result<(), Stop> {
        let Some(observer) = &self.observer else { return Ok(()) };
        let done = self.done.fetch_add(steps as u64, Relaxed) + steps as u64;
        observer
            .notify(self.stage.load(Relaxed), done, self.total.load(Relaxed))
            .continue_value()
            .ok_or(Stop::Cancelled)
    }
}
