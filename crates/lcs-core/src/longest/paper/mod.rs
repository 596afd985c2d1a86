//! The three cases of the paper's algorithm.

mod long;
mod medium;
mod runs;
mod short;

pub(crate) use self::long::long_case;
pub(crate) use self::medium::medium_case;
pub(crate) use self::runs::within_runs;
#[cfg(test)]
pub(crate) use self::runs::{RUN_ENDS, RUN_ROOTS};
pub(crate) use self::short::{by_suffix_array, short_case, suits_short_case};
