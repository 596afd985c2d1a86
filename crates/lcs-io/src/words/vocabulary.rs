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

struct Entry {
    start: Start,
    number: u32,
}

/// A word's first twelve bytes, filled up with zeros. No word has a zero byte, so nearly all are known
/// by these alone, and their spellings need not come from memory.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Start([u32; 3]);

impl Start {
    #[inline]
    fn of(word: &[u8]) -> Self {
        let (head, next) = (head_of(word), if word.len() > 8 { head_of(&word[8..]) } else { 0 });
        Self([head as u32, (head >> 32) as u32, next as u32])
    }

    #[inline]
    fn is_whole(self) -> bool {
        self.0[2] >> 24 == 0
    }

    #[inline]
    fn hash<'a>(self, hasher: &DefaultHashBuilder, word: impl FnOnce() -> &'a [u8]) -> u64 {
        match self.is_whole() {
            true => hasher.hash_one((self.0[0], self.0[1], self.0[2])),
            false => hasher.hash_one(word()),
        }
    }
}

impl Vocabulary {
    /// The number of `word`, which is not empty. The hash only says where to look.
    #[inline]
    pub(super) fn number(&mut self, word: &[u8]) -> u32 {
        let (Self { spellings, table, hasher }, start) = (self, Start::of(word));
        let hash = start.hash(hasher, || word);
        let is_same = |entry: &Entry| {
            entry.start == start
                && (start.is_whole() || spellings.get(entry.number as usize) == word)
        };
        if let Some(entry) = table.find(hash, is_same) {
            return entry.number;
        }
        let number = spellings.len() as u32;
        spellings.bytes.extend(word);
        spellings.ends.push(spellings.bytes.len());
        let rehash =
            |entry: &Entry| entry.start.hash(hasher, || spellings.get(entry.number as usize));
        table.insert_unique(hash, Entry { start, number }, rehash);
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

#[cfg(test)]
mod tests {
    use super::Vocabulary;

    #[test]
    fn words_of_any_length_differ_by_any_one_byte() {
        let changed = |len, at| Vec::from_iter((0..len).map(|index| b'a' + u8::from(index == at)));
        let words =
            Vec::from_iter((1..20).flat_map(|len| (0..=len).map(move |at| changed(len, at))));
        let mut vocabulary = Vocabulary::default();
        for (word, number) in words.iter().zip(0..).chain(words.iter().zip(0..)) {
            assert_eq!(vocabulary.number(word), number);
        }
    }
}
