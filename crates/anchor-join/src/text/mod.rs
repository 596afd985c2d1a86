//! Joining the strings of a packed text on sampled keys.
//!
//! A [`Sampling`] leaves an anchor near the start of every fragment of its threshold, at the same
//! offset in all copies of the fragment, and with its key inside. [`Sampled`] feeds those anchors to
//! a join, so that the copies meet in one group.

mod blocks;
mod budget;
mod chance;
mod costs;
mod memory;
mod refine;
mod sampled;
mod sampling;
mod stretches;

pub use self::blocks::{Distinct, distinct_blocks};
pub use self::budget::{Budget, Stop};
pub use self::chance::Chance;
pub use self::costs::{Costs, lowest_affordable};
pub use self::memory::{Memory, OutOfMemory};
pub use self::refine::Refiner;
pub use self::sampled::Sampled;
pub use self::sampling::{Sampler, Sampling};
