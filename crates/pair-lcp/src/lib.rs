#![doc = include_str!("../README.md")]

mod families;
mod general;
mod optimum;
mod pairs;
mod predecessor;
mod prefix;
mod quorum_window;
mod rainbow;
mod solver;
mod trie;
mod wavelet_solver;

pub use families::Families;
pub use optimum::{Optimum, Witness};
pub use pairs::Pair;
pub use solver::Solver;
pub use trie::{CompactTrie, Node};

// For the other crates of the workspace. These may change in any release.
#[doc(hidden)]
pub use {general::longest_with_other_origin, quorum_window::QuorumWindow};
