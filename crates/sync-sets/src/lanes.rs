//! Whole-array passes over one lane per position, written so that the compiler vectorises them.
//!
//! Both hashes of windows and minima of windows are built by *widening*: if lane `i` describes
//! the `n` positions from `i` on, then lanes `i` and `i + n` together describe `2n`.

use std::ops::Range;

use packed_text::Letters;

/// Passes run over whole multiples of this many lanes, so that no scalar remainder is left.
/// The excess holds garbage that nothing reads.
const STEP: usize = 128;

/// An array, and a spare of the same size for the next pass to write.
#[derive(Debug, Default)]
pub(crate) struct Lanes<T> {
    current: Vec<T>,
    spare: Vec<T>,
    len: usize,
}

impl<T: Copy + Default> Lanes<T> {
    /// Starts over with `len` lanes, for the caller to fill.
    #[inline(always)]
    pub(crate) fn reset(&mut self, len: usize) -> &mut [T] {
        if self.current.len() < len + STEP {
            self.current.resize(len + STEP, T::default());
            self.spare.resize(len + STEP, T::default());
        }
        self.len = len;
        &mut self.current[..len]
    }

    #[inline(always)]
    pub(crate) fn as_slice(&self) -> &[T] {
        &self.current[..self.len]
    }

    #[inline(always)]
    pub(crate) fn as_mut_slice(&mut self) -> &mut [T] {
        &mut self.current[..self.len]
    }

    /// The lanes with their excess, and the spare array as room for output.
    #[inline(always)]
    pub(crate) fn with_spare(&mut self) -> (&[T], &mut [T]) {
        (&self.current, &mut self.spare)
    }

    /// Replaces lane `i` by `combine` of the lanes at `i + offsets`, which are in increasing order.
    #[inline(always)]
    pub(crate) fn pass<const N: usize>(
        &mut self,
        offsets: [usize; N],
        combine: impl Fn([T; N]) -> T,
    ) {
        self.len -= offsets[N - 1];
        let count = self.len.next_multiple_of(STEP);
        combine_into(&self.current, &mut self.spare[..count], offsets, combine);
        std::mem::swap(&mut self.current, &mut self.spare);
    }

    /// Widens lanes that describe `covered` positions to `wanted`, doubling in each pass.
    #[inline(always)]
    pub(crate) fn widen(&mut self, mut covered: usize, wanted: usize, combine: impl Fn(T, T) -> T) {
        while covered < wanted {
            let offset = covered.min(wanted - covered);
            self.pass(
                [0, offset],
                #[inline(always)]
                |[near, far]| combine(near, far),
            );
            covered += offset;
        }
    }

    /// The same with `N` lanes in one pass, whose offsets `combine` is told. They may overlap. Returns
    /// how many positions a lane then describes.
    #[inline(always)]
    pub(crate) fn widen_once<const N: usize>(
        &mut self,
        covered: usize,
        wanted: usize,
        combine: impl Fn([T; N], [usize; N]) -> T,
    ) -> usize {
        let offsets = std::array::from_fn(|k| (k * covered).min(wanted - covered));
        self.pass(
            offsets,
            #[inline(always)]
            |lanes| combine(lanes, offsets),
        );
        covered + offsets[N - 1]
    }

    /// Widens single positions to `wanted`, with about four lanes in each pass: half the time of doubling.
    /// A lane that is taken from `offset` places further passes through `moved` first.
    #[inline(always)]
    pub(crate) fn widen_overlapping(
        &mut self,
        wanted: usize,
        moved: impl Fn(T, usize) -> T + Copy,
        combine: impl Fn(T, T) -> T + Copy,
    ) {
        #[inline(always)]
        fn folding<T: Copy, const N: usize>(
            moved: impl Fn(T, usize) -> T,
            combine: impl Fn(T, T) -> T,
        ) -> impl Fn([T; N], [usize; N]) -> T {
            #[inline(always)]
            move |lanes, offsets| {
                (1..N).fold(lanes[0], |all, k| combine(all, moved(lanes[k], offsets[k])))
            }
        }
        let mut covered = 1;
        while covered < wanted {
            covered = match wanted.div_ceil(covered) {
                2 => self.widen_once::<2>(covered, wanted, folding(moved, combine)),
                _ => self.widen_once::<4>(covered, wanted, folding(moved, combine)),
            };
        }
    }

    /// Replaces lane `i` by the least of the `window` lanes from `i` on, each once it is `moved`.
    #[inline(always)]
    pub(crate) fn window_minima(&mut self, window: usize, moved: impl Fn(T, usize) -> T + Copy)
    where
        T: Ord,
    {
        self.widen_overlapping(window, moved, T::min);
    }
}

#[inline(always)]
fn combine_into<T: Copy, const N: usize>(
    input: &[T],
    output: &mut [T],
    offsets: [usize; N],
    combine: impl Fn([T; N]) -> T,
) {
    // Zipped slices leave no bounds check, and so no scalar tail. Unused sources cost nothing.
    let source = |k: usize| &input[offsets[k.min(N - 1)]..];
    let sources = source(0).iter().zip(source(1)).zip(source(2)).zip(source(3));
    for (result, (((&a, &b), &c), &d)) in output.iter_mut().zip(sources) {
        *result = combine(*[a, b, c, d].first_chunk().expect("a pass has at most four sources"));
    }
}

/// The first few letters of each position, as far as they fit in a 16-bit lane.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Gram {
    pub(crate) letters: usize,
    /// Clears the bits of further letters.
    pub(crate) mask: u16,
}

impl Gram {
    /// The longest gram of at most `max_letters` letters. A letter above 16 bits loses its top.
    pub(crate) fn of(letters: &Letters, max_letters: usize) -> Self {
        let count = (16 / letters.width() as usize).min(max_letters).max(1);
        let mask = !u16::MAX.unbounded_shl(count as u32 * letters.width());
        Self { letters: count, mask }
    }

    /// Loads an unmasked lane for each gram that lies within `span`.
    #[inline(always)]
    pub(crate) fn load(self, letters: &Letters, span: Range<usize>, lanes: &mut Lanes<u16>) {
        letters.unpack_grams(span.start, lanes.reset(span.len() + 1 - self.letters));
    }
}

/// `range` in pieces of `size`.
pub(crate) fn blocks(range: Range<usize>, size: usize) -> impl Iterator<Item = Range<usize>> {
    range.clone().step_by(size).map(move |start| start..range.end.min(start + size))
}
