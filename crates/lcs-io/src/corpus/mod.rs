//! From the parts of sources to a corpus, and from its positions back to the files.
//!
//! A `batch` joins parts. A stream hands on each batch when it is full, and reading `whole` makes one of everything.

mod batch;
mod contents;
mod harvest;
mod in_parts;
mod in_place;
mod job;
mod places;
mod record;
mod streams;
mod text;
mod whole;

pub use self::contents::Corpus;
pub use self::places::{Place, Places};
pub use self::record::{InDocument, Record};
pub use self::streams::{Shard, Streams};
