//! Modified strings: fragments of the text with a few letters replaced, and never spelled out.

use lce_index::{Fragment, RangeMin};
use lcs_engine::Ruler;
use lcs_runtime::memory::{LOOKAHEAD, prefetch};
use packed_text::Direction;

use super::pair::StringPair;

/// A string of a sorted set. Up to `changes_end` it is the set's pivot, and from there on its source.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Modified {
    /// The number of the pair that it is a string of.
    pub(super) source: u32,
    /// The offset after its last change.
    pub(super) changes_end: u32,
    /// What it shares with the string before it.
    pub(super) lcp: u32,
    /// Whether the latest step has made it.
    pub(super) is_copy: bool,
}

/// Drops strings, and keeps the common prefixes of the new neighbours right.
pub(super) fn retain(set: &mut Vec<Modified>, mut keep: impl FnMut(&Modified) -> bool) {
    let (mut kept, mut lcp) = (0, 0);
    for index in 0..set.len() {
        let string = set[index];
        lcp = lcp.min(string.lcp);
        set[kept] = Modified { lcp, ..string };
        let stays = keep(&string);
        kept += usize::from(stays);
        lcp = if stays { u32::MAX } else { lcp };
    }
    set.truncate(kept);
}

pub(super) fn index_lcps(set: &[Modified]) -> RangeMin {
    RangeMin::new(set.iter().map(|string| string.lcp as usize).collect())
}

/// The strings of `set` at some increasing `ranks`. `lcps` is its index.
pub(super) fn select(set: &[Modified], lcps: &RangeMin, ranks: &[u32]) -> Vec<Modified> {
    let mut after_last = 0;
    let string = |&rank: &u32| {
        let between = std::mem::replace(&mut after_last, rank as usize + 1)..rank as usize + 1;
        Modified { lcp: lcps.min(between) as u32, ..set[rank as usize] }
    };
    ranks.iter().map(string).collect()
}

/// One string of each pair, all read in one direction.
#[derive(Clone, Copy)]
pub(super) struct Sources<'a> {
    pub(super) ruler: &'a Ruler<'a>,
    pub(super) direction: Direction,
    pub(super) pairs: &'a [StringPair],
    /// Sources from this number on belong to the second family.
    pub(super) second_family: u32,
    /// The mismatches that these strings may have.
    pub(super) mismatches: usize,
    /// Sets see no more letters of a string than this.
    pub(super) max_len: u32,
}

impl Sources<'_> {
    #[inline]
    pub(super) fn family(&self, source: u32) -> u32 {
        u32::from(source >= self.second_family)
    }

    /// The pairs of a string from each family.
    pub(super) fn pairs_in(&self, set: &[Modified]) -> usize {
        let seconds = set.iter().filter(|string| self.family(string.source) == 1).count();
        seconds * (set.len() - seconds)
    }

    /// For each string of a set, the most that it shares with one of the other family.
    pub(super) fn best_partners(&self, set: &[Modified], out: &mut Vec<usize>) {
        let list = set.iter().map(|string| (self.family(string.source), string.lcp as usize));
        pair_lcp::longest_with_other_origin(list, out);
    }

    /// The strings of `set`, whose scattered sources start to load well before their turn.
    #[inline]
    pub(super) fn prefetching<'s>(
        &self,
        set: &'s [Modified],
    ) -> impl Iterator<Item = &'s Modified> {
        let mut coming = set.iter().skip(LOOKAHEAD);
        set.iter().inspect(move |_| {
            if let Some(string) = coming.next() {
                prefetch(self.pairs, string.source as usize);
            }
        })
    }

    #[inline]
    fn fragment(&self, source: u32) -> Fragment {
        let pair = &self.pairs[source as usize];
        if self.direction == Direction::Backward { pair.first } else { pair.second }
    }

    #[inline]
    pub(super) fn len(&self, source: u32) -> u32 {
        self.fragment(source).len.min(self.max_len as usize) as u32
    }

    /// The letters from `offset` on.
    #[inline]
    pub(super) fn suffix(&self, source: u32, offset: u32) -> Fragment {
        let skipped = offset.min(self.len(source));
        let position = self.direction.advance(self.fragment(source).position, skipped as usize);
        Fragment { position, len: (self.len(source) - skipped) as usize }
    }

    /// The same up to the next hole, where a string matches no other, just as at its end.
    #[inline]
    pub(super) fn suffix_until_hole(&self, source: u32, offset: u32) -> Fragment {
        let suffix = self.suffix(source, offset);
        if self.ruler.text.layout().holes().is_empty() {
            return suffix;
        }
        Fragment {
            len: suffix.len.min(self.ruler.until_hole(self.direction, suffix.position)),
            ..suffix
        }
    }

    /// As many letters of `fragment` as fit in a word, the first on top.
    #[inline]
    pub(super) fn key(&self, fragment: Fragment) -> u64 {
        let letters = self.ruler.text.letters();
        letters.sort_key(self.direction, fragment.position, fragment.len.min(letters.per_word()))
    }

    /// The common prefix of two fragments without holes, and whether the first is the greater.
    #[inline]
    pub(super) fn compare(&self, a: Fragment, b: Fragment) -> (usize, bool) {
        let lcp =
            self.ruler.extender.common(self.direction, a.position, b.position, a.len.min(b.len));
        let next = |Fragment { position, len }| {
            let at = self.direction.advance(position, lcp);
            (lcp < len).then(|| self.ruler.text.letters().sort_key(self.direction, at, 1))
        };
        (lcp, next(a) > next(b))
    }

    /// How far two sources agree, with all the mismatches that they may have.
    pub(super) fn agreement(&self, sources: [u32; 2]) -> usize {
        let [a, b] = sources.map(|source| self.fragment(source));
        let len = a.len.min(b.len);
        let mut mismatches = self.ruler.mismatches(self.direction, [a.position, b.position], len);
        mismatches.nth(self.mismatches).unwrap_or(len)
    }
}
