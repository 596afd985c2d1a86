//! Bloom filters that cost one load to ask: each item sets three bits of one word.

use lcs_runtime::{Isa, memory};

use crate::select::select;

/// A larger filter leaves the second-level cache.
const CACHED_WORDS: usize = 1 << 17;
/// The items of one step: more than the loads that can be under way at once.
const STEP: usize = 256;
/// The bits of an item that choose its pattern.
pub(crate) const PATTERN_BITS: u32 = 10;

/// Words with three bits each. Looking one up is quicker than making it.
static PATTERNS: [u64; 1 << PATTERN_BITS] = {
    let (mut patterns, mut index, mut random) = ([0u64; _], 0, 1u64);
    while index < patterns.len() {
        random = random.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        patterns[index] |= 1 << (random >> 58);
        index += (patterns[index].count_ones() == 3) as usize;
    }
    patterns
};

/// Where an item is marked. Its top bits choose the word, and some lower ones the pattern.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Placer {
    word_shift: u32,
    pattern_shift: u32,
}

impl Placer {
    /// For so many `words`, which are a power of two above one.
    pub(crate) fn new(words: usize, pattern_shift: u32) -> Self {
        Self { word_shift: 64 - words.ilog2(), pattern_shift }
    }

    /// The number of an item's word, and its bits there.
    #[inline(always)]
    pub(crate) fn place(self, item: u64) -> (usize, u64) {
        let pattern = PATTERNS[(item >> self.pattern_shift) as usize % PATTERNS.len()];
        ((item >> self.word_shift) as usize, pattern)
    }

    /// Adds `items` to `words`.
    pub(crate) fn mark(self, words: &mut [u64], items: &[u64]) {
        let places = items.iter().map(|&item| self.place(item));
        Isa::best().vectorize(
            #[inline(always)]
            || places.for_each(|(word, pattern)| words[word] |= pattern),
        );
    }

    /// Writes the index of each of `items` that `words` may hold to `out`, which is as long, and
    /// returns how many.
    pub(crate) fn select_held(self, words: &[u64], items: &[u64], out: &mut [usize]) -> usize {
        Isa::best().vectorize(
            #[inline(always)]
            move || {
                // Masking with this spares each load its check.
                let Some(last) = words.len().checked_sub(1) else { return 0 };
                let prefetch = |item| memory::prefetch(words, self.place(item).0);
                if words.len() > CACHED_WORDS {
                    items.iter().take(STEP).copied().for_each(prefetch);
                }
                let (mut count, mut lacking) = (0, [0; STEP]);
                for (step, first) in items.chunks(STEP).zip((0..).step_by(STEP)) {
                    // The next step's words come while this one is worked on. That also keeps the compiler
                    // from gathering with vectors, which is slower than plain loads.
                    let coming = &items[(first + STEP).min(items.len() - step.len())..];
                    for ((lacking, &item), &coming) in lacking.iter_mut().zip(step).zip(coming) {
                        prefetch(coming);
                        let (word, pattern) = self.place(item);
                        *lacking = pattern & !words[word & last];
                    }
                    let lacking = &lacking[..step.len()];
                    count += select(lacking, first, |bits| bits == 0, &mut out[count..]);
                }
                count
            },
        )
    }
}
