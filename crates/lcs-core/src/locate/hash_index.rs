//! Looking up patterns by a hash.

use lcs_runtime::memory;
use packed_text::hash::Sieve;

/// A multimap from hashes. Ask its sieve first, which answers most misses.
pub(super) struct HashIndex<T> {
    entries: Vec<(u64, T)>,
    pub(super) sieve: Sieve,
}

impl<T: Copy> HashIndex<T> {
    pub(super) fn new(mut entries: Vec<(u64, T)>) -> Self {
        let scratch = &mut memory::large_vec(entries.len());
        lce_index::radix_sort(&mut entries, scratch, |entry| entry.0);
        Self { sieve: Sieve::of(entries.iter().map(|entry| entry.0)), entries }
    }

    pub(super) fn get(&self, hash: u64) -> impl Iterator<Item = T> + '_ {
        let rest = &self.entries[self.entries.partition_point(|entry| entry.0 < hash)..];
        rest.iter().take_while(move |entry| entry.0 == hash).map(|entry| entry.1)
    }
}
