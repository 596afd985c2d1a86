//! Sharing a memory limit between a text, its join, and what works on the groups.

use packed_text::PackedText;

use crate::stop::Stop;

/// A join needs this much for its buffers, and a byte for this many letters, or it would make
/// hundreds of passes.
const MIN_SPARE: usize = 256 << 10;
const LETTERS_PER_SPARE_BYTE: usize = 64;

/// With no limit, a join may store this much, so that the whole process stays under 32 MB and a byte
/// per base, and under 4 GB for a pair of human genomes. The program itself and the unused ends of
/// huge pages take over half of those 32 MB.
const DEFAULT_BASE: usize = 15 << 20;
const DEFAULT_PER_LETTER: f64 = 0.75;
const DEFAULT_MAX: usize = 1900 << 20;

/// The lists that a search makes of a text's segments and strings take this much for each.
const BYTES_PER_SEGMENT: usize = 32;
const BYTES_PER_STRING: usize = 128;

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
    pub fn new(text: &PackedText, also_held: usize, limit: Option<usize>) -> Result<Self, Stop> {
        let lists = BYTES_PER_SEGMENT * text.layout().segments().len()
            + BYTES_PER_STRING * text.layout().string_count();
        let held = text.heap_size() + also_held + lists.saturating_sub(MIN_SPARE / 8);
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
    pub fn check(self, bytes: usize) -> Result<(), Stop> {
        if bytes <= self.alone() { Ok(()) } else { Err(self.shortage(bytes)) }
    }

    /// The error for work that would have needed `bytes`.
    pub fn shortage(self, bytes: usize) -> Stop {
        Stop::OutOfMemory(self.held.saturating_add(bytes))
    }

    /// The error for work that did not fit, if it is not known by how much.
    pub(crate) fn exhausted(self) -> Stop {
        self.shortage(self.alone().saturating_mul(2).max(self.letters))
    }

    /// The bytes that a join may store.
    pub fn for_join(self) -> usize {
        default_for_join(self.letters).min(self.alone() / 4 * 3)
    }
}

pub(crate) fn default_for_join(letters: usize) -> usize {
    (DEFAULT_BASE + (DEFAULT_PER_LETTER * letters as f64) as usize).min(DEFAULT_MAX)
}
