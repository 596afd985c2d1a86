//! Karp-Rabin search: hashes of whole patterns, for text on which short keys say nothing.

use std::ops::Range;

use lcs_engine::Rolling;
use packed_text::Letters;

use super::hash_index::HashIndex;

pub(super) struct RollingIndex {
    rolling: Rolling,
    patterns: HashIndex<usize>,
}

impl RollingIndex {
    pub(super) fn new(letters: &Letters, patterns: &[usize], len: usize) -> Self {
        let rolling = Rolling::new(len);
        // Patterns that overlap share one roll, so that no letter is read more than twice.
        let mut by_start: Vec<(usize, usize)> = patterns.iter().copied().zip(0..).collect();
        by_start.sort_unstable();
        let mut entries = Vec::new();
        for cluster in by_start.chunk_by(|a, b| b.0 - a.0 < len) {
            let mut waiting = cluster.iter().peekable();
            for (start, hash) in
                rolling.hashes(letters, cluster[0].0..cluster[cluster.len() - 1].0 + 1)
            {
                while let Some(&(_, pattern)) = waiting.next_if(|next| next.0 == start) {
                    entries.push((hash, pattern));
                }
            }
        }
        Self { rolling, patterns: HashIndex::new(entries) }
    }

    /// Some of `starts`, in order, each with the patterns that may stand there.
    pub(super) fn candidates(
        &self,
        letters: &Letters,
        starts: Range<usize>,
    ) -> impl Iterator<Item = (usize, impl Iterator<Item = usize>)> {
        let likely = self
            .rolling
            .hashes(letters, starts)
            .filter(|&(_, hash)| self.patterns.sieve.may_hold(hash));
        likely.map(|(start, hash)| (start, self.patterns.get(hash)))
    }
}
