#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod families;
mod general;
mod optimum;
mod pairs;
mod predecessor;
mod prefix;
mod quorum_window;
mod rainbow;
mod trie;
mod wavelet_solver;

pub use families::{Families, Solver};
#[doc(hidden)]
pub use general::reaches;
pub use optimum::{Optimum, Witness};
pub use pairs::Pair;
#[doc(hidden)]
pub use quorum_window::QuorumWindow;
pub use trie::{CompactTrie, Node};
