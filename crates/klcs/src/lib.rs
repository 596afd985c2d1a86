#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod crowds;
mod diagonals;
mod error;
mod estimate;
mod families;
mod fewest;
mod goal;
mod misperiods;
mod paper;
mod problem;
mod rare;
mod search;
mod seeds;
mod short;
mod shrunk;
#[cfg(test)]
mod tests;

pub use error::Error;
pub use families::{BestPair, StringPair, max_pair_lcp};
pub use lce_index::Fragment;
pub use lcs_engine::{Round, Strategy};
pub use search::{Alignment, Outcome, Search};
