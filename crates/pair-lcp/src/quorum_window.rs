//! The longest prefix that a quorum of families shares, in one pass over a sorted list.
//!
//! The paper keeps one running minimum for each family. A sliding window gives the same values in
//! amortised constant time, however many families there are.

use std::collections::VecDeque;

/// Is fed sorted strings, and tracks the shortest stretch of the latest ones that holds a quorum.
///
/// ```
/// // "car" of family 0, "cart" of family 0, and "cat" of family 1.
/// let mut window = pair_lcp::QuorumWindow::new(2, 2);
/// assert_eq!([window.push(0, 0), window.push(0, 3), window.push(1, 2)], [None, None, Some(2)]);
/// ```
#[derive(Clone, Debug)]
pub struct QuorumWindow {
    quorum: usize,
    /// The origins of the strings in the window.
    origins: VecDeque<u32>,
    counts: Vec<u32>,
    distinct: usize,
    pushed: usize,
    /// The common prefixes in the window that are less than all later ones, with their indices.
    minima: VecDeque<(usize, usize)>,
}

impl QuorumWindow {
    /// An empty window for origins below `families`.
    ///
    /// # Panics
    /// If `quorum` is below 2.
    pub fn new(families: usize, quorum: usize) -> Self {
        assert!(quorum >= 2, "a quorum is at least two families");
        let (origins, minima) = (VecDeque::new(), VecDeque::new());
        Self { quorum, origins, counts: vec![0; families], distinct: 0, pushed: 0, minima }
    }

    pub(crate) fn quorum(&self) -> usize {
        self.quorum
    }

    /// Forgets all strings, in time that follows the window and not the families.
    pub fn clear(&mut self) {
        self.origins.drain(..).for_each(|origin| self.counts[origin as usize] = 0);
        self.minima.clear();
        self.distinct = 0;
    }

    /// Adds a string that shares `lcp` letters with the one before. Returns the length of its
    /// longest prefix that a quorum of the families so far has.
    #[inline]
    pub fn push(&mut self, origin: u32, lcp: usize) -> Option<usize> {
        while self.minima.pop_back_if(|&mut (_, other)| other >= lcp).is_some() {}
        self.minima.push_back((self.pushed, lcp));
        self.pushed += 1;
        self.origins.push_back(origin);
        self.counts[origin as usize] += 1;
        self.distinct += usize::from(self.counts[origin as usize] == 1);

        while let Some(&oldest) = self.origins.front()
            && (self.counts[oldest as usize] > 1 || self.distinct > self.quorum)
        {
            self.origins.pop_front();
            self.counts[oldest as usize] -= 1;
            self.distinct -= usize::from(self.counts[oldest as usize] == 0);
        }
        let first = self.pushed - self.origins.len();
        while self.minima.pop_front_if(|&mut (index, _)| index <= first).is_some() {}
        self.minima.front().filter(|_| self.distinct == self.quorum).map(|&(_, lcp)| lcp)
    }
}
