//! The account of what the readers hold.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use packed_text::workers::Workers;

use super::system::available_memory;
use crate::error::{Error, ErrorKind};

/// Inputs below this are never refused, so the system need not be asked.
const ALWAYS_FITS: usize = 16 << 20;
/// Room for more letters than this is not asked for in advance. The system might refuse it, and so
/// end the process before the limit could be reported.
pub(crate) const MAX_RESERVED: usize = 1 << 33;

/// The bytes that all readers together may hold.
#[derive(Debug, Default)]
pub(crate) struct MemoryLimit {
    limit: OnceLock<usize>,
    is_tight: bool,
    /// What stays until the end, and what is on [`Loan`].
    kept: AtomicUsize,
    lent: AtomicUsize,
    largest_loan: AtomicUsize,
    /// The size of the inputs, and how much of that has been read.
    size: AtomicUsize,
    read: AtomicUsize,
}

impl MemoryLimit {
    /// With no `limit`, it is what the system has available.
    pub(crate) fn new(limit: Option<usize>) -> Self {
        Self {
            limit: limit.map_or_else(OnceLock::new, OnceLock::from),
            is_tight: limit.is_some(),
            ..Self::default()
        }
    }

    /// Whether the caller has set the limit, and so wants nothing held twice.
    pub(crate) fn is_tight(&self) -> bool {
        self.is_tight
    }

    /// The threads that unpack one file. Several need larger buffers, so they are used only if the limit
    /// is not tight, and if the caller runs in a pool already.
    pub(crate) fn unpackers(&self) -> Workers {
        let has_company =
            rayon::current_thread_index().is_some() && rayon::current_num_threads() > 1;
        if has_company && !self.is_tight { Workers::Pool } else { Workers::Inline }
    }

    /// Starts an attempt to read inputs of this `size`, and forgets what an earlier one has kept.
    pub(crate) fn start(&self, size: usize) {
        self.size.store(size, Relaxed);
        self.read.store(0, Relaxed);
        self.kept.store(0, Relaxed);
    }

    /// Notes that more of that size has been read, so that a refusal can estimate the whole.
    pub(crate) fn advance(&self, size: usize) {
        self.read.fetch_add(size, Relaxed);
    }

    /// Accounts for `bytes` more of `file`, which stay.
    pub(crate) fn claim(&self, file: &str, bytes: usize) -> Result<(), Error> {
        self.kept.fetch_add(bytes, Relaxed);
        self.check(file)
    }

    /// Opens an account for a buffer that may grow to `most` bytes, and is freed before the end.
    pub(crate) fn loan(self: &Arc<Self>, most: usize) -> Loan {
        self.largest_loan.fetch_max(most, Relaxed);
        Loan { limit: Arc::clone(self), most, bytes: 0 }
    }

    /// The same for a buffer of which nothing is known.
    pub(crate) fn loan_of_unknown_size(self: &Arc<Self>) -> Loan {
        Loan { limit: Arc::clone(self), most: usize::MAX, bytes: 0 }
    }

    /// A loan of `bytes` at once.
    pub(crate) fn borrow(self: &Arc<Self>, file: &str, bytes: usize) -> Result<Loan, Error> {
        let mut loan = self.loan(bytes);
        loan.grow(file, bytes).map(|()| loan)
    }

    fn check(&self, file: &str) -> Result<(), Error> {
        let (kept, lent) = (self.kept.load(Relaxed), self.lent.load(Relaxed));
        if kept + lent <= ALWAYS_FITS && self.limit.get().is_none() {
            return Ok(());
        }
        let limit = *self.limit.get_or_init(|| available_memory().unwrap_or(usize::MAX));
        if kept + lent <= limit {
            return Ok(());
        }
        let (size, read) = (self.size.load(Relaxed) as f64, self.read.load(Relaxed) as f64);
        let whole = if read > 0.0 { (kept as f64 * (size / read).max(1.0)) as usize } else { kept };
        let needed = whole.saturating_add(lent.max(self.largest_loan.load(Relaxed)));
        let (shown, limit) = (needed.div_ceil(1 << 20), limit >> 20);
        let cause = format!(
            "too large: the inputs need about {shown} MiB of memory, and {limit} MiB can be had"
        );
        Err(Error::in_file(ErrorKind::TooLarge, file, cause).needing(needed))
    }
}

/// Memory that counts against the limit until this is dropped.
#[derive(Debug)]
pub(crate) struct Loan {
    limit: Arc<MemoryLimit>,
    most: usize,
    bytes: usize,
}

impl Loan {
    /// Accounts for `bytes` more, up to the most that the buffer takes.
    pub(crate) fn grow(&mut self, file: &str, bytes: usize) -> Result<(), Error> {
        let bytes = bytes.min(self.most - self.bytes);
        self.bytes += bytes;
        self.limit.lent.fetch_add(bytes, Relaxed);
        self.limit.check(file)
    }
}

impl Drop for Loan {
    fn drop(&mut self) {
        self.limit.lent.fetch_sub(self.bytes, Relaxed);
    }
}
