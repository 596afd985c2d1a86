//! From the positions of words back to the text as it was saved.

use std::ops::Range;

use packed_text::PackedText;

use super::split::Splitter;
use crate::byte_strings::ByteStrings;

/// A border within a record, and the number of words before it in the whole text.
#[derive(Clone, Copy, Debug)]
pub(super) struct Checkpoint {
    pub(super) position: usize,
    pub(super) words: usize,
}

#[derive(Debug)]
pub(crate) struct Words {
    pub(super) splitter: Splitter,
    pub(crate) spellings: ByteStrings,
    pub(super) checkpoints: Vec<Checkpoint>,
}

impl Words {
    pub(crate) fn heap_size(&self) -> usize {
        self.splitter.heap_size() + self.spellings.heap_size() + size_of_val(&self.checkpoints[..])
    }

    /// The characters of `saved` from the first of `words` to the last. They lie in `record`, which
    /// starts with word number `first_word` of the whole text.
    pub(crate) fn passage(
        &self,
        saved: &PackedText,
        record: usize,
        first_word: usize,
        words: Range<usize>,
    ) -> Range<usize> {
        let record = &saved.layout().records()[record];
        let place = |word: usize| {
            let next =
                self.checkpoints.partition_point(|at| at.words <= word && at.position < record.end);
            let from =
                self.checkpoints[..next].last().copied().filter(|at| at.position > record.start);
            let from = from.unwrap_or(Checkpoint { position: record.start, words: first_word });
            let to =
                self.checkpoints.get(next).map_or(record.end, |at| at.position.min(record.end));
            let (mut number, mut found) = (from.words, record.end..record.end);
            self.splitter.split(saved, from.position..to, &mut Vec::new(), |split| {
                if number == word {
                    found = split.place;
                }
                number += 1;
            });
            found
        };
        let first = place(words.start);
        match words.len() {
            0 => first.start..first.start,
            1 => first,
            _ => first.start..place(words.end - 1).end,
        }
    }
}
