//! Text: a letter for each character, with each input one record, or each line.

mod fold;
mod read;
mod records;
mod survey;

pub(crate) use self::read::Text;
