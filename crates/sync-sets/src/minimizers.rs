//! The fastest content sampler: in each window, the leftmost position with the least hash.
//!
//! A lane holds a short hash above the offset at which it was seen, so one unsigned minimum both
//! compares hashes and prefers the leftmost. The choice depends on the window's letters alone.

use std::ops::Range;

use packed_text::Letters;

use crate::coarse::{BLOCK, Ranking};
use crate::lanes::{Gram, blocks};
use crate::scratch::Scratch;
use crate::select::{Fold, MAX_WINDOWS};

/// Samples about `2 / (window + 1)` of the positions of irregular text.
///
/// ```
/// let text = packed_text::PackedText::from_bytes(&["GATTACAGGC", "TTGATTACAGGC"]);
/// let (minimizers, mut chosen) = (sync_sets::Minimizers::new(3, 8), Vec::new());
/// for start in [0, 12] {
///     minimizers.sample(text.letters(), start..start + 1, &mut Default::default(), &mut chosen);
/// }
/// assert_eq!(chosen[1] - chosen[0], 12); // equal windows choose alike
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Minimizers {
    gram: usize,
    /// The letters from a position on that its rank may depend on: the gram, or more.
    reach: usize,
    window: usize,
    /// The positions whose hashes compete: the window, or twice as many.
    contest: usize,
    is_coarse: bool,
}

impl Minimizers {
    /// The widest window. Its offsets leave eight bits of a lane for the hash.
    pub const MAX_WINDOW: usize = 256;

    /// Chooses one of every `window` consecutive positions, by hashing `gram` letters at each.
    ///
    /// # Panics
    /// If either is zero, or the window is above [`Minimizers::MAX_WINDOW`].
    pub fn new(gram: usize, window: usize) -> Self {
        assert!(gram > 0 && (1..=Self::MAX_WINDOW).contains(&window));
        Self { gram, reach: gram, window, contest: window, is_coarse: false }
    }

    /// Chooses one of every `window` positions by the least hash among twice as many, with the
    /// offset taken modulo the window. These are mod-minimizers, after Groot Koerkamp and Pibiri.
    /// They keep a quarter fewer positions, and cost nothing where keys reach that far anyway.
    ///
    /// # Panics
    /// If either is zero, or the window is above half of [`Minimizers::MAX_WINDOW`].
    pub fn folded(gram: usize, window: usize) -> Self {
        Self { window, ..Self::new(gram, 2 * window) }
    }

    /// Keeps the choice of every window, and a few positions beside, in less than half the time. Those
    /// others depend on where the letters stand. The window is the widest up to `max_window` that is one
    /// less than a multiple of eight; `None` if that is below 15. A gram's letters are spread over `reach`,
    /// if that is more, which keeps more of padded text sparse.
    ///
    /// # Panics
    /// As [`Minimizers::new`] does.
    #[doc(hidden)]
    pub fn coarse(gram: usize, reach: usize, max_window: usize) -> Option<Self> {
        let window = ((max_window + 1) / BLOCK * BLOCK).saturating_sub(1);
        (window > BLOCK).then(|| Self {
            is_coarse: true,
            reach: reach.max(gram),
            ..Self::new(gram, window)
        })
    }

    /// Whether it was made by [`Minimizers::coarse`].
    #[doc(hidden)]
    pub fn is_coarse(self) -> bool {
        self.is_coarse
    }

    /// The expected distance between choices in irregular text.
    pub fn spacing(self) -> f64 {
        if self.is_coarse {
            // The minimizers among the blocks, and the positions that beat a whole run next to theirs.
            let run = (self.window / BLOCK) as f64;
            return BLOCK as f64 * (run + 1.0) / (2.0 + 1.75 / run);
        }
        (self.contest + 1) as f64 / (self.contest / self.window + 1) as f64
    }

    /// The number of positions that a window chooses among.
    pub fn window(self) -> usize {
        self.window
    }

    /// The number of letters that decide a window's choice.
    pub fn span(self) -> usize {
        self.contest + self.reach - 1
    }

    /// Appends, in order and each once, the choices of the windows that start in `starts`.
    /// Windows that pass the end of the text choose nothing.
    pub fn sample(
        self,
        letters: &Letters,
        starts: Range<usize>,
        scratch: &mut Scratch,
        out: &mut Vec<usize>,
    ) {
        let end = starts.end.min((letters.len() + 1).saturating_sub(self.span()));
        if self.is_coarse && starts.start < end {
            let (ranking, positions) =
                (Ranking::new(letters, self.gram, self.reach), starts.start..end + self.window - 1);
            return scratch.coarse.sample(letters, ranking, self.window, positions, out);
        }
        let first_output = out.len();
        for block in blocks(starts.start..end, MAX_WINDOWS) {
            letters.isa().vectorize(
                #[inline(always)]
                || {
                    self.rank_windows(letters, block.clone(), scratch);
                    let fold = Fold { mask: self.offset_mask(), window: self.window as u16 };
                    let before = out[first_output..].last().copied();
                    fold.append_choices(scratch.narrow.with_spare(), block, before, out);
                },
            );
        }
    }

    fn offset_mask(self) -> u16 {
        self.contest.next_power_of_two() as u16 - 1
    }

    /// Leaves each window's least hash, and its offset in the window, in the scratch lanes.
    #[inline(always)]
    fn rank_windows(self, letters: &Letters, block: Range<usize>, scratch: &mut Scratch) {
        let lanes = &mut scratch.narrow;
        let gram = Gram::of(letters, self.gram);
        gram.load(letters, block.start..block.end - 1 + self.span(), lanes);
        let mix = |near: u16, far: u16| near.wrapping_mul(0x6A6B).rotate_left(7).wrapping_add(far);
        // Negating keeps runs of code 0, the commonest kind, from being everyone's minimum.
        let hash_mask = !self.offset_mask();
        let rank = |hash: u16| !hash.wrapping_mul(0x9E3B) & hash_mask;
        // A gram that repeats its own start may be in a run, and ranks last. If it won, so would
        // each position of the run in turn.
        let rank_pair = |near, far| rank(mix(near, far)) | if near == far { hash_mask } else { 0 };
        // Masking rides on the last pass when that is the only one, as it nearly always is.
        if self.gram == gram.letters {
            lanes.pass([0], |[lane]| rank(lane & gram.mask));
        } else if self.gram <= 2 * gram.letters {
            let offsets = [0, self.gram - gram.letters];
            lanes.pass(offsets, |[near, far]| rank_pair(near & gram.mask, far & gram.mask));
        } else {
            lanes.pass([0], |[lane]| lane & gram.mask);
            lanes.widen(gram.letters, self.gram - gram.letters, mix);
            lanes.pass([0, gram.letters], |[near, far]| rank_pair(near, far));
        }
        lanes.window_minima(self.contest, |lane, offset| lane.wrapping_add(offset as u16));
    }
}
