//! The vector kernels. Each has a portable twin, and tests compare the two.

mod grams;
mod pack;
mod translate;

pub(crate) use pack::pack;
pub(crate) use translate::{TRANSLATE_SLACK, translate};
