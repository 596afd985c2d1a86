#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

// One pipeline reads everything:
//
//   source/   an input's files and pipes, opened and unpacked
//   preview/  what the head of a source, its first bytes, says about it
//   detect/   from the previews to the kind, and to the sources that are read
//   parse/    from bytes to records, in parts of bounded size
//   letters/  from the bytes of text to characters or words
//   corpus/   joining parts into batches, and the way from a position back to the file
//
// A *document* comes whole: an object of JSON, a row, or a given string. A *stray* is a letter of text that is no
// character, and a *mark* is a byte-order mark.

mod byte_masks;
mod byte_strings;
mod corpus;
mod detect;
mod encoding;
mod error;
mod file_name;
mod input;
mod json;
mod kind;
mod letters;
mod lines;
mod memory;
mod parse;
mod preview;
mod reader;
mod saved;
mod scanner;
mod source;
mod table;
#[cfg(test)]
mod tests;

pub use corpus::{Corpus, InDocument, Place, Places, Record};
#[doc(hidden)]
pub use corpus::{Shard, Streams};
pub use error::{Error, ErrorKind};
pub use input::Input;
pub use kind::Kind;
pub use memory::available_memory;
pub use reader::Reader;
#[doc(hidden)]
pub use {saved::Form, saved::Quoting, saved::SavedFile, scanner::Scanner, source::Packing};
