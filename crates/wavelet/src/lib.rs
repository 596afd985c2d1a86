#![doc = include_str!("../README.md")]

mod planes;
mod ranked_bits;
mod skeleton;
mod tree;

pub use skeleton::{Skeleton, TrieNode};
pub use tree::WaveletTree;
