//! Each record's longest match in a corpus that is fed in pieces.
//!
//! The queries are held, and the corpus passes them in batches. Each batch is a text of two strings:
//!
//! ```text
//!   | queries | their reverse complements | tail | new letters |
//!   |<------- the same every time ------->|<--- the corpus --->|
//! ```
//!
//! The tail repeats the end of the batch before, so that every match lies whole in some batch.
//!
//! Each record has its own floor in `results`. The first batch is a descent, from which records drop
//! out as they are settled. From then on only longer matches count, and those are rare, so an index of
//! just their `seeds` takes one pass over each batch. Keeping it from batch to batch halves the time of a long stream.
//!
//! For mismatches (`steps`) and lists (`inexact`), and for `whole` queries, the batch has records with their holes. Where every match
//! counts, a batch *owns* those that start up to the tail, and leaves the others to the next.

mod batch;
mod best;
mod coding;
mod goal;
mod inexact;
mod joined;
mod lone;
mod prepared;
mod report;
mod results;
mod samples;
mod scan;
mod seeds;
mod sorted;
mod steps;
mod whole;

pub use self::best::{BestMatch, BestMatches, Hit};
pub(crate) use self::prepared::Asked;
pub use self::prepared::Queries;
pub use self::scan::Scan;
