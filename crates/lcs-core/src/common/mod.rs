//! The substrings that a quorum of strings has, and that no longer such substring contains.
//!
//! All copies of one have their first anchor at the same offset, and so meet in one group. Sorted by what precedes
//! them, the anchors of a group make a trie, and the substring starts at one of its branchings. The anchors below that
//! are then sorted by what follows. There the substring is a deepest node that still has a quorum.
//!
//! ```text
//!          ..A[TTAC|GGA]T..        | is the anchor. The first three branch four letters before it,
//!          ..C[TTAC|GGA]C..        and three letters after it.
//!          ..G[TTAC|GGA]C..
//!          ....CGAC|GGT...
//! ```
//!
//! No pair is ever listed, so a repeat costs as much as its copies.

mod goal;
mod list;
mod trie;

pub(crate) use self::goal::search;
#[cfg(test)]
pub(crate) use self::list::TRIE;
