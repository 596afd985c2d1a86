#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

/// The guide's examples are tests.
#[cfg(doctest)]
#[doc = include_str!("../../../docs/library.md")]
struct Guide;

mod alike;
mod answer;
mod blocks;
mod common;
mod compact;
mod error;
mod lists;
mod locate;
mod longest;
mod masks;
mod narrow;
mod pair_table;
mod patterns;
mod queries;
mod ranges;
mod search;
mod sources;
mod spans;
mod strands;
mod suffix_array;
#[cfg(test)]
mod tests;

pub use answer::{Answer, Match, Occurrence, Pair, Strand};
pub use blocks::{matching_blocks, matching_letters};
pub use compact::CompactAnswer;
pub use error::Error;
pub use lcs_engine::{Round, Strategy};
pub use lcs_runtime::progress::Progress;
pub use masks::Mask;
pub use packed_text::{self, PackedText};
pub use patterns::Motif;
pub use queries::{BestMatch, BestMatches, Hit, Queries, Scan};
pub use search::{Question, Search, longest_common_substring};
