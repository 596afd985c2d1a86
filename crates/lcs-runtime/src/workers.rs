//! Spreading numbered tasks over the caller's rayon pool, with one reusable state per thread.

use std::convert::Infallible;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::Duration;

use rayon::prelude::*;

/// Whether work may leave the calling thread. Waking a pool costs more than small inputs do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Workers {
    /// Everything runs on the calling thread; rayon is never touched.
    Inline,
    /// Tasks run on the current rayon pool.
    Pool,
    /// The same, but [`Workers::try_fold`] takes no more threads than this.
    AtMost(usize),
}

impl Workers {
    /// The choice for a job that scans `letters` letters: about 0.1 ms of work pays for threads.
    pub fn for_letters(letters: usize) -> Self {
        if letters < 200_000 { Self::Inline } else { Self::Pool }
    }

    /// The same with no more than so many `threads`, for work in which each has a costly state.
    #[must_use]
    pub fn at_most(self, threads: usize) -> Self {
        if self.count() > threads { Self::AtMost(threads.max(1)) } else { self }
    }

    /// How many tasks run at once.
    pub fn count(self) -> usize {
        match self {
            Self::Inline => 1,
            Self::Pool => rayon::current_num_threads(),
            Self::AtMost(threads) => threads,
        }
    }

    /// Runs `task` for each of `0..tasks`, and returns the states that `init` made for the threads.
    ///
    /// # Errors
    /// An error of a task. No new task starts after one.
    pub fn try_fold<S: Send, E: Send>(
        self,
        tasks: usize,
        init: impl Fn() -> S + Sync,
        task: impl Fn(&mut S, usize) -> Result<(), E> + Sync,
    ) -> Result<Vec<S>, E> {
        let next = AtomicUsize::new(0);
        let worker = |_| {
            let mut state = init();
            loop {
                let index = next.fetch_add(1, Ordering::Relaxed);
                if index >= tasks {
                    return Ok(state);
                }
                task(&mut state, index).inspect_err(|_| next.store(tasks, Ordering::Relaxed))?;
            }
        };
        if tasks <= 1 || self.count() == 1 {
            return Ok(vec![worker(0)?]);
        }
        (0..self.count().min(tasks)).into_par_iter().with_max_len(1).map(worker).collect()
    }

    /// [`Workers::try_fold`] for tasks that cannot fail.
    pub fn fold<S: Send>(
        self,
        tasks: usize,
        init: impl Fn() -> S + Sync,
        task: impl Fn(&mut S, usize) + Sync,
    ) -> Vec<S> {
        let Ok(states) = self.try_fold(tasks, init, |state, index| {
            task(state, index);
            Ok::<(), Infallible>(())
        });
        states
    }

    /// Applies `task` to every item, and returns the results in order.
    pub fn map<T: Send, R: Send>(self, items: Vec<T>, task: impl Fn(T) -> R + Sync) -> Vec<R> {
        if items.len() <= 1 || self.count() == 1 {
            items.into_iter().map(task).collect()
        } else {
            items.into_par_iter().with_max_len(1).map(&task).collect()
        }
    }

    /// Runs two closures, side by side if threads are allowed.
    pub fn join<A: Send, B: Send>(
        self,
        first: impl FnOnce() -> A + Send,
        second: impl FnOnce() -> B + Send,
    ) -> (A, B) {
        if self.count() == 1 { (first(), second()) } else { rayon::join(first, second) }
    }
}

/// Does work of the pool until a value comes; `None` if its sender is gone. With one thread, that work is what sends it.
pub fn help_until<T>(receiver: &Receiver<T>) -> Option<T> {
    /// How long it sleeps before it looks for work again.
    const NAP: Duration = Duration::from_micros(50);
    let mut nap = Duration::ZERO;
    loop {
        match receiver.recv_timeout(nap) {
            Err(RecvTimeoutError::Timeout) => {}
            other => return other.ok(),
        }
        nap = if rayon::yield_now() == Some(rayon::Yield::Executed) { Duration::ZERO } else { NAP };
    }
}
