//! Ranges of positions as a set.

use std::ops::Range;

use itertools::Itertools;

/// Joins those that touch or overlap. They must come in the order of their starts.
pub(crate) fn united(
    ranges: impl Iterator<Item = Range<usize>>,
) -> impl Iterator<Item = Range<usize>> {
    ranges
        .coalesce(|a, b| if b.start <= a.end { Ok(a.start..a.end.max(b.end)) } else { Err((a, b)) })
}
