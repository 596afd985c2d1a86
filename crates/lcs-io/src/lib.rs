#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod bit_mask;
mod byte_map;
mod byte_strings;
mod corpus;
mod detect;
mod encoding;
mod error;
mod formats;
mod glance;
mod input;
mod kind;
mod labels;
mod lines;
mod memory;
mod names;
mod options;
mod places;
mod reader;
mod record;
mod select;
mod source;
mod start;
mod streams;
#[cfg(test)]
mod tests;
mod words;

pub use corpus::Corpus;
pub use error::{Error, ErrorKind};
pub use input::Input;
pub use kind::Kind;
pub use memory::available_memory;
pub use places::{Place, Places};
pub use reader::Reader;
pub use record::Record;
#[doc(hidden)]
pub use streams::{Shard, Streams};
