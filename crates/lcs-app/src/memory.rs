//! The memory policy: a limit on the whole process, in terms of the libraries' limits.
//!
//! ```text
//! |  base  | threads | names, maps | packed text |  the search  |
//!                    |<-- the reader's limit ------------------>|
//!                                  |<-- the search's limit ---->|
//! ```

use lcs_core::Strategy;
use lcs_io::{Corpus, Input};

use crate::error::{Error, ErrorKind};
use crate::request::Request;
use crate::threads;

/// The program itself, the buffers of its readers, and the rounding of arrays to huge pages.
const BASE: usize = 16 << 20;
/// The same for each thread.
const PER_THREAD: usize = 6 << 20;
/// An input's name, as the arguments and the request hold it.
const PER_INPUT: usize = 512;
/// Enough to read a sample of the inputs.
const LEAST_TO_READ: usize = 1 << 20;
/// Less would make the batches of a streamed search too small to be worth it.
const LEAST_TO_STREAM: usize = 8 << 20;
/// A search for one match in a corpus of up to this many bytes fits wherever the program starts.
const SMALL: usize = 8 << 20;
/// Even a list of all pairs of so few letters fits anywhere.
const TINY: usize = 1000;
/// A search for one match stays far below this multiple of its corpus, plus this many bytes.
const AMPLE_FACTOR: usize = 16;
const AMPLE_BASE: usize = 512 << 20;

#[derive(Clone, Copy)]
pub(crate) struct Policy<'a> {
    request: &'a Request,
    /// What the system has, if the request sets no limit.
    available: Option<usize>,
}

impl<'a> Policy<'a> {
    /// Reading large inputs lowers the available memory, so the system is asked for that figure
    /// first. For small ones it is asked only if the search needs it, which saves a tenth of their time.
    pub(crate) fn new(request: &'a Request) -> Self {
        let size: Option<u64> = request.inputs.iter().map(Input::size).sum();
        let is_large = size.is_none_or(|bytes| bytes as usize > 4 * SMALL);
        let available = (is_large && request.limits.max_memory.is_none())
            .then(lcs_io::available_memory)
            .flatten();
        Self { request, available }
    }

    /// The reader's limit, if the request has one. With nothing left for it, the reader still gets
    /// to see a little, and so to estimate the whole.
    pub(crate) fn for_reading(self) -> Option<usize> {
        let overhead = self.overhead(self.least_threads());
        self.request
            .limits
            .max_memory
            .map(|limit| limit.saturating_sub(overhead).max(LEAST_TO_READ))
    }

    /// The numbers of threads to search with under a limit, each tried if the one before has left
    /// too little. Unless the request names it, threads get half of what the corpus has left.
    pub(crate) fn thread_counts(self, corpus: &Corpus, limit: usize) -> Vec<usize> {
        let spare = limit.saturating_sub(self.overhead(1) + self.copies() * corpus.heap_size());
        let most = self
            .request
            .limits
            .threads
            .unwrap_or_else(|| threads::cores().min(1 + spare / 2 / PER_THREAD));
        let mut counts = vec![most, self.least_threads()];
        counts.dedup();
        counts
    }

    /// The search's limit; `None` if the memory is ample.
    pub(crate) fn for_search(self, corpus: &Corpus, threads: usize) -> Option<usize> {
        let question = &self.request.question;
        let can_outgrow_input = question.all
            || question.min_length.is_some() && !question.spans
            || question.top.is_some()
            || question.strategy != Strategy::Auto;
        let is_worth_asking =
            can_outgrow_input && corpus.text().len() > TINY || corpus.heap_size() > SMALL;
        let available =
            self.available.or_else(|| is_worth_asking.then(lcs_io::available_memory).flatten());
        let scarce = available.filter(|&bytes| {
            can_outgrow_input || bytes < AMPLE_FACTOR * corpus.heap_size() + AMPLE_BASE
        });
        // The system's figure has a reserve already.
        let limit = self
            .request
            .limits
            .max_memory
            .map(|limit| limit.saturating_sub(self.overhead(threads)))
            .or(scarce)?;
        Some(limit.saturating_sub(beside_text(corpus)))
    }

