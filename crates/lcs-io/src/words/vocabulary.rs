//! Numbers for words, in the order in which they are first seen.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

/// Words, end to end.
#[derive(Debug, Default)]
pub(super) struct Spellings {
    bytes: Vec<u8>,
    ends: Vec<usize>,
}

impl Spellings {
    pub(super) fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub(super) fn get(&self, number: usize) -> &[u8] {
        &self.bytes[number.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[number]]
    }

    pub(super) fn heap_size(&self) -> usize {
        self.bytes.len() + size_of_val(&self.ends[..])
    }
}

#[derive(Default)]
pub(super) struct Vocabulary {
    pub(super) spellings: Spellings,
    table: HashTable<Entry>,
    hasher: DefaultHashBuilder,
}

/// No word has a zero byte, so one of under eight bytes is known by its head alone.
struct Entry {
    head: u64,
    number: u32,
}

impl Vocabulary {
    /// The number of `word`, which is not empty. The hash only says where to look.
    #[inline]
    pub(super) fn number(&mut self, word: &[u8]) -> u32 {
        let Self { spellings, table, hasher } = self;
        let hash_of = |word: &[u8]| {
            if word.len() < 8 { hasher.hash_one(head_of(word)) } else { hasher.hash_one(word) }
        };
        let (head, hash) = (head_of(word), hash_of(word));
        let is_same = |entry: &Entry| {
            entry.head == head && (word.len() < 8 || spellings.get(entry.number as usize) == word)
        };
        if let Some(entry) = table.find(hash, is_same) {
            return entry.number;
        }
        let number = spellings.len() as u32;
        spellings.bytes.extend(word);
        spellings.ends.push(spellings.bytes.len());
        let rehash = |entry: &Entry| hash_of(spellings.get(entry.number as usize));
        table.insert_unique(hash, Entry { head, number }, rehash);
        number
    }

    pub(super) fn heap_size(&self) -> usize {
        self.spellings.heap_size() + self.table.allocation_size()
    }
}

/// The first eight bytes, filled up with zeros. Reads that overlap save a loop of varying length.
#[inline]
fn head_of(word: &[u8]) -> u64 {
    if let Some(&eight) = word.first_chunk() {
        return u64::from_le_bytes(eight);
    }
    if let (Some(&low), Some(&high)) = (word.first_chunk(), word.last_chunk()) {
        let [low, high] = [low, high].map(|four| u64::from(u32::from_le_bytes(four)));
        return low | high << (8 * (word.len() - 4));
    }
    let byte = |at: usize| u64::from(word[at]) << (8 * at);
    byte(0) | byte(word.len() / 2) | byte(word.len() - 1)
}
