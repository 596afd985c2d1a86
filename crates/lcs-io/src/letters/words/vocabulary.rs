//! Numbers for words, in the order in which they are first seen.

use std::hash::BuildHasher;

use hashbrown::DefaultHashBuilder;
use lcs_runtime::memory;

use crate::byte_strings::ByteStrings;

/// The words whose slots are on their way from memory at one time.
const BLOCK: usize = 128;

#[derive(Default)]
pub(super) struct Vocabulary {
    pub(super) spellings: ByteStrings,
    /// A hash table with linear probing, whose length is a power of two. Unlike those of a ready-made
    /// table, its slots can be prefetched.
    slots: Vec<Slot>,
    hasher: DefaultHashBuilder,
}

/// A word's [`Prefix`], and then its number. A free slot is all zeros.
type Slot = [u32; 4];

/// A word's first twelve bytes, filled up with zeros. No word has a zero byte, so nearly all are known
/// by these alone, and their spellings need not come from memory.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Prefix([u32; 3]);

impl Prefix {
    /// Where `text` goes on beyond the word, no branch depends on the word's length.
    #[inline]
    fn of(text: &[u8], len: usize) -> Self {
        let bytes = text.first_chunk().copied().unwrap_or_else(|| {
            let mut padded = [0; 16];
            padded[..text.len()].copy_from_slice(text);
            padded
        });
        let bits = u128::from_le_bytes(bytes) & !(u128::MAX << (8 * len.min(size_of::<Self>())));
        Self([bits as u32, (bits >> 32) as u32, (bits >> 64) as u32])
    }

    #[inline]
    fn is_whole(self) -> bool {
        self.0[2] >> 24 == 0
    }

    #[inline]
    fn hash<'a>(self, hasher: &DefaultHashBuilder, word: impl FnOnce() -> &'a [u8]) -> usize {
        match self.is_whole() {
            true => hasher.hash_one((self.0[0], self.0[1], self.0[2])) as usize,
            false => hasher.hash_one(word()) as usize,
        }
    }
}

/// Words that wait for their numbers. Their slots then come from memory together.
#[derive(Default)]
pub(super) struct PendingWords {
    prefixes: Vec<Prefix>,
    /// The words that are not known by their prefixes.
    long: ByteStrings,
}

impl PendingWords {
    /// Adds the word that is the first `len` bytes of `text`. It is not empty.
    #[inline]
    pub(super) fn push(&mut self, text: &[u8], len: usize) {
        let prefix = Prefix::of(text, len);
        self.prefixes.push(prefix);
        if !prefix.is_whole() {
            self.long.push(&text[..len]);
        }
    }
}

impl Vocabulary {
    /// Appends the number of each word of `batch`, which is left empty.
    pub(super) fn number(&mut self, batch: &mut PendingWords, numbers: &mut Vec<u32>) {
        let long = || (0..).map(|index| batch.long.get(index));
        let (mut hashed, mut compared, mut hashes) = (long(), long(), [0; BLOCK]);
        for prefixes in batch.prefixes.chunks(BLOCK) {
            self.make_room(prefixes.len());
            for (hash, prefix) in hashes.iter_mut().zip(prefixes) {
                *hash = prefix.hash(&self.hasher, || hashed.next().unwrap_or_default());
                memory::prefetch(&self.slots, *hash & (self.slots.len() - 1));
            }
            numbers.extend(prefixes.iter().zip(&hashes).map(|(&prefix, &hash)| {
                self.number_one(
                    prefix,
                    if prefix.is_whole() { None } else { compared.next() },
                    hash,
                )
            }));
        }
        batch.prefixes.clear();
        batch.long.clear();
    }

    /// The word has a `spelling` unless its prefix is all of it.
    #[inline]
    fn number_one(&mut self, prefix: Prefix, spelling: Option<&[u8]>, mut place: usize) -> u32 {
        loop {
            place &= self.slots.len() - 1;
            let [held @ .., number] = self.slots[place];
            if held == prefix.0
                && spelling.is_none_or(|word| self.spellings.get(number as usize) == word)
            {
                return number;
            } else if held[0] == 0 {
                return self.add(prefix, spelling, place);
            }
            place += 1;
        }
    }

    #[cold]
    fn add(&mut self, Prefix([a, b, c]): Prefix, spelling: Option<&[u8]>, place: usize) -> u32 {
        let (number, bytes) = (self.spellings.len() as u32, [a, b, c].map(u32::to_le_bytes));
        let short = || bytes.as_flattened().split(|&byte| byte == 0).next().unwrap_or_default();
        self.spellings.push(spelling.unwrap_or_else(short));
        self.slots[place] = [a, b, c, number];
        number
    }

    /// Sees to it that a third of the slots is still free after `more` new words.
    pub(super) fn make_room(&mut self, more: usize) {
        let needed = (self.spellings.len() + more) * 3 / 2 + 1;
        if needed <= self.slots.len() {
            return;
        }
        let len = needed.next_power_of_two();
        let old = std::mem::replace(&mut self.slots, memory::large_zeroed(len));
        for slot @ [prefix @ .., number] in old.into_iter().filter(|slot| slot[0] != 0) {
            let mut place =
                Prefix(prefix).hash(&self.hasher, || self.spellings.get(number as usize));
            while self.slots[place & (len - 1)][0] != 0 {
                place += 1;
            }
            self.slots[place & (len - 1)] = slot;
        }
    }

    pub(super) fn heap_size(&self) -> usize {
        self.spellings.heap_size() + size_of_val(&self.slots[..])
    }
}

#[cfg(test)]
mod tests {
    use super::{PendingWords, Vocabulary};

    #[test]
    fn words_of_any_length_differ_by_any_one_byte() {
        let changed = |len, at| Vec::from_iter((0..len).map(|index| b'a' + u8::from(index == at)));
        let words =
            Vec::from_iter((1..20).flat_map(|len| (0..=len).map(move |at| changed(len, at))));
        let (mut vocabulary, mut batch) = <(Vocabulary, PendingWords)>::default();
        for following in [&b""[..], b" and a lot of other text"] {
            words.iter().for_each(|word| batch.push(&[word, following].concat(), word.len()));
            let mut numbers = Vec::new();
            vocabulary.number(&mut batch, &mut numbers);
            assert!(numbers.into_iter().eq(0..words.len() as u32));
        }
        assert!(vocabulary.spellings.iter().eq(&words));
    }
}
