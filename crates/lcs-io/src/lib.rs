#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

// The words of this crate:
//
// input     what the caller names: a file, a directory, a pipe, or bytes in memory
// source    one opened file of an input, or an input that is no file
// head      the first bytes of a source; its preview is what they say about it
// mark      a byte-order mark
// job       the sources of one corpus, with the threads and the memory to read them
// document  what comes whole: an object of JSON, or a given string
// stray     a letter of text that is no character
// piece     a stretch of a file that one thread packs
// batch     a corpus of bounded size, which is handed on while reading goes on
// part      the packed letters that one source adds to a batch
// portion   text in memory that stands for a source, or for its share of a batch
// shard     neighbouring sources that one thread reads in batches

mod bit_mask;
mod byte_map;
mod byte_strings;
mod choice;
mod corpus;
mod doubts;
mod encoding;
mod error;
mod feeds;
mod file_name;
mod formats;
mod harvest;
mod input;
mod json;
mod kind;
mod labels;
mod lines;
mod memory;
mod names;
mod places;
mod preview;
mod reader;
mod record;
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
pub use record::{InDocument, Record};
#[doc(hidden)]
pub use streams::{Shard, Streams};
