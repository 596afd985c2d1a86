//! From characters to words, and back. Code is words too, of which each visible sign is one.
//!
//! The text is kept as it was saved, and each word gets the number of its normal form. Where a word
//! stands is not stored: the text is split again from the last checkpoint before it.

mod index;
mod number;
mod split;
mod vocabulary;

pub(crate) use self::index::Words;
pub(crate) use self::number::number;
pub(crate) use self::split::{may_end, may_start};
