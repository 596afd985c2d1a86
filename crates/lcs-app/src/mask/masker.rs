//! All masks of a request, as one.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use lcs_core::{Mask, PackedText};
use lcs_io::{Corpus, Kind};
use lcs_runtime::Pool;

use super::background::Background;
use crate::request::Masks;
use crate::stream::{Failure, Vocabulary};

/// What a masked stretch takes while a layout is made with it: itself, a hole, a segment, and its
/// share of the directory and of the layout before.
const BYTES_PER_STRETCH: usize = 72;

pub(crate) struct Masker<'a> {
    masks: &'a Masks,
    pub(crate) background: Option<Background<'a>>,
    pool: &'a Pool,
    masked: AtomicU64,
}

impl<'a> Masker<'a> {
    pub(crate) fn new(
        masks: &'a Masks,
        background: Option<Background<'a>>,
        pool: &'a Pool,
    ) -> Self {
        Self { masks, background, pool, masked: AtomicU64::new(0) }
    }

    pub(super) fn is_any(&self) -> bool {
        self.masks.is_any()
    }

    /// The letters that have been masked since this was last asked; `None` if there is no mask.
    pub(crate) fn take_count(&self) -> Option<u64> {
        self.is_any().then(|| self.masked.swap(0, Relaxed))
    }

    /// Masks a corpus whose records are whole.
    pub(crate) fn mask(&self, corpus: &mut Corpus) -> Result<(), Failure> {
        self.apply(&self.of_corpus(corpus)?, corpus)
    }

    /// Whether a letter is masked depends on this many letters on each side of it.
    pub(super) fn reach(&self, kind: Kind) -> usize {
        let window = self.background.as_ref().map_or(1, |background| background.window(kind));
        window.max(if self.masks.runs { Mask::SHORTEST_RUN } else { 1 }) - 1
    }

    pub(super) fn of_corpus(&self, corpus: &Corpus) -> Result<Mask, Failure> {
        self.of_text(corpus.text(), corpus.kind(), corpus.words())
    }

    /// `words` are those that its symbols stand for.
    pub(super) fn of_text<'w>(
        &self,
        text: &PackedText,
        kind: Kind,
        words: impl Iterator<Item = &'w str>,
    ) -> Result<Mask, Failure> {
        let mut mask = Mask::lower_case(text);
        if self.masks.runs {
            mask = mask.union(Mask::runs(text));
        }
        if let Some(background) = &self.background {
            mask = mask.union(background.mask(text, kind, &Vocabulary::of(words))?);
        }
        Ok(mask)
    }

    pub(super) fn apply(&self, mask: &Mask, corpus: &mut Corpus) -> Result<(), Failure> {
        if mask.ranges().is_empty() {
            return Ok(());
        }
        let needed =
            BYTES_PER_STRETCH * (mask.ranges().len() + corpus.text().layout().records().len() / 3);
        self.pool.check(needed)?;
        self.masked.fetch_add(corpus.mask(mask.ranges()) as u64, Relaxed);
        Ok(())
    }
}
