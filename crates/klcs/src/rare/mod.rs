//! Mismatches on text in which some pieces are very common: indentation, boilerplate, microsatellites.
//!
//! Of any `k + 1` disjoint pieces of a match, one is exact. So each window of one string may choose
//! its pieces, and takes those that are rarest in the other. A window with too few rare pieces is
//! *hard*. A match that is missed has only hard windows, so the next pass looks at those alone. That
//! makes more pieces rare, for either string. What stays hard is left to the other methods.
//!
//! Without it, `-k` on source trees or on human DNA takes up to 2.4 times as long.

mod frequencies;
mod pieces;
mod planes;
mod regions;
mod round;
mod survey;
#[cfg(test)]
mod tests;
mod verify;

pub(crate) use self::round::round;
pub(crate) use self::survey::{Estimate, estimate};
