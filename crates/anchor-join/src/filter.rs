//! A Bloom filter of the build side, which costs one cache miss to ask.

use lcs_runtime::memory;
use lcs_runtime::workers::Workers;

use crate::Anchors;
use crate::bloom::Placer;
use crate::store::{Format, Partition, Store};

/// Each partition owns a stretch of words, so that it is marked within the cache.
pub(crate) struct Filter {
    words: Vec<u64>,
    placer: Placer,
}

impl Filter {
    /// At 4 to 8 keys in a word, 1 to 3 percent of the other keys get through.
    const KEYS_PER_WORD: usize = 8;
    /// A filter of this size stays in the first-level cache, so a smaller one gains nothing.
    const FREE_WORDS: usize = 1 << 11;

    pub(crate) fn of(stores: &[Store], keys: usize, format: Format, workers: Workers) -> Self {
        let words = (keys / Self::KEYS_PER_WORD).max(keys.min(Self::FREE_WORDS));
        let stretch = format.slots_for(words / format.partitions());
        let mut words = memory::large_zeroed(stretch * format.partitions());
        let of_entries = Placer::new(stretch, format.position_bits);
        workers.map(words.chunks_mut(stretch).enumerate().collect(), |(index, words)| {
            (Partition { stores, index }).read(|entries| of_entries.mark(words, entries));
        });
        // A key has the same bits as its entry, below those of its partition.
        let placer = Placer::new(words.len(), format.position_bits - format.partition_bits);
        Self { words, placer }
    }

    /// Drops most of the anchors whose keys the build side lacks, and none of the others.
    pub(crate) fn sift(&self, anchors: &mut Anchors) {
        anchors.sift(|keys, out| self.placer.select_held(&self.words, keys, out), |key| key);
    }
}
