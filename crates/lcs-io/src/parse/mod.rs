//! From bytes to records. A format is a function that tells a [`Sink`] its records, where each starts, and its letters.

mod documents;
mod doubts;
mod labels;
mod npy;
mod plan;
mod rows_of_tokens;
mod sequences;
mod sink;
mod source;
mod text;

#[cfg(test)]
pub(crate) use self::documents::json::SHARED_PIECES;
#[cfg(feature = "parquet")]
pub(crate) use self::documents::{
    parquet_file::with_file as with_parquet, parquet_pages::CheckedGroup,
};
pub(crate) use self::doubts::Doubts;
pub(crate) use self::labels::Labels;
pub(crate) use self::plan::Plan;
pub(crate) use self::sink::{BYTES_PER_RANGE, Cuts, Ending, Part, Sink};
pub(crate) use self::source::{Piece, describe, parse};
