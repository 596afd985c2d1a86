//! Picking some items of a list, with no branch and no store that depends on a single verdict.

/// The items whose verdicts fill a word.
const WORD: usize = 64;

/// Calls `take` with the index of each of `items` that `accepts`, in order. `prepare` sees each word's worth
/// of items before the verdicts on the one before, so that it can prefetch for them.
#[inline(always)]
pub(crate) fn select(
    items: &[u64],
    prepare: impl Fn(u64),
    accepts: impl Fn(u64) -> bool,
    mut take: impl FnMut(usize),
) {
    for first in (0..items.len()).step_by(WORD) {
        let (mut verdicts, rest) = (0u64, &items[first..]);
        if let Some((now, later)) = rest.split_first_chunk::<WORD>() {
            let later = later.first_chunk::<WORD>().unwrap_or(now);
            for (&item, &coming) in now.iter().zip(later) {
                prepare(coming);
                verdicts = 2 * verdicts + u64::from(accepts(item));
            }
            verdicts = verdicts.reverse_bits();
        } else {
            for &item in rest.iter().rev() {
                verdicts = 2 * verdicts + u64::from(accepts(item));
            }
        }
        while verdicts != 0 {
            take(first + verdicts.trailing_zeros() as usize);
            verdicts &= verdicts - 1;
        }
    }
}
