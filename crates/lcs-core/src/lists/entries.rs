//! Maximal matches at a few bytes each.
//!
//! Neighbours in the order of the output differ little, so a sorted block keeps only the differences,
//! as integers of variable length. A whole list is the merge of its blocks.

use std::cmp::Reverse;

use integer_encoding::VarInt;
use itertools::Itertools;
use packed_text::Layout;

use crate::answer::{Match, Occurrence, Strand};

/// A maximal match, by its starts in the user's text. Entries sort in the order of the output.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Entry {
    pub(super) len: Reverse<usize>,
    pub(super) first: usize,
    /// Twice the start, plus one on the reverse strand.
    second: usize,
}

impl Entry {
    pub(super) fn new(len: usize, first: usize, (second, strand): (usize, Strand)) -> Self {
        Self {
            len: Reverse(len),
            first,
            second: 2 * second + usize::from(strand == Strand::Reverse),
        }
    }

    fn into_match(self, layout: &Layout) -> Match {
        let strand = if self.second % 2 == 1 { Strand::Reverse } else { Strand::Forward };
        let places = [(self.first, Strand::Forward), (self.second / 2, strand)];
        Match::exact(
            self.len.0,
            places.map(|place| Occurrence::at(layout, place, self.len.0)).into(),
        )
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

    /// `layout` is that of the user's text.
    pub(crate) fn matches(&self, layout: &Layout) -> impl Iterator<Item = Match> {
        self.iter().map(|entry| entry.into_match(layout))
    }

    fn iter(&self) -> impl Iterator<Item = Entry> {
        self.blocks.iter().map(Block::iter).kmerge().dedup()
    }
}
