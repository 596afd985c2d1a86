//! Text: a letter for each character or word, with each input one record, or each line.

mod batches;
mod collection;
mod fold;
mod read;
mod records;
mod survey;

pub(crate) use self::read::Text;
