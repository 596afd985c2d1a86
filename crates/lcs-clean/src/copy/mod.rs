//! Writing the files again.
//!
//! ```text
//!   ledger --verdicts--> records (or parquet) --bytes--> packer --> staging --rename--> DIR
//! ```
//!
//! A record reaches from its start to that of the next, so most are passed on as bytes, unparsed.

mod copies;
mod cuts;
mod job;
mod packer;
mod parquet;
mod records;
mod staging;
mod verdicts;

pub use self::copies::{Copies, Selection, Size, Written};
pub use self::job::Job;
pub use self::staging::Staging;
