//! Taking inputs of any size past records that are held: a corpus past queries, or a background past
//! what it masks.
//!
//! ```text
//!   held records --> pass --shards--> lanes --batches--> hits and covered windows
//! ```

mod failure;
mod hit;
mod lane;
mod pass;
mod sizes;
mod words;

pub(crate) use self::failure::Failure;
pub(crate) use self::hit::Hit;
pub(crate) use self::lane::{Lister, PassResult, Placing};
pub(crate) use self::pass::{Consumer, Pass, hold_pipes, observe};
pub(crate) use self::sizes::{BATCHES_PER_SHARD, LEAST_TO_STREAM, Sizes, room_for_rows};
pub(crate) use self::words::Vocabulary;
