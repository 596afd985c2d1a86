//! The memory of a whole request: one pool, from which the program, its threads, the reader and the search draw.

use lcs_runtime::{Pool, Reservation};

use crate::error::{Error, ErrorKind};
use crate::request::Request;
use crate::stream::LEAST_TO_STREAM;
use crate::threads;

/// The program itself, the buffers of its readers, and the rounding of arrays to huge pages.
const BASE: usize = 16 << 20;
/// The same for each thread.
const PER_THREAD: usize = 6 << 20;
/// An input's name, as the arguments and the request hold it.
const PER_INPUT: usize = 512;
const MARGIN: usize = 2 << 20;
/// Unless their number is named, the threads after the first get this share of what is free.
const THREADS_SHARE: usize = 4;

pub(crate) struct Account<'a> {
    pub(crate) pool: Pool,
    request: &'a Request,
    /// Whether the limit is the user's, and not the system's.
    is_named: bool,
    useful_threads: usize,
    /// With the threads that it must have.
    program: Reservation,
}

impl<'a> Account<'a> {
    pub(crate) fn new(request: &'a Request) -> Self {
        let threads = PER_THREAD * request.limits.threads.unwrap_or(1);
        let program = BASE + threads + PER_INPUT * request.inputs.len().saturating_sub(100);
        // The system's figure has a margin for the program already.
        let available = lcs_io::available_memory().saturating_add(program);
        let named = request.limits.max_memory.filter(|&limit| limit <= available);
        // With mismatches or pairs, even small inputs can take long.
        let is_linear = request.question.mismatches == 0 && !request.question.pairs;
        let useful_threads = threads::useful(request.size().filter(|_| is_linear));
        let pool = Pool::new(named.unwrap_or(available));
        Self {
            program: pool.charge(program),
            pool,
            request,
            is_named: named.is_some(),
            useful_threads,
        }
    }

    /// However little is left, the reader sees a megabyte, so that it can estimate the whole.
    pub(crate) fn for_reading(&self) -> Pool {
        self.pool.at_least(1 << 20)
    }

    /// How many threads fit beside work that is about to take `bytes`, and their memory.
    pub(crate) fn threads(&self, bytes: usize) -> (usize, Reservation) {
        let further = self.further_threads(self.pool.free().saturating_sub(bytes));
        (self.request.limits.threads.unwrap_or(1 + further), self.pool.charge(PER_THREAD * further))
    }

    fn further_threads(&self, free: usize) -> usize {
        match self.request.limits.threads {
            Some(_) => 0,
            None => (self.useful_threads - 1).min(free / THREADS_SHARE / PER_THREAD),
        }
    }

    /// The limit that leaves a step as much as one of `needed` would, if that ran beside the further `threads`.
    /// A larger limit brings more of those.
    pub(crate) fn with_room_for_threads(&self, needed: usize, threads: &Reservation) -> usize {
        let work = needed.saturating_sub(self.program.bytes() + threads.bytes());
        let further = self.further_threads(work.saturating_add(work / (THREADS_SHARE - 1)));
        work.saturating_add(self.program.bytes() + PER_THREAD * further)
    }

    /// The limit for a whole run, if reading its inputs needs one of `needed`. The search holds both strands beside
    /// the text that was read, and takes a share more so that it needs few passes.
    pub(crate) fn with_room_for_search(&self, needed: usize) -> usize {
        let inputs = needed.saturating_sub(self.program.bytes());
        let copies = if self.request.question.both_strands { 2 } else { 0 };
        needed.saturating_add(inputs.saturating_mul(copies)).saturating_add(inputs / 4 + (1 << 20))
    }

    /// The same for a streamed run, where what the reader holds is also searched, with a batch beside it.
    pub(crate) fn with_room_to_stream(&self, needed: usize) -> usize {
        needed.saturating_add(needed.saturating_sub(self.program.bytes()).max(LEAST_TO_STREAM))
    }

    /// The error if the limit would have to be `needed`. Its advice leaves room for what later steps add.
    pub(crate) fn refusal(&self, needed: usize) -> Error {
        let needed = needed.saturating_add(needed / 16 + MARGIN).div_ceil(1 << 20);
        let message = match self.is_named {
            true => {
                format!("--max-memory is too low: to be sure to fit, this needs at least {needed}M")
            }
            false => {
                format!("this needs about {needed} MiB of memory, which is more than is available")
            }
        };
        Error::new(ErrorKind::OutOfMemory, message)
    }
}
