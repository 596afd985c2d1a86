#![doc = include_str!("../README.md")]

mod cover;
mod lanes;
mod minimizers;
mod periods;
mod runs;
mod select;
mod synchronizer;

pub use cover::Cover;
pub use lanes::Scratch;
pub use minimizers::Minimizers;
pub use runs::{Run, Runs};
pub use synchronizer::Synchronizer;
