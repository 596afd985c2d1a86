//! The account of what the readers hold.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use lcs_runtime::workers::Workers;
use lcs_runtime::{Pool, Reservation};

use crate::error::{Error, ErrorKind};

/// What the buffers and decoders of a thread may take if inputs are read side by side, and a margin.
const BYTES_PER_THREAD: usize = 64 << 20;
/// Room for more letters than this is not asked for in advance. The system might refuse it, and so
/// end the process before the limit could be reported.
pub(crate) const MAX_RESERVED: usize = 1 << 33;

/// The bytes that all readers together may hold.
#[derive(Debug)]
pub(crate) struct MemoryLimit {
    pool: Pool,
    /// What was free at the start.
    room: usize,
    /// What stays until the end.
    kept: Mutex<Reservation>,
    /// What is on [`Loan`], and the most that one may take.
    lent: AtomicUsize,
    largest_loan: AtomicUsize,
    /// The size of the current step's input, and how much of that has been read.
    size: AtomicUsize,
    read: AtomicUsize,
    /// What earlier steps have kept, and a guess at the most that any will hold.
    earlier: AtomicUsize,
    expected: AtomicUsize,
}

impl MemoryLimit {
    pub(crate) fn new(pool: Pool) -> Self {
        let [lent, largest_loan, size, read, earlier, expected] = Default::default();
        Self {
            room: pool.free(),
            kept: Mutex::new(pool.charge(0)),
            pool,
            lent,
            largest_loan,
            size,
            read,
            earlier,
            expected,
        }
    }

    /// Whether there is too little room for several threads to read, beside the largest decoder so far.
    pub(crate) fn is_tight(&self) -> bool {
        let threads = rayon::current_thread_index().map_or(1, |_| rayon::current_num_threads());
        self.room / threads < BYTES_PER_THREAD + self.largest_loan()
    }

    /// Whether there is room to hold inputs of this `size` twice.
    pub(crate) fn allows_twice(&self, size: usize) -> bool {
        !self.is_tight() && size <= self.room / 2
    }

    /// The most that one buffer has asked for so far. Once the inputs are open, that is a decoder's window.
    pub(crate) fn largest_loan(&self) -> usize {
        self.largest_loan.load(Relaxed)
    }

    /// The threads that unpack one file. Several need larger buffers, so they are used only if the limit
    /// is not tight, and if the caller runs in a pool already.
    pub(crate) fn unpackers(&self) -> Workers {
        let has_company =
            rayon::current_thread_index().is_some() && rayon::current_num_threads() > 1;
        if has_company && !self.is_tight() { Workers::Pool } else { Workers::Inline }
    }

    /// Starts an attempt to read inputs of this `size`, and forgets what an earlier one has kept.
    pub(crate) fn start(&self, size: usize) {
        *self.kept() = self.pool.charge(0);
        self.start_step(size);
    }

    /// Starts a step whose claims grow with its way through `size` bytes or letters.
    pub(crate) fn start_step(&self, size: usize) {
        self.size.store(size, Relaxed);
        self.read.store(0, Relaxed);
        self.earlier.store(self.kept().bytes(), Relaxed);
    }

    /// Notes that all steps together may hold about `bytes`, so that a refusal can include the later ones.
    pub(crate) fn expect(&self, bytes: usize) {
        self.expected.store(bytes, Relaxed);
    }

    /// Notes that more of that size has been read, so that a refusal can estimate the whole.
    pub(crate) fn advance(&self, size: usize) {
        self.read.fetch_add(size, Relaxed);
    }

    /// Accounts for `bytes` more of `file`, which stay.
    pub(crate) fn claim(&self, file: &str, bytes: usize) -> Result<(), Error> {
        let fits = self.kept().add(bytes);
        if fits { Ok(()) } else { Err(self.refusal(file)) }
    }

    /// Opens an account for a buffer that may grow to `most` bytes, and is freed before the end.
    pub(crate) fn loan(self: &Arc<Self>, most: usize) -> Loan {
        self.largest_loan.fetch_max(most, Relaxed);
        Loan { limit: Arc::clone(self), most, held: self.pool.charge(0) }
    }

    /// The same for a buffer of which nothing is known.
    pub(crate) fn loan_of_unknown_size(self: &Arc<Self>) -> Loan {
        Loan { limit: Arc::clone(self), most: usize::MAX, held: self.pool.charge(0) }
    }

    /// A loan of `bytes` at once.
    pub(crate) fn borrow(self: &Arc<Self>, file: &str, bytes: usize) -> Result<Loan, Error> {
        let mut loan = self.loan(bytes);
        loan.grow(file, bytes).map(|()| loan)
    }

    fn kept(&self) -> MutexGuard<'_, Reservation> {
        self.kept.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// It estimates what all inputs need, from the share of them that has been read.
    pub(crate) fn refusal(&self, file: &str) -> Error {
        let (kept, lent) = (self.kept().bytes(), self.lent.load(Relaxed));
        let (size, read) = (self.size.load(Relaxed) as f64, self.read.load(Relaxed) as f64);
        let of_step = kept.saturating_sub(self.earlier.load(Relaxed)) as f64;
        let unread = if read > 0.0 { (of_step * (size / read - 1.0).max(0.0)) as usize } else { 0 };
        let unclaimed = self.largest_loan().saturating_sub(lent);
        let more = unread
            .max(self.expected.load(Relaxed).saturating_sub(kept + lent))
            .saturating_add(unclaimed);
        let (shown, room) = ((kept + lent).saturating_add(more).div_ceil(1 << 20), self.room >> 20);
        let cause = format!(
            "too large: the inputs need about {shown} MiB of memory, and {room} MiB can be had"
        );
        Error::in_file(ErrorKind::TooLarge, file, cause).needing(self.pool.shortage(more).needed)
    }
}

/// Memory that counts against the limit until this is dropped.
#[derive(Debug)]
pub(crate) struct Loan {
    limit: Arc<MemoryLimit>,
    most: usize,
    held: Reservation,
}

impl Loan {
    /// Accounts for `bytes` more, up to the most that the buffer takes.
    pub(crate) fn grow(&mut self, file: &str, bytes: usize) -> Result<(), Error> {
        let bytes = bytes.min(self.most - self.held.bytes());
        self.limit.lent.fetch_add(bytes, Relaxed);
        if self.held.add(bytes) { Ok(()) } else { Err(self.limit.refusal(file)) }
    }
}

impl Drop for Loan {
    fn drop(&mut self) {
        self.limit.lent.fetch_sub(self.held.bytes(), Relaxed);
    }
}
