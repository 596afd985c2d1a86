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

/// The lanes of each word's windows, and of the window before each.
#[inline(always)]
fn neighbours(minima: &[u16]) -> impl Iterator<Item = (&[u16; WORD], &[u16; WORD])> {
    minima[1..].as_chunks().0.iter().zip(minima.as_chunks().0)
}

/// The new choices of `count` windows from the second on. A window repeats the choice of the one before it
/// exactly if its offset is one less. The others are marked in words of bits, which vectorises, and then listed.
#[inline(always)]
fn new_choices(minima: &[u16], count: usize, fold: Fold, out: &mut [u16]) -> usize {
    let mut marks = [0; MAX_WINDOWS / WORD];
    let marks = &mut marks[..count.div_ceil(WORD)];
    for (word, (now, before)) in marks.iter_mut().zip(neighbours(minima)) {
        let is_new: [u8; WORD] =
            std::array::from_fn(|at| u8::from(fold.offset(now[at]) + 1 != fold.offset(before[at])));
        *word = gather(is_new);
    }
    trim(marks, count);
    let listed = list(marks, 1, fold.window.into(), out);
    for window in &mut out[..listed] {
        *window += fold.offset(minima[usize::from(*window)]);
    }
    listed
}
