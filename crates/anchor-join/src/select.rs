//! Picking some items of a list, with no branch and no store that depends on a single verdict.

/// The items whose verdicts fill a word.
const WORD: usize = 64;

/// Writes the index of each of `items` that `accepts`, counted from `first`, to `out`, which is as long.
/// Returns how many.
#[inline(always)]
pub(crate) fn select(
    items: &[u64],
    first: usize,
    accepts: impl Fn(u64) -> bool,
    out: &mut [usize],
) -> usize {
    let mut count = 0;
    for (items, first) in items.chunks(WORD).zip((first..).step_by(WORD)) {
        let mut verdicts = items
            .iter()
            .enumerate()
            .fold(0, |word, (index, &item)| word | u64::from(accepts(item)) << index);
        let listed = verdicts.count_ones() as usize;
        for index in &mut out[count..][..listed] {
            *index = first + verdicts.trailing_zeros() as usize;
            verdicts &= verdicts - 1;
        }
        count += listed;
    }
    count
}
