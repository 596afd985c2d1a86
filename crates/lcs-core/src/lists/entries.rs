//! Maximal matches at a few bytes each.
//!
//! Neighbours in the order of the output differ little, so a sorted block keeps only the differences,
//! as integers of variable length. A whole list is the merge of its blocks.

use std::cmp::Reverse;

use integer_encoding::VarInt;
use itertools::Itertools;
use packed_text::PackedText;

use crate::answer::{Match, Occurrence, Strand};

/// A maximal match, by its starts in the user's text. Entries sort in the order of the output.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Entry {
    pub(super) len: Reverse<usize>,
    pub(super) first: usize,
    /// Its [rank](Strand::rank).
    second: usize,
}

impl Entry {
    pub(crate) fn new(len: usize, first: usize, (second, strand): (usize, Strand)) -> Self {
        Self { len: Reverse(len), first, second: strand.rank(second) }
    }

    /// `text` is the user's.
    pub(crate) fn into_match(self, text: &PackedText, has_mismatches: bool) -> Match {
        let (len, ranks) = (self.len.0, [Strand::Forward.rank(self.first), self.second]);
        let places = ranks.map(|rank| Occurrence::ranked(text.layout(), rank, len));
        let mismatches = if has_mismatches { self.mismatches(text) } else { Vec::new() };
        Match { mismatches, ..Match::exact(len, places.into()) }
    }

    /// They are not stored, but found again in the user's `text`.
    fn mismatches(self, text: &PackedText) -> Vec<u64> {
        let (len, first, second) = (self.len.0, self.first, self.second / 2);
        let is_turned = Strand::of_rank(self.second) == Strand::Reverse;
        let facing = |offset: usize| if is_turned { len - 1 - offset } else { offset };
        let (letters, flip) = (text.letters(), if is_turned { 3 } else { 0 });
        let differs = |&offset: &usize| {
            letters.get(first + offset) != letters.get(second + facing(offset)) ^ flip
        };
        let [ours, theirs] =
            [first, second].map(|start| Vec::from_iter(text.hole_offsets(&(start..start + len))));
        let holes = ours.into_iter().flatten().chain(theirs.into_iter().flatten().map(facing));
        (0..len)
            .filter(differs)
            .chain(holes)
            .sorted_unstable()
            .dedup()
            .map(|offset| offset as u64)
            .collect()
    }
}

/// Distinct entries, in order.
#[derive(Clone, Debug)]
pub(super) struct Block {
    differences: Box<[u8]>,
    len: usize,
}

impl Block {
    pub(super) fn of_unsorted(mut entries: Vec<Entry>) -> Self {
        entries.sort_unstable();
        Self::of_sorted(entries.into_iter().dedup())
    }

    fn of_sorted(entries: impl Iterator<Item = Entry>) -> Self {
        let (mut differences, mut len, mut before) = (Vec::new(), 0, [0; 3]);
        for entry in entries {
            let fields = [entry.len.0, entry.first, entry.second].map(|field| field as i64);
            for (field, before) in fields.into_iter().zip(before) {
                let mut bytes = [0; 10];
                let used = (field - before).encode_var(&mut bytes);
                differences.extend(bytes.into_iter().take(used));
            }
            (before, len) = (fields, len + 1);
        }
        Self { differences: differences.into(), len }
    }

    fn iter(&self) -> impl Iterator<Item = Entry> {
        let (mut rest, mut fields) = (&self.differences[..], [0; 3]);
        std::iter::from_fn(move || {
            for field in &mut fields {
                let (difference, used) = i64::decode_var(rest)?;
                (*field, rest) = (*field + difference, &rest[used..]);
            }
            let [len, first, second] = fields.map(|field| field as usize);
            Some(Entry { len: Reverse(len), first, second })
        })
    }
}

/// A list of maximal matches. One match can be in several of its blocks.
#[derive(Clone, Debug, Default)]
pub(crate) struct Entries {
    blocks: Vec<Block>,
    pub(super) has_mismatches: bool,
}

impl Entries {
    pub(super) fn push(&mut self, block: Block) {
        self.blocks.push(block);
    }

    /// At least the number of matches, and exactly that after [`Entries::merge`].
    pub(super) fn stored(&self) -> usize {
        self.blocks.iter().map(|block| block.len).sum()
    }

    pub(super) fn merge(&mut self) {
        self.blocks = vec![Block::of_sorted(self.iter())];
    }

    /// `text` is the user's.
    pub(crate) fn matches(&self, text: &PackedText) -> impl Iterator<Item = Match> {
        self.iter().map(|entry| entry.into_match(text, self.has_mismatches))
    }

    fn iter(&self) -> impl Iterator<Item = Entry> {
        self.blocks.iter().map(Block::iter).kmerge().dedup()
    }
}
