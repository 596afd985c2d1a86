//! The threads that a request runs on.

use std::num::NonZero;
use std::sync::OnceLock;

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::error::{Error, ErrorKind};

/// A pool of the request's own, or else the caller's.
#[derive(Debug)]
pub(crate) struct Threads {
    pool: Option<ThreadPool>,
    pub(crate) count: usize,
}

impl Threads {
    /// Work that `is_small` is not worth starting a pool for.
    pub(crate) fn new(count: usize, is_small: bool) -> Result<Self, Error> {
        if count == cores() && (is_small || rayon::current_thread_index().is_some()) {
            return Ok(Self { pool: None, count });
        }
        let pool = ThreadPoolBuilder::new().num_threads(count).build();
        pool.map(|pool| Self { pool: Some(pool), count }).map_err(|error| {
            Error::new(ErrorKind::System, format!("cannot start {count} threads: {error}"))
        })
    }

    pub(crate) fn run<R: Send>(&self, work: impl FnOnce() -> R + Send) -> R {
        match &self.pool {
            Some(pool) => pool.install(work),
            None => work(),
        }
    }
}

/// The threads of the caller's pool, or else those that rayon would start. Asking rayon would start them.
pub(crate) fn cores() -> usize {
    if rayon::current_thread_index().is_some() {
        return rayon::current_num_threads();
    }
    // The system answers from several files.
    static CORES: OnceLock<Option<NonZero<usize>>> = OnceLock::new();
    let set = std::env::var("RAYON_NUM_THREADS").ok().and_then(|count| count.parse().ok());
    set.or_else(|| *CORES.get_or_init(|| std::thread::available_parallelism().ok()))
        .map_or(1, NonZero::get)
}
