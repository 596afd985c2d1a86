//! From each window's minimum to the list of chosen positions.

use crate::marks::{WORD, gather, list, trim};

/// The most windows of one call. Two arrays of as many lanes fit in the first-level cache, and after the
/// first window they fill whole words.
pub(crate) const MAX_WINDOWS: usize = 1 + 64 * WORD;

/// How a lane gives an offset: its bits under `mask`, which are below twice the window, modulo that.
#[derive(Clone, Copy)]
pub(crate) struct Fold {
    pub(crate) mask: u16,
    pub(crate) window: u16,
}

impl Fold {
    #[inline(always)]
    fn offset(self, lane: u16) -> u16 {
        (lane & self.mask).min((lane & self.mask).wrapping_sub(self.window))
    }
}

/// Writes the positions that the first `windows` choose, each once, and returns how many. There must be
/// some. `minima` and `out` have a word's worth of lanes more.
#[inline(always)]
pub(crate) fn choices(minima: &[u16], windows: usize, fold: Fold, out: &mut [u16]) -> usize {
    out[0] = fold.offset(minima[0]);
    1 + new_choices(minima, windows - 1, fold, &mut out[1..])
}

/// The new choices of `count` windows from the second on. A window repeats the choice of the one before it
/// exactly if its offset is one less. The others are marked in words of bits, which vectorises, and then listed.
#[inline(always)]
fn new_choices(minima: &[u16], count: usize, fold: Fold, out: &mut [u16]) -> usize {
    const MOST: usize = MAX_WINDOWS - 1;
    let (mut are_new, mut choices, mut marks) = ([0; MOST], [0; MOST], [0; MOST / WORD]);
    let lanes = minima[1..=count.next_multiple_of(WORD)].iter().zip(minima);
    for (index, ((is_new, choice), (&now, &before))) in
        are_new.iter_mut().zip(&mut choices).zip(lanes).enumerate()
    {
        *is_new = u8::from(fold.offset(now) + 1 != fold.offset(before));
        *choice = index as u16 + 1 + fold.offset(now);
    }
    let marks = &mut marks[..count.div_ceil(WORD)];
    marks.iter_mut().zip(are_new.as_chunks().0).for_each(|(word, &flags)| *word = gather(flags));
    trim(marks, count);
    let listed = list(marks, out);
    out[..listed].iter_mut().for_each(|window| *window = choices[usize::from(*window) % MOST]);
    listed
}
