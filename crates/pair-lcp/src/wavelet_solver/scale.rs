//! Short codes for common prefixes, so that a few long ones do not widen every lane.
//!
//! The kernels only take minima and maxima, for which the order of the values is enough.

use crate::Families;

/// Values up to this are their own codes.
const PLAIN: usize = 127;

pub(super) struct Scale {
    /// The most that second strings of two families share. What one family shares beyond it does not matter.
    cap: usize,
    /// The greater values that occur, in order.
    long: Vec<usize>,
}

impl Scale {
    /// For the second strings of `families`.
    pub(super) fn of(families: &Families) -> Self {
        let (order, lcps) = (families.second.order(), families.second.lcps());
        let origin = |member: u32| families.origins[member as usize];
        let neighbours = order.array_windows().zip(lcps.iter().skip(1));
        let across = neighbours.filter(|&(&[a, b], _)| origin(a) != origin(b));
        let cap = across.map(|(_, &lcp)| lcp).max().unwrap_or(0);
        let mut long =
            Vec::from_iter(lcps.iter().map(|&lcp| lcp.min(cap)).filter(|&lcp| lcp > PLAIN));
        lce_index::radix_sort(&mut long, &mut Vec::new(), |&value| value as u64);
        long.dedup();
        Self { cap, long }
    }

    pub(super) fn last_code(&self) -> usize {
        PLAIN + self.long.len()
    }

    /// What a lane holds for a common prefix of neighbours.
    #[inline]
    pub(super) fn lane(&self, lcp: usize) -> usize {
        self.code(lcp.min(self.cap))
    }

    /// The least code whose value is `value` or more.
    #[inline]
    pub(super) fn code(&self, value: usize) -> usize {
        if value <= PLAIN {
            value
        } else {
            PLAIN + 1 + self.long.partition_point(|&long| long < value)
        }
    }

    #[inline]
    pub(super) fn value(&self, code: usize) -> usize {
        if code <= PLAIN { code } else { self.long[code - PLAIN - 1] }
    }
}
