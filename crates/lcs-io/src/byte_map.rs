//! From the letters of a text file back to its bytes.

use std::ops::Range;

use crate::feeds::{Feeds, STRETCH_LEN};

/// In the place of a length, this marks an entry that only bridges a gap, in steps of [`STEP`] letters.
const BRIDGE: u8 = u8::MAX;
const STEP: usize = 256;

/// How many bytes each letter of a file takes. Only those that take other than one unit are listed.
#[derive(Clone, Debug)]
pub(crate) struct ByteMap {
    /// Where the letters of the file are in the text.
    pub(crate) letters: Range<usize>,
    pub(crate) mark_len: usize,
    /// The bytes of an ASCII character.
    pub(crate) unit_len: usize,
    /// A number of letters of one unit, and the length of the letter after them.
    pub(crate) entries: Vec<[u8; 2]>,
    /// The position after the last letter that the entries cover.
    covered: usize,
    /// The line feeds of the file's first stretches, if they were counted on the way.
    pub(crate) feeds: Vec<Feeds>,
}

impl ByteMap {
    pub(crate) fn new(start: usize, mark_len: usize, unit_len: usize) -> Self {
        let (entries, feeds) = (Vec::new(), Vec::new());
        Self { letters: start..start, mark_len, unit_len, entries, covered: start, feeds }
    }

    pub(crate) fn letters(&self) -> Range<usize> {
        self.letters.clone()
    }

    pub(crate) fn heap_size(&self) -> usize {
        size_of::<Self>() + size_of_val(&self.entries[..]) + size_of_val(&self.feeds[..])
    }

    /// The letters and the bytes that an entry covers.
    #[inline]
    pub(crate) fn covered_by(&self, entry: usize) -> Option<(usize, usize)> {
        let &[count, len] = self.entries.get(entry)?;
        let count = usize::from(count);
        Some(match len {
            BRIDGE => (STEP * count, STEP * count * self.unit_len),
            _ => (count + 1, count * self.unit_len + usize::from(len)),
        })
    }

    /// Counts the line feeds of the stretches that have been completed. `letters` start with the file's.
    #[inline]
    pub(crate) fn count_feeds(&mut self, letters: &[u8]) {
        let stretches =
            letters[self.feeds.len() * STRETCH_LEN..self.letters.len()].chunks_exact(STRETCH_LEN);
        self.feeds.extend(stretches.map(|stretch| Feeds::in_bytes(stretch, b'\n')));
    }

    /// Adds `count` letters of one unit each.
    pub(crate) fn push_units(&mut self, count: usize) {
        self.letters.end += count;
    }

    /// Adds a letter of `len` bytes.
    #[inline]
    pub(crate) fn push(&mut self, len: usize) {
        debug_assert!(len < BRIDGE.into());
        if len != self.unit_len {
            let gap = self.letters.end - self.covered;
            let mut steps = gap / STEP;
            while steps > 0 {
                let taken = steps.min(u8::MAX.into());
                self.entries.push([taken as u8, BRIDGE]);
                steps -= taken;
            }
            self.entries.push([(gap % STEP) as u8, len as u8]);
            self.covered = self.letters.end + 1;
        }
        self.letters.end += 1;
    }
}
