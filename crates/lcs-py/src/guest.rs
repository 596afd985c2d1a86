//! Working inside someone else's process.
//!
//! Long work gets a pool of its own, whose threads end with it. So nothing is left that a `fork` could
//! break, and rayon's global pool is never started. The calling thread only waits, and wakes to let
//! Python handle signals. After Ctrl-C it returns at once, and the work stops at its next check.

use std::ops::ControlFlow;
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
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
pub(crate) struct Patience(Option<Arc<Flags>>);

#[derive(Debug, Default)]
struct Flags {
    is_over: AtomicBool,
    must_end: AtomicBool,
}

impl Patience {
    pub(crate) fn is_limited(&self) -> bool {
        self.0.is_some()
    }

    /// From now on the caller waits for the work to end even after Ctrl-C, since it has files to remove.
    pub(crate) fn insist(&self) {
        self.0.iter().for_each(|flags| flags.must_end.store(true, SeqCst));
    }

    pub(crate) fn check(&self) -> ControlFlow<()> {
        match self.0.as_ref().is_some_and(|flags| flags.is_over.load(SeqCst)) {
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
    run_showing(py, effort, || Ok(()), work)
}

/// The same, where `show` is called on the calling thread now and then during long work.
pub(crate) fn run_showing<T: Send + 'static>(
    py: Python<'_>,
    effort: Effort,
    show: impl Fn() -> PyResult<()>,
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
    let (flags, (sender, receiver)) = (Arc::<Flags>::default(), mpsc::channel());
    let (patience, receiver) = (Patience(Some(Arc::clone(&flags))), Mutex::new(receiver));
    pool.spawn(move || _ = sender.send(without_panic(|| work(patience))));
    loop {
        if let Some(result) = py.detach(|| receiver.lock().ok()?.recv_timeout(SIGNAL_INTERVAL).ok())
        {
            return result;
        }
        py.check_signals().and_then(|()| show()).inspect_err(|_| {
            flags.is_over.store(true, SeqCst);
            if flags.must_end.load(SeqCst) {
                py.detach(|| receiver.lock().ok()?.recv().ok());
            }
        })?;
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
