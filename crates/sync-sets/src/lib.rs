#![doc = include_str!("../README.md")]

mod coarse;
mod cover;
mod lanes;
mod marks;
mod minimizers;
mod periods;
mod runs;
mod scratch;
mod select;
mod share;
mod synchronizer;

pub use cover::Cover;
pub use minimizers::Minimizers;
pub use runs::{Run, Runs};
pub use scratch::Scratch;
#[doc(hidden)]
pub use share::Share;
pub use synchronizer::Synchronizer;
