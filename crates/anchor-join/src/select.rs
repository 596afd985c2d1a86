//! Picking some items of a list, with no branch and no store that depends on a single verdict.

use packed_text::memory;

/// A larger filter leaves the second-level cache. More prefetches than loads can be under way at once.
const CACHED_WORDS: usize = 1 << 17;
/// The items whose verdicts fill a word.
const WORD: usize = 64;

/// Writes the index of each of `items` that `accepts` to `out`, which is as long, and returns how many.
#[inline(always)]
pub(crate) fn select(items: &[u64], accepts: impl Fn(u64) -> bool, out: &mut [usize]) -> usize {
    let mut count = 0;
    for (items, first) in items.chunks(WORD).zip((0..).step_by(WORD)) {
        let verdicts = items
            .iter()
            .enumerate()
            .fold(0, |word, (index, &item)| word | u64::from(accepts(item)) << index);
        count += list(verdicts, first, &mut out[count..]);
    }
    count
}

/// The same for the items that a Bloom filter may hold. `place` gives the number of an item's word among
/// `words`, of which there are a power of two, and its bits there.
#[inline(always)]
pub(crate) fn select_held(
    items: &[u64],
    words: &[u64],
    place: impl Fn(u64) -> (usize, u64),
    out: &mut [usize],
) -> usize {
    let Some(last) = words.len().checked_sub(1) else { return 0 };
    let mut count = 0;
    let (mut slots, mut patterns) = ([0; 4 * WORD], [0; 4 * WORD]);
    for (items, first) in items.chunks(slots.len()).zip((0..).step_by(slots.len())) {
        // This loop vectorises, and leaves the next so short that dozens of its loads are under way at once.
        for ((slot, pattern), &item) in slots.iter_mut().zip(&mut patterns).zip(items) {
            (*slot, *pattern) = place(item);
        }
        if words.len() > CACHED_WORDS {
            slots[..items.len()].iter().for_each(|&slot| memory::prefetch(words, slot));
        }
        let (mut verdicts, places) =
            ([0; 4], slots[..items.len()].chunks(WORD).zip(patterns.chunks(WORD)));
        for (verdicts, (slots, patterns)) in verdicts.iter_mut().zip(places) {
            *verdicts = slots.iter().zip(patterns).rev().fold(0, |word, (&slot, &pattern)| {
                2 * word + u64::from(pattern & !words[slot & last] == 0)
            });
        }
        for (verdicts, first) in verdicts.into_iter().zip((first..).step_by(WORD)) {
            count += list(verdicts, first, &mut out[count..]);
        }
    }
    count
}

#[inline(always)]
fn list(mut word: u64, first: usize, out: &mut [usize]) -> usize {
    let count = word.count_ones() as usize;
    for index in &mut out[..count] {
        *index = first + word.trailing_zeros() as usize;
        word &= word - 1;
    }
    count
}
