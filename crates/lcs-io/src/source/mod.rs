//! From the name of an input to its bytes: opened, unpacked, and known not to have changed.

#[cfg(feature = "codecs")]
mod bgzf;
mod compression;
mod content;
mod directory;
#[cfg(feature = "codecs")]
mod member;
mod open;
mod stamp;
#[cfg(feature = "codecs")]
mod unpack;

pub use self::compression::Packing;
pub(crate) use self::content::{Content, Source};
pub(crate) use self::directory::Filter;
pub(crate) use self::open::Opening;
