#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod copy;
mod error;
mod ledger;
mod repeats;
mod runs;
mod sorter;
#[cfg(test)]
mod tests;

pub use copy::{Copies, Job, Selection, Size, Staging, Written};
pub use error::Error;
pub use ledger::Ledger;
pub use repeats::{Positions, Repeats, Span, Spans};
pub use runs::{Item, Key, Merge};
pub use sorter::{Sorted, Sorter};
