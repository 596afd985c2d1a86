//! The threads that a request runs on.

use std::num::NonZero;
use std::sync::OnceLock;

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::error::{Error, ErrorKind};

/// Inputs of fewer bytes are read and searched sooner than a thread starts.
const SMALL: u64 = 100_000;
/// In larger ones, each further thread needs this many to be worth starting. They may unpack to ten times as much.
const BYTES_PER_THREAD: u64 = 128 << 10;

/// A pool of the request's own, or else the caller's.
#[derive(Debug)]
pub(crate) struct Threads {
    pool: Option<ThreadPool>,
    pub(crate) count: usize,
}

impl Threads {
    /// For inputs of this `size`, if that is known.
    pub(crate) fn new(count: usize, size: Option<u64>) -> Result<Self, Error> {
        if count == cores() && needs_no_pool(size) {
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

fn needs_no_pool(size: Option<u64>) -> bool {
    size.is_some_and(|size| size < SMALL) || rayon::current_thread_index().is_some()
}

/// The threads for linear work on inputs of this `size`, if that is known.
pub(crate) fn useful(size: Option<u64>) -> usize {
    let wanted = size.filter(|_| !needs_no_pool(size)).map(|size| 2 + size / BYTES_PER_THREAD);
    cores().min(wanted.unwrap_or(u64::MAX) as usize)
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
