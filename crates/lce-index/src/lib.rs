#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod extender;
mod fragments;
mod index;
mod radix;
mod range_min;
mod sort;

pub use extender::Extender;
pub use fragments::Fragment;
pub use index::LceIndex;
pub use range_min::RangeMin;
pub use sort::{SortedStrings, StringSet};

// For the other crates of the workspace. It may change in any release.
#[doc(hidden)]
pub use radix::radix_sort;
