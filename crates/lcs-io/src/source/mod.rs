//! From the name of an input to its bytes: opened, unpacked, and known not to have changed.

mod compression;
mod content;
mod lookahead;
mod open;
mod stamp;
mod unpack;

pub(crate) use self::content::Source;
pub(crate) use self::open::Opening;
