#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod build;
mod planes;
mod ranked_bits;
mod sides;
mod skeleton;
mod tree;

pub use planes::Planes;
pub use sides::Sides;
pub use skeleton::{Skeleton, TrieNode};
pub use tree::WaveletTree;
