//! Working inside someone else's process.
//!
//! Long work gets a pool of its own, whose threads end with it. So nothing is left that a `fork` could
//! break, and rayon's global pool is never started. The calling thread only waits, and wakes to let
//! Python handle signals. After Ctrl-C it returns at once, and the work stops at its next check.

use std::ops::ControlFlow;
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, mpsc};
use std::time::Duration;

use pyo3::exceptions::{PyOSError, PyRuntimeError};
use pyo3::prelude::*;

const SIGNAL_INTERVAL: Duration = Duration::from_millis(20);

/// How long some work may take.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Effort {
    /// Less than handing over the interpreter's lock can.
    Trifling,
    /// Milliseconds, on the calling thread.
    Short,
    /// Any time, on this many threads or else on all cores.
    Long(Option<usize>),
}

/// Whether anyone still waits for the work. Only long work is ever given up.
#[derive(Clone, Debug, Default)]
pub(crate) struct Patience(Option<Arc<AtomicBool>>);

impl Patience {
    pub(crate) fn is_limited(&self) -> bool {
        self.0.is_some()
    }

    pub(crate) fn check(&self) -> ControlFlow<()> {
        match self.0.as_ref().is_some_and(|is_over| is_over.load(Relaxed)) {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        }
    }
}

pub(crate) fn run<T: Send + 'static>(
    py: Python<'_>,
    effort: Effort,
    work: impl FnOnce(Patience) -> PyResult<T> + Send + 'static,
) -> PyResult<T> {
    let threads = match effort {
        Effort::Trifling => return without_panic(|| work(Patience::default())),
        Effort::Short => return py.detach(|| without_panic(|| work(Patience::default()))),
        Effort::Long(threads) => threads.unwrap_or(0),
    };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    let pool =
        pool.map_err(|error| PyOSError::new_err(format!("cannot start threads: {error}")))?;
    let (is_over, (sender, receiver)) = (Arc::new(AtomicBool::new(false)), mpsc::channel());
    let (patience, receiver) = (Patience(Some(Arc::clone(&is_over))), Mutex::new(receiver));
    pool.spawn(move || _ = sender.send(without_panic(|| work(patience))));
    loop {
        if let Some(result) = py.detach(|| receiver.lock().ok()?.recv_timeout(SIGNAL_INTERVAL).ok())
        {
            return result;
        }
        py.check_signals().inspect_err(|_| is_over.store(true, Relaxed))?;
    }
}

/// PyO3 would raise an exception that `except Exception` does not catch.
fn without_panic<T>(work: impl FnOnce() -> PyResult<T>) -> PyResult<T> {
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|cause| {
        let message = cause.downcast_ref::<String>().map(String::as_str);
        let message = message.or(cause.downcast_ref().copied()).unwrap_or("no cause is known");
        Err(PyRuntimeError::new_err(format!("a fault in lcs: {message}")))
    })
}
