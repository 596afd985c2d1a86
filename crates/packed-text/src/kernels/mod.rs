//! The vector kernels. Each has a portable twin, and tests compare the two.

mod bases;
mod grams;
mod grid;
mod pack;
mod translate;

pub(crate) use self::bases::BasePacker;
pub use grid::GridSieve;
pub(crate) use pack::pack;
pub(crate) use translate::{TRANSLATE_SLACK, translate};
