//! The `human` format: where each match is, and how it looks in its context.

mod excerpt;
mod line;
mod matches;
mod style;
mod summary;

pub(super) use self::matches::write;
pub use self::style::Style;
pub(super) use self::summary::Summary;
