//! Range minima in constant time and little more than the values' own space.

use std::ops::Range;

/// Scanning two partial blocks of this size costs about one cache miss each.
const BLOCK: usize = 16;

/// The minimum of any range of a fixed list: a sparse table over blocks, and a scan at each end.
///
/// ```
/// assert_eq!(lce_index::RangeMin::new(vec![1, 5, 3, 4]).min(1..4), 3);
/// ```
#[derive(Clone, Debug)]
pub struct RangeMin {
    values: Vec<usize>,
    /// `levels[k][b]` is the minimum of the `2^k` blocks from `b` on.
    levels: Vec<Vec<usize>>,
}

impl RangeMin {
    /// Indexes `values`.
    pub fn new(values: Vec<usize>) -> Self {
        let mut levels = vec![values.chunks_exact(BLOCK).map(least).collect::<Vec<_>>()];
        while let [.., last] = &levels[..]
            && let Some(far @ [_, ..]) = last.get(1 << (levels.len() - 1)..)
        {
            levels.push(last.iter().zip(far).map(|(&a, &b)| a.min(b)).collect());
        }
        Self { values, levels }
    }

    /// The least value in `range`; `usize::MAX` if it is empty.
    #[inline]
    pub fn min(&self, range: Range<usize>) -> usize {
        let (first, end) = (range.start.div_ceil(BLOCK), range.end / BLOCK);
        if first >= end {
            return least(&self.values[range]);
        }
        let level = (end - first).ilog2() as usize;
        let blocks = self.levels[level][first].min(self.levels[level][end - (1 << level)]);
        let head = least(&self.values[range.start..first * BLOCK]);
        blocks.min(head).min(least(&self.values[end * BLOCK..range.end]))
    }

    /// The bytes held on the heap.
    pub fn heap_size(&self) -> usize {
        size_of::<usize>() * (self.values.len() + self.levels.iter().map(Vec::len).sum::<usize>())
    }
}

#[inline]
fn least(values: &[usize]) -> usize {
    values.iter().copied().fold(usize::MAX, usize::min)
}
