//! From each window's minimum to the list of chosen positions.

use std::ops::Range;

use crate::marks::{WORD, gather, list, trim};

/// The most windows of one call. Two arrays of as many lanes fit in the first-level cache.
pub(crate) const MAX_WINDOWS: usize = 64 * WORD;

/// How a lane gives an offset: its bits under `mask`, which are below twice the window, modulo that.
#[derive(Clone, Copy)]
pub(crate) struct Fold {
    pub(crate) mask: u16,
    pub(crate) window: u16,
}

impl Fold {
    #[inline(always)]
    fn offset(self, lane: u16) -> u8 {
        (lane & self.mask).min((lane & self.mask).wrapping_sub(self.window)) as u8
    }

    /// Appends the positions that the `windows` choose, each once, but for the choice of the window `before` them.
    /// `minima` and `spare` have a lane for each, and a word's worth more.
    ///
    /// A window repeats the choice of the one before it exactly if its offset is one less. The others are marked in
    /// words of bits, which vectorises, and then listed.
    #[inline(always)]
    pub(crate) fn append_choices(
        self,
        (minima, spare): (&[u16], &mut [u16]),
        windows: Range<usize>,
        before: Option<usize>,
        out: &mut Vec<usize>,
    ) {
        let (mut offsets, mut are_new) = ([0; 1 + MAX_WINDOWS], [0; MAX_WINDOWS]);
        let lanes = &minima[..windows.len().next_multiple_of(WORD)];
        offsets[0] = before.map_or(0, |choice| (choice + 1 - windows.start) as u8);
        offsets[1..].iter_mut().zip(lanes).for_each(|(offset, &lane)| *offset = self.offset(lane));
        let neighbours = offsets[1..=lanes.len()].iter().zip(&offsets);
        for (is_new, (&now, &before)) in are_new.iter_mut().zip(neighbours) {
            *is_new = u8::from((before == 0) | (before != now.wrapping_add(1)));
        }
        let marks = &mut [0; MAX_WINDOWS / WORD][..lanes.len() / WORD];
        marks
            .iter_mut()
            .zip(are_new.as_chunks().0)
            .for_each(|(word, &flags)| *word = gather(flags));
        trim(marks, windows.len());
        let count = list(marks, spare);
        let new = spare[..count].iter().map(|&window| usize::from(window) % MAX_WINDOWS);
        out.extend(new.map(|window| windows.start + window + usize::from(offsets[1 + window])));
    }
}
