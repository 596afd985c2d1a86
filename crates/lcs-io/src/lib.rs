#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod byte_map;
mod corpus;
mod detect;
mod encoding;
mod error;
mod formats;
mod glance;
mod input;
mod kind;
mod lines;
mod memory;
mod names;
mod places;
mod reader;
mod source;
#[cfg(test)]
mod tests;

pub use corpus::{Corpus, Record};
pub use error::{Error, ErrorKind};
pub use input::Input;
pub use kind::Kind;
pub use memory::available_memory;
pub use places::{Place, Places};
pub use reader::Reader;
