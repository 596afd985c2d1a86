//! Sharing the memory between a text, its join, and what works on the groups.

use lcs_runtime::{Pool, Reservation};
use packed_text::PackedText;

use crate::stop::Stop;

/// A join needs this much for its buffers, and a byte for this many letters, or it would make
/// hundreds of passes.
const MIN_SPARE: usize = 256 << 10;
const LETTERS_PER_SPARE_BYTE: usize = 64;

/// However much is free, a join stores no more than this, so that the whole process stays under 32 MB and a byte
/// per base, and under 4 GB for a pair of human genomes. The program itself and the unused ends of
/// huge pages take over half of those 32 MB.
const DEFAULT_BASE: usize = 15 << 20;
const DEFAULT_PER_LETTER: f64 = 0.75;
const DEFAULT_MAX: usize = 1900 << 20;

/// The lists that a search makes of a text's segments and strings take this much for each.
const BYTES_PER_SEGMENT: usize = 32;
const BYTES_PER_STRING: usize = 128;

/// What a search may use beside its text. Three quarters go to the join, and the rest to its groups.
#[derive(Debug)]
pub struct Memory {
    letters: usize,
    pub(crate) pool: Pool,
    _text: Reservation,
}

impl Memory {
    /// For a search of `text` within what `pool` has free, which must hold the text too.
    ///
    /// # Errors
    /// If too little is left.
    pub fn new(text: &PackedText, pool: &Pool) -> Result<Self, Stop> {
        Self::check_for(text, 1, pool)?;
        let pool = pool.part(1);
        Ok(Self { letters: text.len(), _text: pool.charge(held_bytes(text)), pool })
    }

    /// Checks that `pool` would do for a search of so many `copies` of `text` as one, before that is made.
    ///
    /// # Errors
    /// If it would not.
    pub fn check_for(text: &PackedText, copies: usize, pool: &Pool) -> Result<(), Stop> {
        Ok(pool
            .check(copies * (held_bytes(text) + text.len() / LETTERS_PER_SPARE_BYTE) + MIN_SPARE)?)
    }

    /// The bytes for work that runs beside a join.
    pub fn beside_join(&self) -> usize {
        self.alone() / 4
    }

    /// The bytes for work that runs alone.
    pub fn alone(&self) -> usize {
        self.pool.free()
    }

    /// Checks that work that runs alone can have `bytes`.
    ///
    /// # Errors
    /// If it cannot.
    pub fn check(&self, bytes: usize) -> Result<(), Stop> {
        Ok(self.pool.check(bytes)?)
    }

    /// The error for work that did not fit, if it is not known by how much.
    pub(crate) fn exhausted(&self) -> Stop {
        self.pool.shortage(self.alone().saturating_mul(2).max(self.letters)).into()
    }

    /// The bytes that a join may store.
    pub fn for_join(&self) -> usize {
        default_for_join(self.letters).min(self.alone() / 4 * 3)
    }

    /// The passes of a join that stores every second position.
    pub fn passes_of_dense_join(&self) -> usize {
        (size_of::<u64>() * self.letters / 2).div_ceil(self.for_join().max(1))
    }

    /// Whether a join whose passes turn out uneven may go on. At worst, it stores every position.
    pub(crate) fn allows_overrun(&self) -> bool {
        size_of::<u64>() * self.letters <= self.alone() / 4 * 3
    }
}

fn held_bytes(text: &PackedText) -> usize {
    let lists = BYTES_PER_SEGMENT * text.layout().segments().len()
        + BYTES_PER_STRING * text.layout().string_count();
    text.heap_size() + lists.saturating_sub(MIN_SPARE / 8)
}

pub(crate) fn default_for_join(letters: usize) -> usize {
    (DEFAULT_BASE + (DEFAULT_PER_LETTER * letters as f64) as usize).min(DEFAULT_MAX)
}