    /// The refusal if reading needs about `bytes`. It adds what the search will want, and a margin.
    pub(crate) fn too_little_to_read(self, bytes: usize) -> Error {
        self.shortage(
            bytes.saturating_mul(self.copies()).saturating_add(bytes / 4).saturating_add(1 << 20),
        )
    }

    /// The refusal if the search needs a limit of `bytes`.
    pub(crate) fn too_little_to_search(self, corpus: &Corpus, bytes: usize) -> Error {
        self.shortage(bytes.saturating_add(beside_text(corpus)))
    }

    /// The bytes for making the masks of `corpus`, if the request has a limit.
    pub(crate) fn for_masks(self, corpus: &Corpus) -> Result<Option<usize>, Error> {
        let Some(limit) = self.request.limits.max_memory else { return Ok(None) };
        let spare =
            limit.saturating_sub(self.overhead(self.streaming_threads()) + corpus.heap_size());
        if !self.request.masks.not_in.is_empty() && spare < LEAST_TO_STREAM {
            return Err(self.too_little_to_mask(corpus.heap_size(), LEAST_TO_STREAM / 2));
        }
        Ok(Some(spare))
    }

    /// The refusal if masks need `bytes` beside a corpus of `held`. A larger limit also brings more
    /// threads, which take up to a quarter of it.
    pub(crate) fn too_little_to_mask(self, held: usize, bytes: usize) -> Error {
        self.shortage(held.saturating_add(bytes.saturating_mul(2)).saturating_mul(4) / 3)
    }

    /// The bytes for all of a streamed search, if the request has a limit.
    pub(crate) fn for_streaming(self) -> Result<Option<usize>, Error> {
        let spare = self
            .request
            .limits
            .max_memory
            .map(|limit| limit.saturating_sub(self.overhead(self.streaming_threads())));
        if spare.is_some_and(|spare| spare < LEAST_TO_STREAM) {
            Err(self.shortage(LEAST_TO_STREAM))
        } else {
            Ok(spare)
        }
    }

    /// Unless the request names their number, threads get a quarter of the limit.
    pub(crate) fn streaming_threads(self) -> usize {
        let limits = self.request.limits;
        let fitting = limits.max_memory.map_or(usize::MAX, |limit| {
            1 + limit.saturating_sub(BASE + PER_THREAD + LEAST_TO_STREAM) / 4 / PER_THREAD
        });
        limits.threads.unwrap_or_else(|| threads::cores().min(fitting))
    }

    /// The refusal if the reader or the search, which each get half, needs `bytes`.
    pub(crate) fn too_little_to_stream(self, bytes: usize) -> Error {
        self.shortage(bytes.saturating_mul(4))
    }

    fn shortage(self, bytes: usize) -> Error {
        let needed = bytes.saturating_add(self.overhead(self.least_threads())).div_ceil(1 << 20);
        let message = match self.request.limits.max_memory {
            Some(_) => format!("--max-memory is too low: this needs at least {needed}M"),
            None => format!(
                "this needs at least {needed} MiB of memory, which is more than is available"
            ),
        };
        Error::new(ErrorKind::OutOfMemory, message)
    }

    /// With both strands, the search holds a text of twice the size beside the one that was read.
    fn copies(self) -> usize {
        if self.request.question.both_strands { 3 } else { 1 }
    }

    fn least_threads(self) -> usize {
        self.request.limits.threads.unwrap_or(1)
    }

    fn overhead(self, threads: usize) -> usize {
        BASE + PER_THREAD * threads + PER_INPUT * self.request.inputs.len().saturating_sub(100)
    }
}

fn beside_text(corpus: &Corpus) -> usize {
    corpus.heap_size() - corpus.text().heap_size()
}
