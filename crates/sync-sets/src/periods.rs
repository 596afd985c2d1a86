//! Finding the stretches of a block that have a short period.
//!
//! A stretch of at least `3p - 1` letters holds a piece of `2p` letters that starts at a multiple
//! of `p`. If the stretch has a period of at most `p`, it is also the piece's smallest. So only one
//! position in `p` needs a look, and a vector comparison of grams dismisses most of those.

use std::ops::Range;

use packed_text::Letters;

use crate::lanes::{Gram, Lanes};

/// A periodic stretch that cannot be extended within the block that was searched.
pub(crate) struct Stretch {
    pub(crate) span: Range<usize>,
    pub(crate) period: usize,
}

/// Reports, in order, the stretches of `block` with a period of at most `max_period` and at least
/// `3 * max_period - 1` letters, and some shorter ones.
#[inline(always)]
pub(crate) fn for_each_stretch(
    letters: &Letters,
    block: Range<usize>,
    max_period: usize,
    lanes: &mut Lanes<u16>,
    mut report: impl FnMut(Stretch),
) {
    if max_period == 0 || block.len() < 2 * max_period {
        return;
    }
    let gram = Gram::of(letters, max_period);
    gram.load(letters, block.clone(), lanes);
    let grams = lanes.as_slice();
    let mut start = block.start;
    while start + 2 * max_period <= block.end {
        let piece = &grams[start - block.start..][..=max_period];
        let recurs = |&other: &u16| (other ^ piece[0]) & gram.mask == 0;
        if piece[1..].iter().fold(false, |any, other| any | recurs(other))
            && let Some(period) = short_period(letters, start, max_period, |p| recurs(&piece[p]))
        {
            let left = letters.common_suffix(start, start + period, start - block.start);
            let right = letters.common_prefix(start, start + period, block.end - start - period);
            report(Stretch { span: start - left..start + period + right, period });
            // Pieces within the stretch would find it again.
            start += (period + right - 2 * max_period) / max_period * max_period;
        }
        start += max_period;
    }
}

/// The smallest period of the `2 * max_period` letters at `start`, if it is at most `max_period`.
#[inline(always)]
fn short_period(
    letters: &Letters,
    start: usize,
    max_period: usize,
    is_candidate: impl Fn(usize) -> bool,
) -> Option<usize> {
    let mut period = 1;
    while period <= max_period {
        if is_candidate(period) {
            let needed = 2 * max_period - period;
            let equal = letters.common_prefix(start, start + period, needed);
            if equal == needed {
                return Some(period);
            }
            // By the periodicity lemma, a period up to `equal` would have carried this one on.
            period = period.max(equal);
        }
        period += 1;
    }
    None
}
