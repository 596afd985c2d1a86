//! Telling apart pairs that nearly tie, by the letters at the two ends of the match that is sought.
//!
//! A sketch is too coarse for that. But a match either covers the word beside the anchor, or stops
//! within it and so reaches as much further into the word at the far end of the other side. Either
//! way it covers a word's worth of those two, of which all but `k` letters are equal.
//!
//! Without that, the paddings of two programs are extended pair by pair, which is quadratic.

use packed_text::Direction::{Backward, Forward};
use packed_text::Letters;
use packed_text::counts::{Counted, Vector};

/// The word before an anchor, the far one after it, the word after it, and the far one before it.
pub(super) type Words = [u64; 4];

#[derive(Clone, Copy, Debug)]
pub(super) struct Ends<'a> {
    letters: &'a Letters,
    /// The distance from the anchor to a far word.
    far: usize,
    counted: Counted,
    max_mismatches: u64,
}

impl<'a> Ends<'a> {
    /// For matches of `min_len` letters with `k` mismatches; `None` if their ends would tell nothing.
    pub(super) fn new(letters: &'a Letters, k: usize, min_len: usize) -> Option<Self> {
        let (per_word, width) = (letters.per_word(), letters.width() as usize);
        let max_mismatches = per_word.saturating_add(k) as u64;
        (k < per_word && min_len >= 2 * per_word).then(|| Self {
            letters,
            far: min_len - per_word,
            counted: Counted::first(per_word, width),
            max_mismatches,
        })
    }

    /// What lies outside the text reads as anything, since no match covers it.
    #[inline]
    pub(super) fn words(&self, anchor: usize) -> Words {
        let word = |direction, at| self.letters.sort_key(direction, at, self.letters.per_word());
        let (before, after) =
            (anchor.saturating_sub(self.far), self.letters.len().min(anchor + self.far));
        [
            word(Backward, anchor),
            word(Forward, after),
            word(Forward, anchor),
            word(Backward, before),
        ]
    }

    /// The `wanted` lanes, less some whose anchors no match aligns with ours.
    #[inline(always)]
    pub(super) fn lanes_agree(&self, ours: &Words, theirs: &[Vector<4>], wanted: u64) -> u64 {
        let [before, after] = self.counted.lanes_within(
            self.letters.isa(),
            self.max_mismatches,
            ours,
            theirs,
            wanted,
        );
        before & after
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use packed_text::Letters;
    use proptest::prelude::*;
    use proptest::sample::{Index, select};

    use super::Ends;

    #[test]
    fn ends_agree_for_every_match_and_not_for_some_that_fall_just_short() {
        let rejected = Cell::new(0);
        let changes = proptest::collection::vec(any::<Index>(), 0..4);
        let input =
            (select(&[2u32, 5, 8, 16][..]), 64..100usize, changes, any::<(u64, Index, [u8; 2])>());
        testkit::check(3000, input, |(width, min_len, changes, (seed, offset, margins))| {
            // A string and its opposite, but for one match with up to `k` changes.
            let [before, after] = margins.map(|margin| usize::from(margin) % 50);
            let first = testkit::random_string(seed, &[0, 1, 2, 3], before + min_len + after);
            let mut second = Vec::from_iter(first.iter().map(|letter| letter ^ 1));
            second[before..][..min_len].copy_from_slice(&first[before..][..min_len]);
            changes.iter().for_each(|change| second[before + change.index(min_len)] ^= 2);

            let letters = Letters::from_codes(width, first.iter().chain(&second).copied());
            let anchors = [0, first.len()].map(|start| start + before + offset.index(min_len + 1));
            let agree = |min_len| {
                let ends = Ends::new(&letters, changes.len(), min_len).unwrap();
                let lanes = ends.words(anchors[1]).map(|word| [word; _]);
                ends.lanes_agree(&ends.words(anchors[0]), &[lanes], 1) != 0
            };
            assert!(agree(min_len));
            rejected.update(|count| count + usize::from(!agree(min_len + changes.len() + 1)));
        });
        assert!(rejected.get() > 300, "{rejected:?}");
    }
}
