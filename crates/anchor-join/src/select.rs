//! Picking some items of a list, with no branch and no store that depends on a single verdict.

/// The items whose verdicts fill a word.
const WORD: usize = 64;

/// Calls `take` with the index of each of `items` that `accepts`, in order.
#[inline(always)]
pub(crate) fn select(items: &[u64], accepts: impl Fn(u64) -> bool, mut take: impl FnMut(usize)) {
    for (items, first) in items.chunks(WORD).zip((0..).step_by(WORD)) {
        let verdicts = items.iter().rev().fold(0, |word, &item| 2 * word + u64::from(accepts(item)));
        for_each_bit(verdicts, |index| take(first + index));
    }
}

/// The same for the items that a Bloom filter may hold. `place` gives the number of an item's word among
/// `words`, of which there are a power of two, and its bits there.
#[inline(always)]
pub(crate) fn select_held(
    items: &[u64],
    words: &[u64],
    place: impl Fn(u64) -> (usize, u64),
    mut take: impl FnMut(usize),
) {
    let Some(last) = words.len().checked_sub(1) else { return };
    let (mut slots, mut patterns) = ([0; 4 * WORD], [0; 4 * WORD]);
    for (items, first) in items.chunks(slots.len()).zip((0..).step_by(slots.len())) {
        // This loop vectorises, and leaves the next so short that dozens of its loads are under way at once.
        for ((slot, pattern), &item) in slots.iter_mut().zip(&mut patterns).zip(items) {
            (*slot, *pattern) = place(item);
        }
        let (mut verdicts, places) = ([0; 4], slots[..items.len()].chunks(WORD).zip(patterns.chunks(WORD)));
        for (verdicts, (slots, patterns)) in verdicts.iter_mut().zip(places) {
            *verdicts = slots.iter().zip(patterns).rev().fold(0, |word, (&slot, &pattern)| {
                2 * word + u64::from(pattern & !words[slot & last] == 0)
            });
        }
        for (verdicts, first) in verdicts.into_iter().zip((first..).step_by(WORD)) {
            for_each_bit(verdicts, |index| take(first + index));
        }
    }
}

#[inline(always)]
fn for_each_bit(mut word: u64, mut take: impl FnMut(usize)) {
    while word != 0 {
        take(word.trailing_zeros() as usize);
        word &= word - 1;
    }
}
