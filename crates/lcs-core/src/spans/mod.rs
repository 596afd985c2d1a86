//! Spans: the letters in windows of one length that have an earlier copy.
//!
//! For two sides, all of the second counts as earlier than the first, whose windows are asked about.
//!
//! One round marks them, and lists no pairs. Equal windows have an anchor at the same offset, so they
//! meet in a group. A small group compares its pairs, and each marks a stretch of windows. A large one
//! is split by longer contexts. What stays large only says that the windows around its anchors are *open*.
//! Those go to a table of whole windows, which keeps the earliest copy of each and marks the others.
//!
//! ```text
//!   anchors --> small group --> pairs ------------------> marks
//!          \--> large group --> open windows --> table --/
//! ```
//!
//! With mismatches, a second round marks the alike ones among the windows that are left.

mod goal;
mod marked;
mod marks;
mod sweep;
mod table;

pub(crate) use self::marked::{Asked, Spans, shared_windows};
#[cfg(test)]
pub(crate) use self::sweep::{ROLLED, TABLE};
