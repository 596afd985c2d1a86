//! The suffix array of some pieces of the text.

use std::ops::Range;

use lcs_engine::{Context, Finder, Pairing, Stop};
use lcs_runtime::memory::{self, LOOKAHEAD};
use libsais::{OutputElement, SuffixArrayConstruction};
use pair_lcp::QuorumWindow;

use super::joined::{Joined, Names};

pub(crate) const SUFFIX_ARRAY: Finder = Finder("suffix array");

/// What can be asked of a suffix array, whatever the width of its indices.
pub(crate) trait Sorted {
    /// Reports the start and length of substrings that a quorum has, or that repeat, if they reach the `floor`.
    /// `report` returns the floor from then on.
    fn for_each_common(&self, floor: usize, report: &mut dyn FnMut(usize, usize) -> usize);

    /// Visits, in order, the positions that share `floor` letters or more with a neighbour, each with
    /// what it shares with the next. That is 0 if it is less than the floor.
    fn for_each_neighbour(&self, floor: usize, visit: &mut dyn FnMut(usize, usize));

    /// Visits every set of two or more positions that start with the same `len` letters, each in order.
    /// Smaller sets may come too, even empty ones.
    fn for_each_group(
        &self,
        len: usize,
        visit: &mut dyn FnMut(&[usize]) -> Result<(), Stop>,
    ) -> Result<(), Stop>;
}

/// Sorts the suffixes of `pieces` for `work`. With too few pieces for a quorum, it does nothing.
pub(crate) fn with_sorted(
    context: &Context<'_>,
    pieces: &[Range<usize>],
    work: impl FnOnce(&dyn Sorted) -> Result<(), Stop>,
) -> Result<(), Stop> {
    let needed = if context.scope.pairing == Pairing::Within { 1 } else { context.scope.parties() };
    if pieces.len() < needed {
        return Ok(());
    }
    context.meter.start(1)?;
    let joined = Joined::new(context, pieces);
    context.journal.count_anchors(joined.len());
    context.journal.count_solved(SUFFIX_ARRAY, joined.len());
    let names = Names::of(context.letters, pieces);
    let is_small = i32::try_from(joined.len()).is_ok();
    let letter_bytes = (names.count.ilog2() as usize / 8 + 1).next_power_of_two();
    context.memory.check(joined.len() * (letter_bytes + if is_small { 8 } else { 16 }))?;

    // The library's types differ with the width of letters and indices, and share no trait.
    macro_rules! scan {
        ($letter:ty, $index:ty, $for_text:ident) => {{
            let failed = |_| Stop::TooLarge;
            let text = &mut joined.unpack::<$letter>(&names)[..];
            let [suffixes, plcp] =
                &mut [(); 2].map(|()| memory::large_zeroed::<$index>(text.len()));
            let construction =
                SuffixArrayConstruction::$for_text(text).in_borrowed_buffer(suffixes);
            let sorted = construction.single_threaded().run().map_err(failed)?;
            let both = sorted
                .plcp_construction()
                .in_borrowed_buffer(plcp)
                .single_threaded()
                .run()
                .map_err(failed)?;
            work(&Arrays { joined: &joined, suffixes: both.suffix_array(), plcp: both.plcp() })
        }};
    }
    match (names.count, is_small) {
        (..=0xFF, true) => scan!(u8, i32, for_text),
        (..=0xFF, false) => scan!(u8, i64, for_text),
        (0x100..=0xFFFF, true) => scan!(u16, i32, for_text),
        (0x100..=0xFFFF, false) => scan!(u16, i64, for_text),
        (_, true) => scan!(i32, i32, for_text_mut),
        (_, false) => Err(Stop::TooLarge),
    }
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
    fn for_each_common(&self, mut floor: usize, report: &mut dyn FnMut(usize, usize) -> usize) {
        let Joined { context, pieces, origins, .. } = self.joined;
        if context.scope.pairing == Pairing::Within {
            for rank in 1..self.suffixes.len() {
                let lcp = self.lcp(rank);
                if lcp >= floor {
                    let (piece, room) = self.joined.locate(self.suffix(rank));
                    floor = report(pieces[piece].end - room, lcp.min(room));
                }
            }
            return;
        }
        let mut window = QuorumWindow::new(context.layout.string_count(), context.scope.parties());
        let push = |window: &mut QuorumWindow, rank: usize, lcp: usize| {
            let (piece, room) = self.joined.locate(self.suffix(rank));
            window.push(origins[piece], lcp.min(room)).map(|len| (pieces[piece].end - room, len))
        };
        let mut last_pushed = None;
        for rank in 1..self.suffixes.len() {
            let lcp = self.lcp(rank);
            // Nearly all neighbours share too little to matter, and are not looked at.
            if lcp >= floor {
                if last_pushed.replace(rank) != Some(rank - 1) {
                    window.clear();
                    push(&mut window, rank - 1, 0);
                }
                floor =
                    push(&mut window, rank, lcp).map_or(floor, |(start, len)| report(start, len));
            }
        }
    }

    fn for_each_neighbour(&self, floor: usize, visit: &mut dyn FnMut(usize, usize)) {
        let mut with_previous = 0;
        for rank in 0..self.suffixes.len() {
            let lcp = if rank + 1 < self.suffixes.len() { self.lcp(rank + 1) } else { 0 };
            if lcp >= floor || with_previous > 0 {
                self.joined
                    .prefetch(self.suffix(rank + LOOKAHEAD / 2), self.suffix(rank + LOOKAHEAD));
                let (piece, room) = self.joined.locate(self.suffix(rank));
                let with_next = Some(lcp.min(room)).filter(|&len| len >= floor).unwrap_or(0);
                if std::mem::replace(&mut with_previous, with_next).max(with_next) > 0 {
                    visit(self.joined.pieces[piece].end - room, with_next);
                }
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
