//! Joining the anchors of a sampling on their keys.
//!
//! A [`Sampling`] leaves an anchor near the start of every fragment of its threshold, at the same
//! offset in all copies of the fragment, and with its key inside. So the copies meet in one group.

mod anchors;
mod feed;
mod join;

pub use anchors::Sampled;
pub use join::JoinedGroups;
