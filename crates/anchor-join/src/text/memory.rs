//! Sharing a memory limit between a text, its join, and what works on the groups.

use packed_text::PackedText;
use packed_text::workers::Workers;

use crate::Join;

/// A join needs this much for its buffers, and a byte for this many letters, or it would make
/// hundreds of passes.
const MIN_SPARE: usize = 256 << 10;
const LETTERS_PER_SPARE_BYTE: usize = 64;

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

    /// The error for work that would have needed `bytes`.
    pub fn shortage(self, bytes: usize) -> OutOfMemory {
        OutOfMemory { needed: self.held.saturating_add(bytes) }
    }

    /// A join over the text. With no limit, it and the text stay under a byte per base, and under
    /// 4 GB for a pair of human genomes.
    pub fn join(self, workers: Workers) -> Join {
        let default = ((24 << 20) + self.letters / 100 * 72).min(1900 << 20);
        Join::new(self.letters)
            .workers(workers)
            .memory(self.spare.map_or(default, |spare| default.min(spare / 4 * 3)))
    }
}
