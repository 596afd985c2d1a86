//! An answer whose matches are made as they are read.

use std::borrow::Cow;
use std::sync::Arc;

use lcs_engine::Round;
use packed_text::PackedText;

use crate::answer::{Answer, Match, Pair};
use crate::lists::Entries;
use crate::spans::Spans;

/// The result of [`Search::run_compact`](crate::Search::run_compact). A list of maximal matches takes
/// about 5 bytes for each here, and 160 in an [`Answer`]. Spans take a bit for each letter.
#[derive(Clone, Debug, Default)]
pub struct CompactAnswer {
    /// The answer to any question but a list of two places, or spans.
    pub(crate) made: Vec<Match>,
    pub(crate) listed: Entries,
    pub(crate) spans: Option<Arc<Spans>>,
    pub(crate) pairs: Vec<Pair>,
    pub(crate) rounds: Vec<Round>,
}

impl CompactAnswer {
    /// The matches, longest first; spans are in input order. `text` must be the one that was searched.
    pub fn matches<'a>(&'a self, text: &'a PackedText) -> impl Iterator<Item = Cow<'a, Match>> {
        self.made.iter().map(Cow::Borrowed).chain(self.unmade(text).map(Cow::Owned))
    }

    /// See [`Answer::pairs`].
    pub fn pairs(&self) -> &[Pair] {
        &self.pairs
    }

    /// The work that found them.
    pub fn rounds(&self) -> &[Round] {
        &self.rounds
    }

    pub(crate) fn into_answer(mut self, text: &PackedText) -> Answer {
        let mut matches = std::mem::take(&mut self.made);
        matches.extend(self.unmade(text));
        Answer { matches, pairs: self.pairs, rounds: self.rounds }
    }

    fn unmade<'a>(&'a self, text: &'a PackedText) -> impl Iterator<Item = Match> {
        let spans = self.spans.iter().flat_map(|spans| spans.matches(text.layout()));
        self.listed.matches(text).chain(spans)
    }
}
