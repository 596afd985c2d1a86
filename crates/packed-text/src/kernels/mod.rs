//! The vector kernels. Each has a portable twin, and tests compare the two.

mod batches;
pub mod counts;
mod gram_rows;
mod grams;
mod grid;
mod lines;
mod long_keys;
mod pack;
mod plain;
mod short_keys;
mod translate;

pub(crate) use batches::hash_in_batches;
pub use grid::GridSieve;
pub(crate) use lines::{Lines, NARROW, STEP_REACH, WIDE};
pub(crate) use long_keys::{LOAD, sum_loads};
pub(crate) use pack::{pack, pack_few};
pub(crate) use plain::{STEP, Steps, code_residues, pack_bases};
pub(crate) use short_keys::multiply_each;
pub(crate) use translate::{TRANSLATE_SLACK, translate};
