//! The classic method: sort all suffixes, and scan the common prefixes of neighbours.
//!
//! It is a strategy of its own, and the last step of the short case.

mod joined;

use std::ops::Range;

use anchor_join::text::Stop;
use libsais::{OutputElement, SuffixArrayConstruction};
use packed_text::memory;
use pair_lcp::QuorumWindow;

use self::joined::{Joined, Names};
use crate::Error;
use crate::error::Interruption;
use crate::problem::Problem;
use crate::round::Finder;

/// The common prefix of the suffix this far ahead is on its way from memory.
const LOOKAHEAD: usize = 32;

pub(crate) fn search(problem: &Problem<'_>) -> Result<(), Error> {
    problem.round(1, "suffix array", || search_pieces(problem, problem.layout.segments())).map(drop)
}

/// Offers the longest substrings that the `pieces` of a quorum of strings have in common.
pub(crate) fn search_pieces(
    problem: &Problem<'_>,
    pieces: &[Range<usize>],
) -> Result<(), Interruption> {
    with_sorted(problem, pieces, |sorted| {
        sorted.offer_longest();
        Ok(())
    })
}

/// What can be asked of a suffix array, whatever the width of its indices.
pub(crate) trait Sorted {
    fn offer_longest(&self);

    /// Visits the sets of two or more positions that start with the same `len` letters, each in order.
    fn for_each_group(
        &self,
        len: usize,
        visit: &mut dyn FnMut(&[usize]) -> Result<(), Stop>,
    ) -> Result<(), Stop>;
}

/// Sorts the suffixes of `pieces` for `work`. With too few pieces for a quorum, it does nothing.
pub(crate) fn with_sorted(
    problem: &Problem<'_>,
    pieces: &[Range<usize>],
    work: impl FnOnce(&dyn Sorted) -> Result<(), Interruption>,
) -> Result<(), Interruption> {
    if pieces.len() < problem.quorum {
        return Ok(());
    }
    problem.meter.start(1)?;
    let joined = Joined::new(problem, pieces);
    problem.journal.count_anchors(joined.len());
    problem.journal.count_solved(Finder::SuffixArray, joined.len());
    let names = Names::of(problem.letters, pieces);
    let is_small = i32::try_from(joined.len()).is_ok();
    let letter_bytes = (names.count.ilog2() as usize / 8 + 1).next_power_of_two();
    problem.memory.check(joined.len() * (letter_bytes + if is_small { 8 } else { 16 }))?;

    // The library's types differ with the width of letters and indices, and share no trait.
    macro_rules! scan {
        ($letter:ty, $index:ty, $for_text:ident) => {{
            let failed = |_| too_large(joined.len());
            let text = &mut joined.unpack::<$letter>(&names)[..];
            let construction = SuffixArrayConstruction::$for_text(text).in_owned_buffer::<$index>();
            let sorted = construction.single_threaded().run().map_err(failed)?;
            let both = sorted.plcp_construction().single_threaded().run().map_err(failed)?;
            work(&Arrays { joined: &joined, suffixes: both.suffix_array(), plcp: both.plcp() })
        }};
    }
    match (names.count, is_small) {
        (..=0xFF, true) => scan!(u8, i32, for_text),
        (..=0xFF, false) => scan!(u8, i64, for_text),
        (0x100..=0xFFFF, true) => scan!(u16, i32, for_text),
        (0x100..=0xFFFF, false) => scan!(u16, i64, for_text),
        (_, true) => scan!(i32, i32, for_text_mut),
        (_, false) => Err(too_large(joined.len()).into()),
    }
}

fn too_large(letters: usize) -> Error {
    Error::TooLarge(format!("cannot build a suffix array of {letters} letters"))
}

struct Arrays<'a, I> {
    joined: &'a Joined<'a>,
    suffixes: &'a [I],
    /// The common prefix of each suffix with the one before it, in the text's order. Separators are
    /// equal to each other, so it may run past the end of a piece.
    plcp: &'a [I],
}

impl<I: OutputElement + Into<i64>> Arrays<'_, I> {
    #[inline]
    fn suffix(&self, rank: usize) -> usize {
        self.suffixes.get(rank).map_or(0, |&suffix| suffix.into() as usize)
    }

    /// For use in a scan from the first rank to the last.
    #[inline]
    fn lcp(&self, rank: usize) -> usize {
        memory::prefetch(self.plcp, self.suffix(rank + LOOKAHEAD));
        self.plcp[self.suffix(rank)].into() as usize
    }
}

impl<I: OutputElement + Into<i64>> Sorted for Arrays<'_, I> {
    fn offer_longest(&self) {
        let Joined { problem, pieces, origins, .. } = self.joined;
        let mut window = QuorumWindow::new(problem.strings(), problem.quorum);
        let push = |window: &mut QuorumWindow, rank: usize, lcp: usize| {
            let (piece, room) = self.joined.locate(self.suffix(rank));
            if let Some(len) = window.push(origins[piece], lcp.min(room)) {
                problem.longest.offer(pieces[piece].end - room, len, Finder::SuffixArray);
            }
        };
        let mut last_pushed = None;
        for rank in 1..self.suffixes.len() {
            let lcp = self.lcp(rank);
            // Nearly all neighbours share too little to matter, and are not looked at.
            if lcp >= problem.longest.floor() {
                if last_pushed.replace(rank) != Some(rank - 1) {
                    window.clear();
                    push(&mut window, rank - 1, 0);
                }
                push(&mut window, rank, lcp);
            }
        }
    }

    fn for_each_group(
        &self,
        len: usize,
        visit: &mut dyn FnMut(&[usize]) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let (mut first, mut group) = (0, Vec::new());
        for end in (1..=self.suffixes.len())
            .filter(|&rank| rank == self.suffixes.len() || self.lcp(rank) < len)
        {
            if end - first > 1 {
                let places = (first..end).map(|rank| self.joined.locate(self.suffix(rank)));
                group.clear();
                group.extend(
                    places
                        .filter(|&(_, room)| room >= len)
                        .map(|(piece, room)| self.joined.pieces[piece].end - room),
                );
                group.sort_unstable();
                visit(&group)?;
            }
            first = end;
        }
        Ok(())
    }
}
