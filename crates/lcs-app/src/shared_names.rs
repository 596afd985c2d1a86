//! Noticing that two records have one name, which is all that BED and PAF say of a record.

use std::hash::BuildHasher;
use std::sync::{Mutex, OnceLock, PoisonError};

use hashbrown::{DefaultHashBuilder, HashSet};
use lcs_io::Corpus;

use crate::output::Format;

/// Only so many names are remembered, since a corpus may have any size. Later ones are still looked up.
const MAX_NAMES: usize = 50_000;

pub(crate) struct SharedNames {
    matters: bool,
    hasher: DefaultHashBuilder,
    seen: Mutex<HashSet<u64>>,
    first: OnceLock<String>,
}

impl SharedNames {
    pub(crate) fn new(format: Format) -> Self {
        let matters = matches!(format, Format::Bed | Format::Paf);
        Self {
            matters,
            hasher: DefaultHashBuilder::default(),
            seen: Mutex::default(),
            first: OnceLock::new(),
        }
    }

    /// Adds the records of the first so many `strings`.
    pub(crate) fn add(&self, corpus: &Corpus, strings: usize) {
        if !self.matters || self.first.get().is_some() {
            return;
        }
        let mut seen = self.seen.lock().unwrap_or_else(PoisonError::into_inner);
        let records = (0..strings).flat_map(|string| corpus.records(string));
        let mut names =
            records.filter(|record| !record.goes_on()).filter_map(|record| record.name());
        let shared = names.find(|name| match self.hasher.hash_one(name) {
            hash if seen.len() < MAX_NAMES => !seen.insert(hash),
            hash => seen.contains(&hash),
        });
        shared.into_iter().for_each(|name| _ = self.first.set(name.to_owned()));
    }

    pub(crate) fn note(&self) -> Option<String> {
        let name = self.first.get()?;
        Some(format!(
            "several records are named '{name}', and this format does not tell them apart; \
             -f tsv says the file, and -f json also the number of the record"
        ))
    }
}
