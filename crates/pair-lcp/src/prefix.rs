//! The solver for prefix families, on which the general solver rests too.
//!
//! If all first strings are prefixes of one string, each is just a *weight*, its length, and their
//! common prefix is the least weight. At a node of the trie of the second strings, the best choice
//! is then the heaviest member of each family below it. One sweep with a stack visits every node
//! of that trie, children first.

use std::collections::{BTreeMap, BTreeSet};

use crate::families::Row;
use crate::{Families, Optimum, rainbow};

pub(crate) fn solve(families: &Families, rows: &[Row], best: &mut Optimum) {
    match families.count {
        2 => sweep::<TwoFamilies>(families, rows, best),
        ..=rainbow::MAX_FAMILIES => rainbow::solve(families, rows, best),
        _ => sweep::<Leaders>(families, rows, best),
    }
}

/// A row's weight, and its first rank to name it by.
type Weighted = (usize, u32);

/// The heaviest row of each family in a subtree, as far as a quorum can need them.
trait Heaviest: Sized {
    fn of(row: &Row) -> Self;
    fn merge(self, other: Self, quorum: usize) -> Self;
    /// The lightest row of the heaviest quorum.
    fn bottleneck(&self, quorum: usize) -> Option<Weighted>;
}

fn sweep<H: Heaviest>(families: &Families, rows: &[Row], best: &mut Optimum) {
    let quorum = families.quorum;
    // The nodes on the path to the current row, each with its depth and its finished children.
    let mut open: Vec<(usize, H)> = Vec::new();
    for (index, row) in rows.iter().enumerate() {
        let next_depth = rows.get(index + 1).map(|next| next.lcp);
        let mut finished = H::of(row);
        while let Some((depth, siblings)) = open.pop_if(|(depth, _)| Some(*depth) >= next_depth) {
            finished = siblings.merge(finished, quorum);
            if Some(depth) > next_depth
                && let Some((weight, rank)) = finished.bottleneck(quorum)
                && weight + depth >= best.value
            {
                best.offer(families.first.order()[rank as usize], weight, depth);
            }
        }
        if let Some(depth) = next_depth {
            open.push((depth, finished));
        }
    }
}

/// The heaviest row of each, if it has one.
struct TwoFamilies([Option<Weighted>; 2]);

impl Heaviest for TwoFamilies {
    #[inline]
    fn of(row: &Row) -> Self {
        Self([0, 1].map(|origin| (row.origin == origin).then_some((row.weight, row.first_rank))))
    }

    #[inline]
    fn merge(self, other: Self, _: usize) -> Self {
        Self([self.0[0].max(other.0[0]), self.0[1].max(other.0[1])])
    }

    #[inline]
    fn bottleneck(&self, _: usize) -> Option<Weighted> {
        self.0[0].min(self.0[1])
    }
}

/// For any number of families, at a cost that does not depend on it: smaller sets are poured into
/// larger ones, and only a quorum of families is kept.
enum Leaders {
    One(Weighted, u32),
    Many { by_weight: BTreeSet<(Weighted, u32)>, by_origin: BTreeMap<u32, Weighted> },
}

impl Leaders {
    fn len(&self) -> usize {
        match self {
            Self::One(..) => 1,
            Self::Many { by_origin, .. } => by_origin.len(),
        }
    }

    fn insert(&mut self, row: Weighted, origin: u32, quorum: usize) {
        if let Self::One(only, its_origin) = *self {
            *self = Self::Many {
                by_weight: [(only, its_origin)].into(),
                by_origin: [(its_origin, only)].into(),
            };
        }
        let Self::Many { by_weight, by_origin } = self else { return };
        let held = by_origin.entry(origin).or_insert(row);
        if row >= *held {
            by_weight.remove(&(std::mem::replace(held, row), origin));
            by_weight.insert((row, origin));
        }
        if by_weight.len() > quorum
            && let Some((_, lightest)) = by_weight.pop_first()
        {
            by_origin.remove(&lightest);
        }
    }
}

impl Heaviest for Leaders {
    fn of(row: &Row) -> Self {
        Self::One((row.weight, row.first_rank), row.origin)
    }

    fn merge(self, other: Self, quorum: usize) -> Self {
        let (mut larger, smaller) =
            if self.len() >= other.len() { (self, other) } else { (other, self) };
        match smaller {
            Self::One(row, origin) => larger.insert(row, origin, quorum),
            Self::Many { by_weight, .. } => {
                by_weight.into_iter().for_each(|(row, origin)| larger.insert(row, origin, quorum));
            }
        }
        larger
    }

    fn bottleneck(&self, quorum: usize) -> Option<Weighted> {
        match self {
            Self::Many { by_weight, .. } if by_weight.len() == quorum => Some(by_weight.first()?.0),
            _ => None,
        }
    }
}
