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
pub use radix::radix_sort;
pub use range_min::RangeMin;
pub use sort::{SortedStrings, StringSet};
