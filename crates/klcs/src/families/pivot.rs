//! The string that all changes in a set are taken from.

use lce_index::Fragment;
use smallvec::SmallVec;

use super::modified::{Modified, Sources};

/// A modified string, as stretches of its own source and of those of earlier pivots. Past the end
/// of a source, as in a hole, it has a letter that is less than all others and matches none.
#[derive(Clone, Debug, Default)]
pub(super) struct Pivot(SmallVec<[Stretch; 4]>);

/// It starts where the one before it ends.
#[derive(Clone, Copy, Debug)]
struct Stretch {
    source: u32,
    end: u32,
}

/// Where a string leaves a pivot, and to which side.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Parting {
    pub(super) depth: u32,
    pub(super) is_greater: bool,
}

impl Pivot {
    /// `string` of this pivot's set, as a pivot.
    pub(super) fn replaced_by(&self, string: Modified) -> Self {
        let count = self
            .0
            .iter()
            .position(|stretch| stretch.end >= string.changes_end)
            .map_or(0, |last| last + 1);
        let shared = self.0[..count]
            .iter()
            .map(|&stretch| Stretch { end: stretch.end.min(string.changes_end), ..stretch });
        Self(shared.chain([Stretch { source: string.source, end: u32::MAX }]).collect())
    }

    /// Where a string leaves it that is its first `depth` letters, and then those of `source`.
    #[inline]
    pub(super) fn parting(&self, sources: &Sources<'_>, source: u32, mut depth: u32) -> Parting {
        for stretch in &self.0 {
            if depth < stretch.end {
                let own = sources.suffix_until_hole(source, depth);
                let (lcp, is_greater) =
                    sources.compare(own, sources.suffix_until_hole(stretch.source, depth));
                depth = stretch.end.min(depth + lcp as u32);
                if depth < stretch.end {
                    return Parting { depth, is_greater };
                }
            }
        }
        unreachable!("the last stretch has no end")
    }

    /// A word of its letters from `depth` on, the first on top.
    pub(super) fn key(&self, sources: &Sources<'_>, depth: u32) -> u64 {
        let (width, mut start, mut key) = (sources.ruler.text.letters().width(), depth, 0);
        for stretch in self.0.iter().filter(|stretch| depth < stretch.end) {
            let suffix = sources.suffix(stretch.source, start);
            let letters =
                Fragment { len: suffix.len.min((stretch.end - start) as usize), ..suffix };
            key |= sources.key(letters).unbounded_shr((start - depth).saturating_mul(width));
            start = stretch.end;
        }
        key
    }
}
