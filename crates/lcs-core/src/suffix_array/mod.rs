//! The classic method: sort all suffixes, and scan the common prefixes of neighbours.
//!
//! It is a strategy of its own, the last step of the short case and of the screen, and the last resort
//! of queries.

mod joined;
mod sorted;

pub(crate) use self::sorted::{SUFFIX_ARRAY, Sorted, with_sorted};
