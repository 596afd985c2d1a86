//! The pieces that are searched together.

use std::ops::Range;

use hashbrown::HashSet;
use lcs_core::{Occurrence, Search};

use super::spans::Span;
use super::spelling::Spelling;
use crate::error::Error;
use crate::runs::{Item, Key};

/// What a piece takes beside its letters, here and in the search.
const BYTES_PER_PIECE: usize = 32;

#[derive(Default)]
pub(super) struct Slice {
    bytes: Vec<u8>,
    pieces: Vec<(Key, Range<usize>)>,
}

impl Slice {
    pub(super) fn weight(&self) -> usize {
        self.bytes.len() + BYTES_PER_PIECE * self.pieces.len()
    }

    pub(super) fn push(&mut self, (key, bytes): Item<'_>) {
        self.pieces.push((key, self.bytes.len()..self.bytes.len() + bytes.len()));
        self.bytes.extend(bytes);
    }

    pub(super) fn clear(&mut self) {
        self.bytes.clear();
        self.pieces.clear();
    }

    pub(super) fn items(&self) -> impl Iterator<Item = Item<'_>> + Clone {
        self.pieces.iter().map(|(key, range)| (*key, &self.bytes[range.clone()]))
    }

    /// The minimizer of the last piece.
    pub(super) fn last(&self) -> Option<u64> {
        self.pieces.last().map(|([minimizer, ..], _)| *minimizer)
    }

    /// Drops the last piece if no other has its minimizer, and it has that only once.
    pub(super) fn drop_lone_piece(&mut self) {
        let is_shared = matches!(&self.pieces[..], [.., (a, _), (b, _)] if a[0] == b[0]);
        if let Some((_, range)) =
            self.pieces.pop_if(|([.., is_repeated], _)| !is_shared && *is_repeated == 0)
        {
            self.bytes.truncate(range.start);
        }
    }

    /// The first copy of each piece that has the last minimizer. It stands in for the others from then on.
    pub(super) fn first_copies(&self) -> Self {
        let (mut firsts, mut seen) = (Self::default(), HashSet::new());
        let is_first =
            |&(key, bytes): &Item<'_>| Some(key[0]) == self.last() && seen.insert(bytes.to_vec());
        self.items().filter(is_first).for_each(|item| firsts.push(item));
        firsts
    }

    pub(super) fn search(
        &self,
        search: &Search,
        spelling: Spelling,
        mut found: impl FnMut(Span) -> Result<(), Error>,
    ) -> Result<(), Error> {
        if self.pieces.is_empty() {
            return Ok(());
        }
        let text = spelling.pack(self.items().map(|item| item.1));
        let start = |at: Occurrence| self.pieces[at.record].0[1] + at.start;
        search.run_compact(&text)?.matches(&text).try_for_each(|span| {
            let (start, source) =
                (start(span.occurrences[0]), span.source.map(|at| (start(at), at.strand)));
            found(Span { start, end: start + span.length, source })
        })
    }
}
