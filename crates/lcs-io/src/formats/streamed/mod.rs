//! What the formats share whose letters are packed as they stream past.
//!
//! A format tells a [`Sink`] its records and their letters. A large plain file is cut into pieces,
//! which threads parse side by side. Each is added to the text as soon as those before it are, while
//! it is still in the cache. For batches, the sink hands on its letters whenever it has enough.

mod assembly;
mod batches;
mod packer;
mod piece;
mod sink;

pub(super) use self::assembly::read;
pub(super) use self::batches::stream;
pub(super) use self::packer::{Method, Packer, Parser};
pub(super) use self::sink::{Coding, Sink};
