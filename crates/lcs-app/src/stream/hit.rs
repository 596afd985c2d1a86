//! What must be remembered of a match, since its batch of the corpus does not stay.

use std::cmp::Reverse;
use std::sync::Arc;

use lcs_core::BestMatch;
use lcs_io::Record;
use lcs_runtime::memory;

use crate::output::{self, Found, RecordLen, Site, Surroundings, Whereabouts};

#[derive(Clone, Debug)]
pub(crate) struct Hit {
    pub(crate) found: BestMatch,
    pub(crate) mismatches: Vec<u64>,
    /// The number of its shard. Of equally good hits, the earliest counts.
    pub(crate) shard: usize,
    pub(crate) corpus_record: Arc<CorpusRecord>,
    pub(crate) whereabouts: Whereabouts,
    pub(crate) surroundings: Option<Box<Surroundings>>,
}

/// The hits of those queries that have one. The others take next to no memory.
pub(crate) struct Hits {
    /// For each query, where its hit is in `held`, counted from 1.
    slots: Vec<u32>,
    held: Vec<Hit>,
}

impl Hits {
    /// For so many `queries`, of which about `expected` will have one.
    pub(super) fn new(queries: usize, expected: usize) -> Self {
        Self { slots: vec![0; queries], held: memory::large_vec(expected) }
    }

    pub(crate) fn get(&self, query: usize) -> Option<&Hit> {
        Some(&self.held[self.slots[query].checked_sub(1)? as usize])
    }

    pub(super) fn set(&mut self, query: usize, hit: Hit) {
        match self.slots[query].checked_sub(1) {
            Some(slot) => self.held[slot as usize] = hit,
            None => {
                self.held.push(hit);
                self.slots[query] = self.held.len() as u32;
            }
        }
    }

    /// Keeps the better hit of each query, and of equal ones that of the earlier shard.
    pub(super) fn merge(&mut self, other: &Self) {
        for query in 0..self.slots.len() {
            if let Some(theirs) = other.get(query)
                && self.get(query).is_none_or(|ours| theirs.rank() < ours.rank())
            {
                self.set(query, theirs.clone());
            }
        }
    }
}

/// A record of the corpus, which all hits in it share.
#[derive(Debug)]
pub(crate) struct CorpusRecord {
    string: usize,
    file: Option<String>,
    name: Option<String>,
    len: RecordLen,
}

impl CorpusRecord {
    /// So many inputs are `queries`.
    pub(crate) fn of(record: Record<'_>, queries: usize) -> Self {
        let [file, name] = [record.file(), record.name()].map(|name| name.map(str::to_owned));
        let new =
            Self { string: record.input() + 1 - queries, file, name, len: RecordLen::default() };
        new.reach_end_of(record);
        new
    }

    pub(crate) fn reach_end_of(&self, part: Record<'_>) {
        self.len.set((part.offset() + output::whole_len(part)) as u64);
    }
}

impl Hit {
    /// Of two hits, the one with the lesser rank counts: the longer, the one with fewer mismatches, or else the
    /// earlier in the corpus.
    pub(crate) fn rank(&self) -> impl Ord + use<> {
        let BestMatch { length, corpus_record, corpus_start, strand, .. } = self.found;
        (Reverse(length), self.mismatches.len(), self.shard, corpus_record, corpus_start, strand)
    }

    pub(crate) fn found(&self) -> Found<'_> {
        let (BestMatch { length, start, corpus_start, strand, .. }, corpus_record) =
            (self.found, &*self.corpus_record);
        let site = Site {
            string: corpus_record.string,
            file: corpus_record.file.as_deref(),
            name: corpus_record.name.as_deref(),
            span: corpus_start..corpus_start + length,
            strand,
            whereabouts: self.whereabouts.clone(),
        };
        Found {
            range: start as usize..(start + length) as usize,
            mismatches: &self.mismatches,
            site,
            record_len: &corpus_record.len,
            surroundings: self.surroundings.as_deref(),
        }
    }
}
