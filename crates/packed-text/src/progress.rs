//! Reporting the progress of long work, and letting the caller cancel it.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// How far the current stage of some work has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The number of the stage, from 1. How many will follow is not known.
    pub stage: u64,
    /// The steps of this stage that are done, at most `total`.
    pub done: u64,
    /// The steps that this stage has. They take about equally long.
    pub total: u64,
}

/// Is told the progress, from any thread and often. It cancels the work by returning `Break`.
#[derive(Clone)]
pub struct Observer(Arc<dyn Fn(Progress) -> ControlFlow<()> + Send + Sync>);

impl Observer {
    /// Wraps a callback.
    pub fn new(callback: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'static) -> Self {
        Self(Arc::new(callback))
    }
}

impl fmt::Debug for Observer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Observer")
    }
}

/// The observer has asked to stop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub struct Cancelled;

/// Counts the steps of the current stage for an observer, if there is one.
#[derive(Debug, Default)]
#[doc(hidden)]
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
    pub fn end_group(&self) {
        self.parts_left.store(0, Relaxed);
    }

    /// Starts a stage of `total` steps.
    ///
    /// # Errors
    /// If the observer cancels.
    pub fn start(&self, total: usize) -> Result<(), Cancelled> {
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
    pub fn advance(&self, steps: usize) -> Result<(), Cancelled> {
        let Some(Observer(callback)) = &self.observer else { return Ok(()) };
        let total = self.total.load(Relaxed);
        let done = total.min(self.done.fetch_add(steps as u64, Relaxed) + steps as u64);
        callback(Progress { stage: self.stage.load(Relaxed), done, total })
            .continue_value()
            .ok_or(Cancelled)
    }
}
