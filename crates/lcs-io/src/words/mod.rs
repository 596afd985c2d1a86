//! From characters to words, and back.
//!
//! The text is kept as it was saved, and each word gets the number of its normal form. Where a word
//! stands is not stored: the text is split again from the last checkpoint before it.

mod characters;
mod index;
mod number;
mod split;
mod vocabulary;

pub(crate) use self::characters::BETWEEN_WORDS;
pub(crate) use self::index::Words;
pub(crate) use self::number::number;
