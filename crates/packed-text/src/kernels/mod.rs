//! The vector kernels. Each has a portable twin, and tests compare the two.

pub mod counts;
mod gram_rows;
mod grams;
mod grid;
mod lines;
mod pack;
mod plain;
mod translate;

pub use grid::GridSieve;
pub(crate) use lines::{Lines, STEP_REACH};
pub(crate) use pack::{pack, pack_few};
pub(crate) use plain::{STEP, Steps, pack_bases};
pub(crate) use translate::{TRANSLATE_SLACK, translate};
