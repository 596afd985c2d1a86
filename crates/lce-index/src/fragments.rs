//! Fragments of a packed text, as strings to be sorted.

use packed_text::{Direction, Letters};

use crate::StringSet;

/// `len` letters, read from `position` in a direction that is given with it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fragment {
    /// Where reading starts.
    pub position: usize,
    /// How many letters are read.
    pub len: usize,
}

/// `common` has the contract of [`Letters::common`], with the direction fixed.
pub(crate) struct Fragments<'a, F> {
    pub(crate) letters: &'a Letters,
    pub(crate) direction: Direction,
    pub(crate) fragments: &'a [Fragment],
    pub(crate) common: F,
}

impl<F: Fn(usize, usize, usize) -> usize + Sync> StringSet for Fragments<'_, F> {
    fn count(&self) -> usize {
        self.fragments.len()
    }

    fn width(&self) -> u32 {
        self.letters.width()
    }

    fn len(&self, item: usize) -> usize {
        self.fragments[item].len
    }

    fn common_prefix(&self, a: usize, b: usize, known: usize) -> usize {
        let [a, b] = [self.fragments[a], self.fragments[b]];
        let from = |fragment: Fragment| self.direction.advance(fragment.position, known);
        known + (self.common)(from(a), from(b), a.len.min(b.len) - known)
    }

    fn prefetch(&self, item: usize) {
        self.letters.prefetch(self.fragments[item].position);
    }

    fn sort_key(&self, item: usize, depth: usize, count: usize) -> u64 {
        let position = self.direction.advance(self.fragments[item].position, depth);
        self.letters.sort_key(self.direction, position, count)
    }
}
