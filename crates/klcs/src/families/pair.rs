//! The members of the families, and the result.

use lce_index::Fragment;

/// Two fragments of a text. Each must lie within one record.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StringPair {
    /// Is read backwards, from the letter before its position.
    pub first: Fragment,
    /// Is read forwards.
    pub second: Fragment,
}

/// The result of [`max_pair_lcp`](crate::max_pair_lcp).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BestPair {
    /// The sum of the two common prefixes.
    pub value: usize,
    /// The index of the chosen pair in each family.
    pub members: [usize; 2],
}
