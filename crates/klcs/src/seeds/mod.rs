//! Rounds of seeds: anchors are joined on keys that a long match must share, and pairs are extended.

mod columns;
mod comb;
mod ends;
mod groups;
mod round;
mod sketch;

pub(crate) use self::comb::Comb;
pub(crate) use self::groups::pair_cost;
pub(crate) use self::round::{Fallback, Seeding, round};
