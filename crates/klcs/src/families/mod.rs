//! maxPairLCP with mismatches, by the paper's families of modified strings.

mod bicomplete;
mod complete;
mod modified;
mod solve;

pub use self::solve::{BestPair, StringPair, max_pair_lcp};
pub(crate) use self::solve::{best_match, bytes, entries};
