//! Counting the line feeds in a stretch of letters.

use std::ops::Range;

use packed_text::counts::Counted;
use packed_text::{Letters, PackedText};

use crate::lines;

/// A file's letters are counted in stretches of this length, and a look-up reads no more than one.
pub(crate) const STRETCH_LEN: usize = 4096;

/// The line feeds in a stretch, or in the start of one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Feeds {
    pub(crate) count: u16,
    /// The letters up to and with the last feed.
    pub(crate) ended_len: u16,
}

impl Feeds {
    fn new(count: usize, last: Option<usize>) -> Self {
        Self { count: count as u16, ended_len: last.map_or(0, |last| last as u16 + 1) }
    }

    /// `feed` is the code of the line feed.
    pub(crate) fn in_bytes(letters: &[u8], feed: u8) -> Self {
        // The count goes first, since memory is quicker to read from front to back.
        let count = lines::count(feed, letters);
        Self::new(count, memchr::memrchr(feed, letters))
    }

    /// The same for letters of any width, whose alphabet may have no line feed.
    pub(crate) fn within(letters: &Letters, feed: Option<u32>, range: &Range<usize>) -> Self {
        match feed {
            None => Self::new(0, None),
            Some(feed) if letters.width() == 8 => {
                Self::in_bytes(&letters.as_bytes()[range.clone()], feed as u8)
            }
            Some(feed) => match count_of(letters, feed, range) {
                0 => Self::new(0, None),
                count => Self::new(count, range.clone().rposition(|at| letters.get(at) == feed)),
            },
        }
    }

    /// Words keep their line ends as they were saved, so there a CR without an LF ends a line too.
    pub(crate) fn with_returns(
        mut self,
        text: &PackedText,
        range: Range<usize>,
        file_end: usize,
    ) -> Self {
        let is = |at, byte: u8| at < file_end && text.letters().get(at) == u32::from(byte);
        let has_none = text.letters().width() == 8
            && memchr::memchr(b'\r', &text.letters().as_bytes()[range.clone()]).is_none();
        if !has_none {
            for (_, len) in range.zip(1..).filter(|&(at, _)| is(at, b'\r') && !is(at + 1, b'\n')) {
                self = Self { count: self.count + 1, ended_len: self.ended_len.max(len) };
            }
        }
        self
    }
}

/// How often `code` stands in `range`. Letter by letter, this would take longer than most searches.
fn count_of(letters: &Letters, code: u32, range: &Range<usize>) -> usize {
    let (per_word, width) = (letters.per_word(), letters.width() as usize);
    let (counted, to_top) = (Counted::first(per_word, width), 64 - per_word * width);
    let repeated = (0..per_word).fold(0, |word, _| word << width | u64::from(code)) << to_top;
    let in_word =
        |at| per_word - counted.differing(letters.word_at(at) << to_top, repeated) as usize;
    let tail = range.end - range.len() % per_word;
    let words = (range.start..tail).step_by(per_word);
    letters.isa().vectorize(
        #[inline(always)]
        || words.map(in_word).sum::<usize>(),
    ) + (tail..range.end).filter(|&at| letters.get(at) == code).count()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn feeds_are_found_at_every_width_and_around_word_borders() {
        for width in 1..=32 {
            // The other letters differ from the feed in its lowest bit or in its highest.
            let feed = 0xA5A5_A5A5 >> (32 - width);
            let flips = testkit::random_string(width.into(), &[0, 1, 1, 2, 2], 200);
            let codes = flips.iter().map(|&flip| feed ^ [0, 1, 1 << (width - 1)][flip as usize]);
            let letters = Letters::from_codes(width, codes);
            for range in [0, 1, 63].into_iter().flat_map(|at| (at..=200).map(move |end| at..end)) {
                let feeds = Feeds::within(&letters, Some(feed), &range);
                let flips = &flips[range];
                let count = flips.iter().filter(|&&flip| flip == 0).count();
                assert_eq!(feeds, Feeds::new(count, flips.iter().rposition(|&flip| flip == 0)));
            }
        }
    }
}
