//! Short codes for common prefixes, so that a few long ones do not widen every lane.
//!
//! The kernels only take minima and maxima, for which the order of the values is enough.

/// Values up to this are their own codes.
const PLAIN: usize = 127;

pub(super) struct Scale {
    /// The greater values that occur, in order.
    long: Vec<usize>,
}

impl Scale {
    pub(super) fn of(values: &[usize]) -> Self {
        let mut long = Vec::from_iter(values.iter().copied().filter(|&value| value > PLAIN));
        lce_index::radix_sort(&mut long, &mut Vec::new(), |&value| value as u64);
        long.dedup();
        Self { long }
    }

    pub(super) fn last_code(&self) -> usize {
        PLAIN + self.long.len()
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
