//! An answer whose matches are made as they are read.

use std::borrow::Cow;

use packed_text::PackedText;

use crate::answer::{Answer, Match};
use crate::lists::Entries;
use crate::round::Round;

/// The result of [`Search::run_compact`](crate::Search::run_compact). A list of maximal matches takes
/// about 5 bytes for each here, and 160 in an [`Answer`].
#[derive(Clone, Debug)]
pub struct CompactAnswer {
    /// The answer to any question but a list.
    pub(crate) made: Vec<Match>,
    pub(crate) listed: Entries,
    pub(crate) rounds: Vec<Round>,
}

impl CompactAnswer {
    /// The matches, longest first. `text` must be the one that was searched.
    pub fn matches<'a>(&'a self, text: &'a PackedText) -> impl Iterator<Item = Cow<'a, Match>> {
        self.made
            .iter()
            .map(Cow::Borrowed)
            .chain(self.listed.matches(text.layout()).map(Cow::Owned))
    }

    /// The work that found them.
    pub fn rounds(&self) -> &[Round] {
        &self.rounds
    }

    pub(crate) fn into_answer(mut self, text: &PackedText) -> Answer {
        self.made.extend(self.listed.matches(text.layout()));
        Answer { matches: self.made, rounds: self.rounds }
    }
}
