//! The `human` format: where each match is, and how it looks in its context.

mod coverage;
mod excerpt;
mod line;
mod matches;
mod phrases;
mod style;
mod summary;

pub(super) use self::coverage::Coverage;
pub(super) use self::matches::{describe, write_hit, write_match};
pub(crate) use self::phrases::masked_line;
pub(super) use self::phrases::{heading, percent};
pub use self::style::Style;
pub(super) use self::summary::Summary;
