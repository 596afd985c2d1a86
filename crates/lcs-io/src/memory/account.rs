//! What the readers hold of the pool, and the refusal if that is too much.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use lcs_runtime::workers::Workers;
use lcs_runtime::{Pool, Reservation};

use crate::error::{Error, ErrorKind};

/// What the buffers and decoders of a thread may take if inputs are read side by side, and a margin.
const BYTES_PER_THREAD: usize = 64 << 20;

/// Its clones are the same account.
#[derive(Clone, Debug, Default)]
pub(crate) struct Account {
    pool: Pool,
    /// What was taken at the start, and what was free.
    before: usize,
    room: usize,
    /// The most that a decoder has said it may hold.
    window: Arc<AtomicUsize>,
}

/// Memory that counts against the limit until this is dropped.
#[derive(Debug)]
pub(crate) struct Loan(Reservation, Account);

impl Account {
    pub(crate) fn new(pool: Pool) -> Self {
        Self { before: pool.shortage(0).needed, room: pool.free(), pool, window: Arc::default() }
    }

    /// The threads for a job on so many `letters`, if sharing it takes `bytes` more. Where memory is tight, there is one.
    pub(crate) fn workers(&self, letters: usize, bytes: usize) -> Workers {
        let threads = rayon::current_thread_index().map_or(1, |_| rayon::current_num_threads());
        let is_ample =
            self.room.saturating_sub(bytes) / threads >= BYTES_PER_THREAD + self.window(0);
        if is_ample { Workers::for_letters(letters) } else { Workers::Inline }
    }

    /// Notes that a decoder may hold `bytes`, and returns the most that any may.
    pub(crate) fn window(&self, bytes: usize) -> usize {
        self.window.fetch_max(bytes, Relaxed).max(bytes)
    }

    pub(crate) fn loan(&self) -> Loan {
        Loan(self.pool.charge(0), self.clone())
    }

    /// If `error` is for lack of memory, the same for work that would take `bytes` and a decoder.
    pub(crate) fn with_estimate(&self, error: Error, bytes: impl FnOnce() -> usize) -> Error {
        let (Some(file), Some(needed)) = (error.file(), error.needed_memory()) else {
            return error;
        };
        self.refusal(
            file,
            needed.max(self.pool.shortage(bytes().saturating_add(self.window(0))).needed),
        )
    }

    /// The pool's limit would have to be `needed`.
    fn refusal(&self, file: &str, needed: usize) -> Error {
        let (shown, room) = (needed.saturating_sub(self.before).div_ceil(1 << 20), self.room >> 20);
        let cause = format!(
            "too large: the inputs need about {shown} MiB of memory, and {room} MiB can be had"
        );
        Error::in_file(ErrorKind::TooLarge, file, cause).needing(needed)
    }
}

impl Loan {
    /// Makes it `bytes`, unless it is larger already. A refusal names `file`.
    #[inline]
    pub(crate) fn grow_to(&mut self, file: &str, bytes: usize) -> Result<(), Error> {
        // With a little to spare, threads seldom meet at the pool.
        let lacking = bytes.saturating_sub(self.0.bytes());
        if lacking > 0 { self.add(file, lacking + (bytes / 16).min(64 << 10)) } else { Ok(()) }
    }

    pub(crate) fn add(&mut self, file: &str, bytes: usize) -> Result<(), Error> {
        let Self(held, account) = self;
        held.add(bytes)
            .then_some(())
            .ok_or_else(|| account.refusal(file, account.pool.shortage(0).needed))
    }
}
