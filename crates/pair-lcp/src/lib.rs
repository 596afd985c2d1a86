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
pub use general::longest_with_other_origin;
pub use optimum::{Optimum, Witness};
pub use pairs::Pair;
pub use quorum_window::QuorumWindow;
pub use solver::Solver;
pub use trie::{CompactTrie, Node};
