//! The solver for short first strings: the paper's Algorithms 1, 2 and 3.
//!
//! List the members by their second strings, and split that list along the trie of their first
//! strings, as a wavelet tree does. Each node then sees the members that start with its label, still
//! sorted by second strings, so its best choice is a stretch of neighbours. All that a node needs is
//! the neighbours' common prefixes and origins. Those are packed, and handled a vector at a time.

mod descent;
mod kernels;
mod list;
#[cfg(target_arch = "aarch64")]
mod neon;
mod scale;
mod skeleton;
#[cfg(test)]
mod tests;
mod vector;
#[cfg(target_arch = "x86_64")]
mod x86;

pub(crate) use self::descent::solve;
