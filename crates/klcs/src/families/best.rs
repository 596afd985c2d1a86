//! The best pair so far.

use super::modified::Sources;

pub(super) struct Best<'a> {
    /// The two strings of the pairs.
    pub(super) strings: [Sources<'a>; 2],
    /// Only this much or more is of interest.
    pub(super) wanted: usize,
    /// The value, and the sources that reach it.
    pub(super) found: Option<(usize, [u32; 2])>,
}

impl Best<'_> {
    /// Measures a source of each family in the text.
    pub(super) fn offer(&mut self, sources: [u32; 2]) {
        let value = self.strings.iter().map(|strings| strings.agreement(sources)).sum();
        if value >= self.wanted {
            (self.wanted, self.found) = (value + 1, Some((value, sources)));
        }
    }
}
