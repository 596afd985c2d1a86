//! maxPairLCP with mismatches, by the paper's families of modified strings.
//!
//! `complete` turns one string of each pair into sets in which no mismatch is left to spend, and
//! `derive` keeps those sorted. `bicomplete` does that for one string within each set of the other.
//! What remains are instances without mismatches, which `batch` merges and solves.

mod batch;
mod best;
mod bicomplete;
mod complete;
mod cost;
mod derive;
mod direct;
mod modified;
mod pair;
mod pivot;
mod solve;
#[cfg(test)]
mod tests;

pub(crate) use self::cost::{bytes, entries};
pub use self::pair::{BestPair, StringPair};
pub(crate) use self::solve::best_match;
pub use self::solve::max_pair_lcp;
