//! Looking up patterns by a hash.

use lcs_runtime::memory;
use packed_text::hash::Sieve;

/// A multimap from hashes. Ask its sieve first, which answers most misses.
pub(super) struct HashIndex<T> {
    /// In the order of their hashes.
    entries: Vec<(u64, T)>,
    /// Where the entries of each word of the sieve start, and then where the last end.
    starts: Vec<usize>,
    pub(super) sieve: Sieve,
}

impl<T: Copy> HashIndex<T> {
    pub(super) fn new(mut entries: Vec<(u64, T)>) -> Self {
        let scratch = &mut memory::large_vec(entries.len());
        lce_index::radix_sort(&mut entries, scratch, |entry| entry.0);
        let sieve = Sieve::of(entries.iter().map(|entry| entry.0));
        let mut starts = vec![0; sieve.word_count() + 1];
        entries.iter().for_each(|entry| starts[sieve.word(entry.0) + 1] += 1);
        (1..starts.len()).for_each(|word| starts[word] += starts[word - 1]);
        Self { entries, starts, sieve }
    }

    pub(super) fn get(&self, hash: u64) -> impl Iterator<Item = T> + '_ {
        let word = self.sieve.word(hash);
        let bucket = &self.entries[self.starts[word]..self.starts[word + 1]];
        let rest = &bucket[bucket.partition_point(|entry| entry.0 < hash)..];
        rest.iter().take_while(move |entry| entry.0 == hash).map(|entry| entry.1)
    }
}
