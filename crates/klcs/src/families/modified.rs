//! Modified strings: a fragment of the text with a few letters replaced, and never spelled out.

use lce_index::{Fragment, StringSet};
use packed_text::Direction;
use smallvec::SmallVec;

use crate::ruler::Ruler;

/// A letter's code; or for a hole, which matches nothing, a value that is its own.
pub(super) type Letter = u64;

/// Offsets in increasing order, each with its new letter.
pub(super) type Changes = SmallVec<[(usize, Letter); 3]>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Modified {
    /// The number of the pair that it is a string of.
    pub(super) source: u32,
    pub(super) changes: Changes,
}

/// One string of each pair, all read in one direction.
#[derive(Clone, Copy)]
pub(super) struct Sources<'a> {
    pub(super) ruler: &'a Ruler<'a>,
    pub(super) direction: Direction,
    pub(super) fragments: &'a [Fragment],
}

impl Sources<'_> {
    fn position(&self, string: &Modified, offset: usize) -> usize {
        self.direction.advance(self.fragments[string.source as usize].position, offset)
    }

    pub(super) fn len(&self, string: &Modified) -> usize {
        self.fragments[string.source as usize].len
    }

    pub(super) fn letter(&self, string: &Modified, offset: usize) -> Letter {
        if let Some(&(_, letter)) = string.changes.iter().find(|change| change.0 == offset) {
            return letter;
        }
        let text = self.ruler.text;
        let position =
            self.position(string, offset) - usize::from(self.direction == Direction::Backward);
        if text.layout().holes_in(position..position + 1).is_empty() {
            text.letters().get(position).into()
        } else {
            (1 << 32) + position as Letter
        }
    }

    /// Jumps through the text from one change to the next.
    fn common_prefix(&self, a: &Modified, b: &Modified, mut equal: usize) -> usize {
        let len = self.len(a).min(self.len(b));
        loop {
            let changes = a.changes.iter().chain(&b.changes).map(|change| change.0);
            let next = changes.filter(|&offset| offset >= equal).fold(len, usize::min);
            let places = [self.position(a, equal), self.position(b, equal)];
            equal = if places[0] == places[1] {
                next
            } else {
                equal + self.ruler.equal(self.direction, places, next - equal)
            };
            if equal < next || equal == len || self.letter(a, equal) != self.letter(b, equal) {
                return equal;
            }
            equal += 1;
        }
    }
}

/// Modified strings, to be sorted.
pub(super) struct ModifiedSet<'a> {
    pub(super) sources: Sources<'a>,
    pub(super) strings: &'a [Modified],
}

impl StringSet for ModifiedSet<'_> {
    fn count(&self) -> usize {
        self.strings.len()
    }

    /// With holes, a letter takes a whole key.
    fn width(&self) -> u32 {
        let text = self.sources.ruler.text;
        if text.layout().holes().is_empty() { text.letters().width() } else { Letter::BITS }
    }

    fn len(&self, item: usize) -> usize {
        self.sources.len(&self.strings[item])
    }

    fn common_prefix(&self, a: usize, b: usize, known: usize) -> usize {
        self.sources.common_prefix(&self.strings[a], &self.strings[b], known)
    }

    fn sort_key(&self, item: usize, depth: usize, count: usize) -> u64 {
        let (sources, string, width) = (self.sources, &self.strings[item], self.width() as usize);
        if width == Letter::BITS as usize {
            return if count == 0 { 0 } else { sources.letter(string, depth) };
        }
        let key = sources.ruler.text.letters().sort_key(
            sources.direction,
            sources.position(string, depth),
            count,
        );
        let inside =
            string.changes.iter().filter(|change| (depth..depth + count).contains(&change.0));
        inside.fold(key, |key, &(offset, letter)| {
            let shift = 64 - (offset - depth + 1) * width;
            key & !(((1 << width) - 1) << shift) | letter << shift
        })
    }
}
