#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod build;
mod planes;
mod ranked_bits;
mod sides;
mod skeleton;
mod tree;

pub use skeleton::{Skeleton, TrieNode};
pub use tree::WaveletTree;

// For the other crates of the workspace. These may change in any release.
#[doc(hidden)]
pub use {planes::Planes, sides::Sides};
