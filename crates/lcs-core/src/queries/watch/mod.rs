//! A watch: an index of just those strings of the queries that would be news, for one pass.
//!
//! ```text
//!   every s-th place --gate--> the s places before it --sieve--> a bucket --letters--> the board
//! ```
//!
//! Wants of like floors make a class, whose keys are as long as its lowest floor. So a key that is met
//! is nearly a match, and keys are met rarely. The work that they cause is counted. Once the floors
//! have risen so far that it exceeds the cost of a new watch, one is built.

mod class;
mod crowd;
mod index;
mod sieve;
mod table;
mod watcher;

pub(super) use self::index::POSITION_COST;
pub(super) use self::watcher::{ActiveWatch, Watcher, capacity};
