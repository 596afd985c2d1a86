//! The seed index: the strings of the queries that would improve a result if the corpus had them.
//!
//! A record whose best match has 20 letters has a *floor* of 21, and its seeds are its strings of 21 letters.
//!
//! ```text
//!   every s-th place --prefilter--> the s places before it --sieve--> a bucket --letters--> the results
//! ```
//!
//! Open ranges of similar floors make a class, whose keys are as long as its lowest floor. So a key that is found
//! is nearly a match, and few are found. The work that they cause is counted. Once the floors
//! have risen so far that it exceeds the cost of a new index, one is built.

mod class;
mod crowd;
mod index;
mod searcher;
mod table;

pub(super) use self::index::POSITION_COST;
pub(super) use self::searcher::{ActiveIndex, Searcher, capacity, clip};
