//! Reporting the progress of long work, and letting the caller cancel it.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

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

impl Progress {
    /// So many of the `total` steps of a stage are `done`.
    pub fn new(stage: u64, done: u64, total: u64) -> Self {
        Self { stage, done: done.min(total), total }
    }
}

/// Is told the progress, from any thread and often. It cancels the work by returning `Break`.
#[derive(Clone)]
pub struct Observer(Arc<dyn Fn(Progress) -> ControlFlow<()> + Send + Sync>);

impl Observer {
    /// Wraps a callback.
    pub fn new(callback: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'static) -> Self {
        Self(Arc::new(callback))
    }

    /// Tells the callback that `done` of the `total` steps of a stage are done.
    pub fn notify(&self, stage: u64, done: u64, total: u64) -> ControlFlow<()> {
        self.0(Progress::new(stage, done, total))
    }
}

impl fmt::Debug for Observer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Observer")
    }
}
