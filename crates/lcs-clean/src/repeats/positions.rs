//! One number for each letter of a corpus, however that is cut into batches.

use std::ops::RangeInclusive;

use lcs_io::Corpus;

use crate::error::Error;

/// A position is the number of a file, and below it this many bits for the letter. The top bit stays free.
const LETTER_BITS: u32 = 40;
const MAX_FILES: usize = 1 << (63 - LETTER_BITS);

/// Numbers the letters of batches that come in order, and have whole records. One number is left out after each record.
#[derive(Clone, Copy, Debug, Default)]
pub struct Positions {
    first_file: usize,
    next: u64,
}

impl Positions {
    /// For files that have so many before them, which are read elsewhere.
    pub fn after(files: usize) -> Self {
        Self { first_file: files, next: 0 }
    }

    /// All that the file with this number can have.
    pub fn of_file(number: usize) -> RangeInclusive<u64> {
        (number as u64) << LETTER_BITS..=((number as u64 + 1) << LETTER_BITS) - 1
    }

    /// Where each record of the next `batch` starts.
    ///
    /// # Errors
    /// Beyond 2^23 files, or 2^40 letters in one.
    pub fn of(&mut self, batch: &Corpus) -> Result<Vec<u64>, Error> {
        let start = |record: lcs_io::Record<'_>| {
            let number = self.first_file + record.file_number();
            let (file, start) =
                (Self::of_file(number), self.next.max(*Self::of_file(number).start()));
            self.next = start + record.len() as u64 + 1;
            let refusal = || {
                Error::Usage(
                    "a corpus beyond memory has at most 2^23 files, of 2^40 letters each"
                        .to_owned(),
                )
            };
            (number < MAX_FILES && file.contains(&self.next)).then_some(start).ok_or_else(refusal)
        };
        batch.records(0).map(start).collect()
    }
}
