//! A match of two places.

use std::cmp::Reverse;

/// A match of two places. Of two, the greater is the longer, or else the earlier.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Found {
    /// Its letters.
    pub len: usize,
    starts: Reverse<[usize; 2]>,
}

impl Found {
    /// The `len` letters from each of `starts` on.
    pub fn new(starts: [usize; 2], len: usize) -> Self {
        Self { len, starts: Reverse(starts) }
    }

    /// Where its two copies start.
    pub fn starts(self) -> [usize; 2] {
        self.starts.0
    }
}
