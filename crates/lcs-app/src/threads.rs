//! The threads that a request runs on.

use std::num::NonZero;

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::error::{Error, ErrorKind};

/// A pool of the request's own, or else the caller's.
#[derive(Debug, Default)]
pub(crate) struct Threads(Option<ThreadPool>);

impl Threads {
    pub(crate) fn new(count: usize) -> Result<Self, Error> {
        let pool = ThreadPoolBuilder::new().num_threads(count).build();
        pool.map(|pool| Self(Some(pool))).map_err(|error| {
            Error::new(ErrorKind::System, format!("cannot start {count} threads: {error}"))
        })
    }

    pub(crate) fn run<R: Send>(&self, work: impl FnOnce() -> R + Send) -> R {
        match &self.0 {
            Some(pool) => pool.install(work),
            None => work(),
        }
    }

    pub(crate) fn count(&self) -> usize {
        self.run(rayon::current_num_threads)
    }
}

/// How many threads rayon would start. Asking rayon would start them.
pub(crate) fn cores() -> usize {
    let set = std::env::var("RAYON_NUM_THREADS").ok().and_then(|count| count.parse().ok());
    set.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZero::get)
}
