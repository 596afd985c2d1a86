//! Sharing a memory limit between a text, its join, and what works on the groups.

use packed_text::PackedText;
use packed_text::workers::Workers;
use sync_sets::Runs;

use crate::Join;

/// A join needs this much for its buffers, and a byte for this many letters, or it would make
/// hundreds of passes.
const MIN_SPARE: usize = 256 << 10;
const LETTERS_PER_SPARE_BYTE: usize = 64;

/// With no limit, a join may store this much, so that the whole process stays under 32 MB and a byte
/// per base, and under 4 GB for a pair of human genomes.
const DEFAULT_BASE: usize = 20 << 20;
const DEFAULT_PER_LETTER: f64 = 0.72;
const DEFAULT_MAX: usize = 1900 << 20;

/// A run, and its few anchors while they are sorted.
const BYTES_PER_RUN: usize = 500;

/// The limit is too low for the work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct OutOfMemory {
    /// A limit that would get past this step, in bytes.
    pub needed: usize,
}

/// What a search may use beside its text. Three quarters go to the join, and the rest to its groups.
#[derive(Clone, Copy, Debug)]
pub struct Memory {
    letters: usize,
    held: usize,
    spare: Option<usize>,
}

impl Memory {
    /// For a search of `text` within `limit` bytes, of which the text and `also_held` are taken.
    ///
    /// # Errors
    /// If too little is left.
    pub fn new(
        text: &PackedText,
        also_held: usize,
        limit: Option<usize>,
    ) -> Result<Self, OutOfMemory> {
        let held = text.heap_size() + also_held;
        let memory = Self {
            letters: text.len(),
            held,
            spare: limit.map(|limit| limit.saturating_sub(held)),
        };
        memory.check(MIN_SPARE + text.len() / LETTERS_PER_SPARE_BYTE)?;
        Ok(memory)
    }

    /// Whether there is a limit.
    pub fn is_limited(self) -> bool {
        self.spare.is_some()
    }

    /// The bytes for work that runs beside a join.
    pub fn beside_join(self) -> usize {
        self.spare.map_or(usize::MAX, |spare| spare / 4)
    }

    /// The bytes for work that runs alone.
    pub fn alone(self) -> usize {
        self.spare.unwrap_or(usize::MAX)
    }

    /// Checks that work that runs alone can have `bytes`.
    ///
    /// # Errors
    /// If it cannot.
    pub fn check(self, bytes: usize) -> Result<(), OutOfMemory> {
        if bytes <= self.alone() { Ok(()) } else { Err(self.shortage(bytes)) }
    }

    /// The tau-runs within the segments of `text`.
    ///
    /// # Errors
    /// If they, and the work on their anchors, would not fit.
    pub fn runs(
        self,
        text: &PackedText,
        tau: usize,
        workers: Workers,
    ) -> Result<Runs, OutOfMemory> {
        match Runs::find_at_most(text.letters(), tau, workers, self.alone() / BYTES_PER_RUN) {
            Ok(runs) => Ok(runs.within_segments(text.layout())),
            Err(count) => Err(self.shortage(count * BYTES_PER_RUN)),
        }
    }

    /// The error for work that would have needed `bytes`.
    pub fn shortage(self, bytes: usize) -> OutOfMemory {
        OutOfMemory { needed: self.held.saturating_add(bytes) }
    }

    /// A join over the text.
    pub fn join(self, workers: Workers) -> Join {
        let default =
            (DEFAULT_BASE + (DEFAULT_PER_LETTER * self.letters as f64) as usize).min(DEFAULT_MAX);
        Join::new(self.letters)
            .workers(workers)
            .memory(self.spare.map_or(default, |spare| default.min(spare / 4 * 3)))
    }
}
