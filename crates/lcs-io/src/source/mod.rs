//! From the name of an input to its bytes: opened, unpacked, and known not to have changed.

mod bgzf;
mod binary;
mod blocks;
mod compression;
mod content;
mod directory;
mod lookahead;
mod open;
mod portions;
mod stamp;
mod stream;
mod survey;
mod unpack;

pub(crate) use self::binary::Binary;
pub(crate) use self::content::{Container, Documents, Ending, Portion, Source};
pub(crate) use self::open::Opening;
pub(crate) use self::portions::Cutter;
