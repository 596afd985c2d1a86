//! A Bloom filter of the build side, which costs one cache miss to ask.

use packed_text::memory;
use packed_text::workers::Workers;

use crate::Anchors;
use crate::select::select_held;
use crate::store::{BATCH, Format, Partition, Store};

/// Each key sets three bits of one word, and each partition owns a stretch of words.
pub(crate) struct Filter {
    format: Format,
    words: Vec<u64>,
}

impl Filter {
    /// At 4 to 8 keys in a word, 1 to 3 percent of the other keys get through.
    const KEYS_PER_WORD: usize = 8;
    /// A filter of this size stays in the first-level cache, so a smaller one gains nothing.
    const FREE_WORDS: usize = 1 << 11;

    pub(crate) fn of(stores: &[Store], keys: usize, format: Format, workers: Workers) -> Self {
        let words = (keys / Self::KEYS_PER_WORD).max(keys.min(Self::FREE_WORDS));
        let stretch = (words / format.partitions()).next_power_of_two();
        let slot_bits = stretch.ilog2();
        let mut words = memory::large_zeroed(stretch * format.partitions());
        workers.map(words.chunks_mut(stretch).enumerate().collect(), |(index, words)| {
            (Partition { stores, index }).read(|entries| {
                mark(words, entries, |entry| {
                    (format.slot(entry, slot_bits), pattern(format.tag(entry)))
                })
            });
        });
        Self { format, words }
    }

    /// Drops most of the anchors whose keys the build side lacks, and none of the others.
    pub(crate) fn sift(&self, anchors: &mut Anchors) {
        let (format, words) = (self.format, &self.words[..]);
        // A key's partition and its slot there are just its top bits.
        let (stored, shift) = (format.stored_bits(), 63 - words.len().ilog2());
        let place = move |key: u64| {
            (((key & stored) >> 1 >> shift) as usize, pattern(format.tag_of_key(key)))
        };
        packed_text::Isa::best().vectorize(
            #[inline(always)]
            move || {
                anchors.sift(
                    #[inline(always)]
                    |keys, out| select_held(keys, words, place, out),
                    |key| key,
                )
            },
        );
    }
}

/// The three bits of a key, from the low end of its tag; the high end chose the word.
#[inline(always)]
pub(crate) fn pattern(tag: u64) -> u64 {
    1 << (tag & 63) | 1 << (tag >> 6 & 63) | 1 << (tag >> 12 & 63)
}

/// Sets the bits that `place` gives for each of `entries`, in the word that it gives.
#[inline(always)]
pub(crate) fn mark(words: &mut [u64], entries: &[u64], place: impl Fn(u64) -> (usize, u64)) {
    packed_text::Isa::best().vectorize(
        #[inline(always)]
        || {
            let (batches, rest) = entries.as_chunks::<{ 2 * BATCH }>();
            let mut set = |(word, bits): (usize, u64)| words[word] |= bits;
            for batch in batches {
                let mut places = [(0, 0); 2 * BATCH];
                for (to, &entry) in places.iter_mut().zip(batch) {
                    *to = place(entry);
                }
                for place in places {
                    set(place);
                }
            }
            rest.iter().for_each(|&entry| set(place(entry)));
        },
    );
}
