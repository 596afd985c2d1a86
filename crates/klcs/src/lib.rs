#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod diagonals;
mod families;
mod misperiods;
mod paper;
mod planner;
mod problem;
mod ruler;
mod search;
mod seeds;
mod short;
#[cfg(test)]
mod tests;
mod tuning;

pub use families::{BestPair, StringPair, max_pair_lcp};
pub use lce_index::Fragment;
pub use search::{Alignment, Error, Outcome, Round, Search, Strategy};
