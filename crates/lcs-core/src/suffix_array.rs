//! The classic method: sort all suffixes, and scan the common prefixes of neighbours.
//!
//! It is a strategy of its own, and the last step of the short case. Pieces of the text are
//! unpacked end to end, each followed by a separator that is no letter.

use std::collections::HashMap;
use std::ops::Range;

use libsais::{InputElement, OutputElement, SuffixArrayConstruction};
use packed_text::{Letters, memory};
use pair_lcp::QuorumWindow;

use crate::Error;
use crate::problem::Problem;
use crate::round::Finder;

/// The common prefix of the suffix this far ahead is on its way from memory.
const LOOKAHEAD: usize = 32;

pub(crate) fn search(problem: &Problem<'_>) -> Result<(), Error> {
    problem.round(1, "suffix array", || {
        problem.meter.start(1)?;
        problem.journal.count_anchors(problem.len());
        Ok(search_pieces(problem, problem.layout.segments())?)
    })?;
    Ok(())
}

/// Offers the longest substrings that the `pieces` of a quorum of strings have in common.
pub(crate) fn search_pieces(problem: &Problem<'_>, pieces: &[Range<usize>]) -> Result<(), Error> {
    if pieces.len() < problem.quorum {
        return Ok(());
    }
    let joined = Joined::new(problem, pieces);
    problem.journal.count_solved(Finder::SuffixArray, joined.len());
    let names = Names::of(problem.letters, pieces);
    let is_small = i32::try_from(joined.len()).is_ok();

    // The library's types differ with the width of letters and indices, and share no trait.
    macro_rules! scan {
        ($letter:ty, $index:ty, $for_text:ident) => {{
            let failed = |_| too_large(joined.len());
            let text = &mut joined.unpack::<$letter>(&names)[..];
            let construction = SuffixArrayConstruction::$for_text(text).in_owned_buffer::<$index>();
            let sorted = construction.single_threaded().run().map_err(failed)?;
            let both = sorted.plcp_construction().single_threaded().run().map_err(failed)?;
            joined.scan(both.suffix_array(), both.plcp());
        }};
    }
    match (names.count, is_small) {
        (..=0xFF, true) => scan!(u8, i32, for_text),
        (..=0xFF, false) => scan!(u8, i64, for_text),
        (0x100..=0xFFFF, true) => scan!(u16, i32, for_text),
        (0x100..=0xFFFF, false) => scan!(u16, i64, for_text),
        (_, true) => scan!(i32, i32, for_text_mut),
        (_, false) => return Err(too_large(joined.len())),
    }
    Ok(())
}

fn too_large(letters: usize) -> Error {
    Error::TooLarge(format!("cannot build a suffix array of {letters} letters"))
}

/// Numbers from 1 for the codes that occur, which leaves 0 for the separator.
struct Names {
    narrow: Vec<u32>,
    wide: HashMap<u32, u32>,
    count: u32,
}

impl Names {
    fn of(letters: &Letters, pieces: &[Range<usize>]) -> Self {
        let mut names =
            Self { narrow: vec![0; 1 << letters.width().min(16)], wide: HashMap::new(), count: 0 };
        for code in pieces.iter().cloned().flatten().map(|position| letters.get(position)) {
            let name = match names.narrow.get_mut(code as usize) {
                Some(name) => name,
                None => names.wide.entry(code).or_default(),
            };
            if *name == 0 {
                names.count += 1;
                *name = names.count;
            }
        }
        names
    }

    #[inline]
    fn get(&self, code: u32) -> u32 {
        self.narrow.get(code as usize).copied().unwrap_or_else(|| self.wide[&code])
    }
}

/// The pieces, laid end to end with their separators.
struct Joined<'a> {
    problem: &'a Problem<'a>,
    pieces: &'a [Range<usize>],
    /// The offset of each piece's separator.
    ends: Vec<usize>,
    origins: Vec<u32>,
}

impl<'a> Joined<'a> {
    fn new(problem: &'a Problem<'a>, pieces: &'a [Range<usize>]) -> Self {
        let ends = pieces.iter().scan(0, |next, piece| {
            *next += piece.len() + 1;
            Some(*next - 1)
        });
        let origins = pieces.iter().map(|piece| problem.layout.string_at(piece.start) as u32);
        Self { problem, pieces, ends: ends.collect(), origins: origins.collect() }
    }

    fn len(&self) -> usize {
        self.ends.last().map_or(0, |end| end + 1)
    }

    fn unpack<T: InputElement + TryFrom<u32> + Default>(&self, names: &Names) -> Vec<T> {
        let mut text = memory::large_vec(self.len());
        for piece in self.pieces {
            let piece = piece.clone().map(|position| names.get(self.problem.letters.get(position)));
            text.extend(piece.chain([0]).map(|name| T::try_from(name).unwrap_or_default()));
        }
        text
    }

    /// `plcp` has the common prefix of each suffix with the one before it, in the text's order.
    fn scan<I: OutputElement + Into<i64>>(&self, suffixes: &[I], plcp: &[I]) {
        let index = |value: I| value.into() as usize;
        let longest = &self.problem.longest;
        let mut window = QuorumWindow::new(self.problem.strings(), self.problem.quorum);
        let mut in_window = None;
        let push = |window: &mut QuorumWindow, offset: usize, lcp: usize| {
            let piece = self.ends.partition_point(|&end| end < offset);
            let room = self.ends[piece] - offset;
            // Separators are equal to each other, so a common prefix may run past the piece's end.
            if let Some(len) = window.push(self.origins[piece], lcp.min(room)) {
                longest.offer(self.pieces[piece].end - room, len, Finder::SuffixArray);
            }
        };
        for rank in 1..suffixes.len() {
            memory::prefetch(
                plcp,
                suffixes.get(rank + LOOKAHEAD).map_or(0, |&coming| index(coming)),
            );
            let lcp = index(plcp[index(suffixes[rank])]);
            // Nearly all neighbours share too little to matter, and are not looked at.
            if lcp >= longest.floor() {
                if in_window.replace(rank) != Some(rank - 1) {
                    window.clear();
                    push(&mut window, index(suffixes[rank - 1]), 0);
                }
                push(&mut window, index(suffixes[rank]), lcp);
            }
        }
    }
}
