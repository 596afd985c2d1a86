//! Choosing `k + 1` rare pieces for every window.
//!
//! The text is first cut into a chain of disjoint pieces, each at the next place where one is rare.
//! A window then slides along the chain. Whenever it holds too few chosen pieces it adds its rarest,
//! so that neighbouring windows share most of theirs. With `k = 1`:
//!
//! ```text
//!   text       the qu|ick br|own       (indentation)       fox ju|mps ov|er it.
//!   chain      [ 90 ][  2  ][ 7 ]                          [ 3  ][  0  ][ 40 ]
//!   easy       |<----- window ----->|                chooses 2 and 7
//!   hard                   |<----- window ----->|    holds only one piece
//! ```

use std::ops::Range;

use packed_text::Layout;

use super::frequencies::Frequencies;
use super::regions::add_region;

#[derive(Clone, Copy)]
pub(super) struct Chooser<'a> {
    pub(super) layout: &'a Layout,
    /// Those of the other string.
    pub(super) frequencies: &'a Frequencies<'a>,
    pub(super) max_frequency: usize,
    pub(super) window: usize,
    /// The pieces that a window needs.
    pub(super) needed: usize,
}

#[derive(Clone, Copy)]
struct Piece {
    start: usize,
    end: usize,
    /// `None` for a hole: a piece of one letter that is never exact, and needs no anchor.
    frequency: Option<usize>,
    is_chosen: bool,
}

/// What the windows of some spans have come to.
#[derive(Default)]
pub(super) struct Choice {
    /// The starts of the chosen pieces.
    pub(super) anchors: Vec<usize>,
    /// The letters of the hard windows, in order.
    pub(super) hard: Vec<Range<usize>>,
    /// How many frequencies were looked up.
    pub(super) lookups: usize,
    chain: Vec<Piece>,
}

impl Chooser<'_> {
    /// Adds the windows within `span`, which lies in one record and holds at least one, to `choice`.
    pub(super) fn choose(self, span: Range<usize>, choice: &mut Choice) {
        self.cut_chain(span.clone(), choice);
        let Choice { anchors, hard, chain, .. } = choice;
        // The pieces from `first` up to `end` are in the window, and `chosen` of them are chosen.
        let (mut next_window, last_window) = (span.start, span.end - self.window);
        let (mut end, mut chosen) = (0, 0);
        for first in 0..chain.len().saturating_sub(self.needed - 1) {
            // Of the windows whose first piece this is, the earliest that holds enough has the fewest.
            let windows = next_window..chain[first].start.min(last_window) + 1;
            let easy = chain[first + self.needed - 1]
                .end
                .saturating_sub(self.window)
                .clamp(windows.start, windows.end.max(windows.start));
            add_region(hard, windows.start..easy, self.window);
            end = end.max(first + 1);
            if easy < windows.end {
                end +=
                    chain[end..].iter().take_while(|piece| piece.end <= easy + self.window).count();
                while chosen < self.needed {
                    // Of equally rare ones, the last serves the most windows to come.
                    let open = chain[first..end].iter_mut().rev().filter(|piece| !piece.is_chosen);
                    let rarest =
                        open.min_by_key(|piece| piece.frequency).expect("the window is easy");
                    rarest.is_chosen = true;
                    anchors.extend(rarest.frequency.map(|_| rarest.start));
                    chosen += 1;
                }
            }
            chosen -= usize::from(chain[first].is_chosen);
            next_window = next_window.max(windows.end);
        }
        add_region(hard, next_window..last_window + 1, self.window);
    }

    fn cut_chain(self, span: Range<usize>, Choice { chain, lookups, .. }: &mut Choice) {
        let (piece_len, mut start) = (self.frequencies.piece_len, span.start);
        let hole = |start| Piece { start, end: start + 1, frequency: None, is_chosen: false };
        chain.clear();
        for segment in self.layout.segments_in(span.clone()) {
            chain.extend((start..segment.start).map(hole));
            start = start.max(segment.start);
            while start + piece_len <= segment.end.min(span.end) {
                let frequency = self.frequencies.at(start);
                *lookups += 1;
                if frequency <= self.max_frequency {
                    chain.push(Piece {
                        start,
                        end: start + piece_len,
                        frequency: Some(frequency),
                        is_chosen: false,
                    });
                    start += piece_len;
                } else {
                    start += 1;
                }
            }
            start = segment.end;
        }
        chain.extend((start..span.end).map(hole));
    }
}
