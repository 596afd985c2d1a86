//! Each record against a corpus, with only one side in memory.
//!
//! ```text
//!   queries --in parts that fit--> pass --shards--> lanes --batches--> hits --rows--> ledger
//! ```
//!
//! Mostly all queries fit, and there is one pass over the corpus. If they are many, they are the side
//! that is streamed, and the corpus is read again for each part.

mod hit;
mod lane;
mod pass;
mod run;
mod sizes;
mod words;

pub(crate) use self::run::{Outcome, answer};
