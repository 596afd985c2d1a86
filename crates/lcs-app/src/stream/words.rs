//! Each batch numbers its words in its own way. Here they get the numbers of the queries.

use std::borrow::Cow;

use hashbrown::HashMap;
use lcs_core::PackedText;
use lcs_core::packed_text::Alphabet;
use lcs_io::Corpus;

pub(crate) struct Vocabulary<'a>(HashMap<&'a str, u32>);

impl<'a> Vocabulary<'a> {
    /// The `words` of the queries, in the order of their symbols.
    pub(crate) fn of(words: impl Iterator<Item = &'a str>) -> Self {
        Self(words.zip(0..).collect())
    }

    /// The text of `batch`, in which words that no query has get numbers beyond theirs.
    pub(crate) fn text_of<'b>(&self, batch: &'b Corpus) -> Cow<'b, PackedText> {
        let text = batch.text();
        if !batch.kind().has_words() {
            return Cow::Borrowed(text);
        }
        let words = batch.words().zip(self.0.len() as u32..);
        let symbols = words.map(|(word, unknown)| self.0.get(word).copied().unwrap_or(unknown));
        Cow::Owned(PackedText::new(
            Alphabet::from_symbols(symbols.collect()),
            text.letters().clone(),
            text.layout().clone(),
        ))
    }
}
