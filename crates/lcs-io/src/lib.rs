#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod compression;
mod corpus;
mod detect;
mod error;
mod input;
mod kind;
mod memory_limit;
mod names;
mod narrow;
mod raw;
mod reader;
mod sequence;
mod source;
#[cfg(test)]
mod tests;
mod text;

pub use corpus::{Corpus, Record};
pub use error::Error;
pub use input::Input;
pub use kind::Kind;
pub use memory_limit::available_memory;
pub use reader::Reader;
pub use text::{Place, Places};
