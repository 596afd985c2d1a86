//! Anchors for matches whose exact piece is periodic, where a synchronising set has none.

mod anchors;
mod classes;

pub(crate) use self::anchors::{Anchors, through_longest_runs};
pub(crate) use self::classes::in_order;
