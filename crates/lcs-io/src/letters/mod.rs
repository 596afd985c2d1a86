//! From the bytes of text to its letters: characters, folded characters, or words.

pub(crate) mod characters;
mod fold;
mod unicode;
pub(crate) mod words;

pub(crate) use self::fold::fold_case;
